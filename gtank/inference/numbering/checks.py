"""Tests of the assumptions, at known false-alarm rates. They decide whether to warn.

A new check is one function here, and one entry in `faults`.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gtank.checkdigits import SCHEMES
from gtank.distribution.kernel import scalar
from gtank.errors import counted, listed
from gtank.inference.records import AssumptionWarning
from gtank.inference.samples import scans
from gtank.inference.samples.batches import best_batching
from gtank.inference.samples.gaps import GAP_RISK, is_trifling, shared_risk, spacing_p_value, widest_gap
from gtank.inference.samples.parts import Part
from gtank.inference.samples.sample import whole_sample
from gtank.progress import track
from gtank.request.flags import Request

# The codes of the checks, most specific first.
CODES = ("step", "outlier", "batch", "start", "gap", "uneven")
NO_REMEDY = "No numbering that the flags allow accounts for it. The estimate stands, but trust its interval less."

# False-alarm rates. With GAP_RISK they add up to 1%. The low end is tested by `start`, or else for outliers.
_END_RISK = 0.003
_UNEVEN_RISK = 0.0007
_BATCH_RISK = 0.0003
_STEP_RISK = 0.0007
_CHECK_DIGIT_RISK = 0.0003
_ALL_RISK = 0.01
# With several series, this share of the rate goes to the test of them all, and they divide the rest.
_POOLED_SHARE = 0.1

_MOST_OUTLIERS = 10
# A large sample detects unevenness far too slight to move the estimate.
_LEAST_UNEVENNESS = 0.03
# So many valid check digits in a row settle the matter, and the rest are left to --check-digit.
_CHECK_DIGITS_TRIED = 10_000
# Batches matter once they join this share of the serials, and a stretch of so many shows them.
_LEAST_BATCHED, _BATCH_STRETCH = 0.15, 2000


class Fault(NamedTuple):
    """What was seen and its likely cause."""

    code: str
    p_value: float
    text: str
    part: Part
    # Whether it shows only when the series are taken together.
    pooled: bool = False


def _spacings(part: Part) -> tuple[int, int]:
    """The number of spacings up to the highest serial, and the serial at which the first begins."""
    return (part.sample.n - 1, part.sample.lowest) if part.start is None else (part.sample.n, part.start - part.step)


def _late_start(part: Part) -> Fault | None:
    """The evidence for a late start, however weak. It needs only the lowest and the highest observed rank."""
    if part.start is None or len(part.sample.values) < 2:
        return None
    low, high = ((value - part.start) // part.step + 1 for value in (part.sample.lowest, part.sample.highest))
    p_value = (
        1.0 if is_trifling(low, high) else scalar.sf(low - 1, part.sample.ranks[0], part.sample.ranks[-1] - 1, high - 1)
    )
    text = (
        f"The serials run from {part.sample.lowest:,} to {part.sample.highest:,}, too far from the assumed "
        f"first serial, {part.start:,}. Numbering probably starts later."
    )
    return Fault("start", p_value, text, part)


def _start(part: Part, share: float) -> Fault | None:
    fault = _late_start(part)
    return fault if fault and fault.p_value <= share * _END_RISK else None


def _common_late_start(parts: Sequence[Part]) -> Fault | None:
    """The clearest case, if the series start late on the whole. Each may be too small to show it alone."""
    cases = [fault for part in parts if (fault := _late_start(_sighted(part)))]
    evidence = -sum(math.log(fault.p_value or math.ulp(0.0)) for fault in cases)
    if evidence <= len(cases):
        return None
    # Fisher's method: under the null hypothesis the evidence is at most a gamma variate.
    p_value = sum(math.exp(j * math.log(evidence) - evidence - math.lgamma(j + 1)) for j in range(len(cases)))
    if p_value > _POOLED_SHARE * _ALL_RISK:
        return None
    fault = min(cases, key=lambda case: case.p_value)
    text = f"{fault.text} The series point that way when they are taken together."
    return fault._replace(p_value=p_value, text=text, pooled=True)


def _outliers(part: Part, share: float, top: bool) -> Fault | None:
    """The most serials at one end that stand apart. The j-th is tested without those beyond it, which would mask it."""
    count, origin = _spacings(part)
    most = min(_MOST_OUTLIERS, max(1, part.sample.n // 4), count - 1)
    inward = [int(value) for value in (part.sample.values[::-1] if top else part.sample.values)[: most + 1]]
    significant = {}
    for j, (outer, inner) in enumerate(pairwise(inward), 1):
        width = abs(outer - inner) // part.step
        span = (outer - origin if top else part.sample.highest - outer) // part.step
        p_value = spacing_p_value(width, count - j + 1, span)
        if p_value <= shared_risk(share * _END_RISK, j) and not is_trifling(width, span):
            significant[j] = p_value
    if not significant:
        return None
    j = max(significant)
    text = (
        f"{listed([f'{value:,}' for value in inward[:j]], 3)} {'stands' if j == 1 else 'stand'} far "
        f"{'above' if top else 'below'} the other serials, which {'end' if top else 'begin'} at {inward[j]:,}. "
        "Typos, prototypes or another series are likely."
    )
    return Fault("outlier", min(significant.values()), text, part)


def _top(part: Part, share: float) -> Fault | None:
    return _outliers(part, share, top=True)


def _bottom(part: Part, share: float) -> Fault | None:
    return _outliers(part, share, top=False) if part.start is None else None


def _gap(part: Part, share: float) -> Fault | None:
    if not (gap := widest_gap(part.sample.values, part.step, share * GAP_RISK)):
        return None
    below, above = map(int, part.sample.values[gap.upper - 1 : gap.upper + 1])
    text = (
        f"No serial lies between {below:,} and {above:,}, a gap too wide for chance. "
        "Those numbers were probably never used, or there are several runs."
    )
    return Fault("gap", gap.p_value, text, part)


def _step(part: Part, share: float) -> Fault | None:
    if part.sample.n < 3 or (factor := scans.common_factor(part.sample.values) // part.step) == 1:
        return None
    # A bound on the sum of d^−(n−1) over this factor and every larger one, which would have been noticed too.
    p_value = math.exp(-(part.sample.n - 1) * math.log(factor)) * (1 + factor / (part.sample.n - 2))
    if p_value > share * _STEP_RISK:
        return None
    step = factor * part.step
    text = f"All serials differ by multiples of {step:,}. They probably count in steps, or end in a check digit."
    return Fault("step", p_value, text, part)


def _check_digit(part: Part, share: float) -> Fault | None:
    p_value = len(SCHEMES) * 0.1**part.sample.n
    if p_value > share * _CHECK_DIGIT_RISK or part.step > 1 or part.sample.lowest < 10:
        return None
    for name, valid in SCHEMES.items():
        if all(valid(str(value)) for value in part.sample.values[:_CHECK_DIGITS_TRIED]):
            text = f"The serials end in valid {name} check digits, so the last digit is probably not part of the count."
            return Fault("step", p_value, text, part)
    return None


def _uneven(part: Part, share: float) -> Fault | None:
    """Kolmogorov and Smirnov's test of the sampled against the unsampled numbers between the two ends."""
    count, origin = _spacings(part)
    inner, slots = count - 1, (part.sample.highest - origin) // part.step - 1
    if inner < 2 or inner == slots:
        return None
    values = part.sample.values[-count:-1]
    early, late = scans.furthest_from_line(values, part.step * slots / inner)
    distance, seen, edge = max(
        (abs(Fraction(seen, inner) - Fraction((edge - origin) // part.step, slots)), seen, edge)
        for seen, edge in [(early + 1, int(values[early])), (late, int(values[late]) - part.step)]
    )
    p_value = 2 * math.exp(-2 * distance**2 * inner * slots / (slots - inner))
    if p_value > share * _UNEVEN_RISK or distance < _LEAST_UNEVENNESS:
        return None
    expected = (edge - origin) // part.step * inner / slots
    text = (
        f"The sample has {counted(seen, 'serial')} up to {edge:,}, where an even one would have about {expected:,.0f}. "
        f"It favours {'low' if seen > expected else 'high'} numbers, or it mixes series that --by or "
        "--pattern could separate."
    )
    return Fault("uneven", p_value, text, part)


def _batch(part: Part, share: float) -> Fault | None:
    """An even sample is G times as likely under batches with probability at most 1/G, by Markov's inequality."""
    if part.sample.n < 4:
        return None
    middle = max(0, (part.sample.n - _BATCH_STRETCH) // 2)
    values = part.sample.values[middle : middle + _BATCH_STRETCH]
    batching = best_batching(values if isinstance(values, list) else values.tolist(), part.step)
    p_value, span = math.exp(-batching.gain), (part.sample.highest - part.sample.lowest) // part.step
    if p_value > share * _BATCH_RISK or batching.joined < _LEAST_BATCHED * len(values):
        return None
    if is_trifling(span * len(values) // (part.sample.n * (len(values) - batching.joined)), span):
        return None
    text = (
        f"{batching.joined / len(values):.0%} of the serials lie within {batching.width:,} of the one before, far too "
        "many for chance. They were probably bought or logged in batches."
    )
    return Fault("batch", p_value, text, part)


def _sighted(part: Part) -> Part:
    return part._replace(sample=whole_sample(part.sightings)) if part.batching.joined else part


def faults(part: Part, request: Request, share: float) -> list[Fault]:
    """What the tests find in a part, at a `share` of the usual false-alarm rate."""
    if not part.sample.whole:
        return [*filter(None, [_start(part, share)])]
    # Digits show in every serial, and spacings only between sightings.
    found = [_step(part, share), _check_digit(part, share)]
    tests: list[Callable[[Part, float], Fault | None]] = [] if request.uneven else [_top, _start, _bottom, _uneven]
    if not (request.uneven or request.split_gaps):
        tests.append(_gap)
    if not (request.uneven or request.batches):
        tests.append(_batch)
    return [*filter(None, [*found, *(test(_sighted(part), share) for test in tests)])]


def faults_of_all(parts: Sequence[Part], request: Request) -> list[Fault]:
    """The faults of several parts, which share one false-alarm rate. One with a single serial cannot raise an alarm."""
    share = (1 - _POOLED_SHARE) / max(1, sum(len(part.sightings) > 1 for part in parts))
    tested = [part for part in parts if part.statistic]
    found = [fault for part in track(tested, "Checks", len(tested)) for fault in faults(part, request, share)]
    if not (request.uneven or any(fault.code == "start" for fault in found)):
        found += filter(None, [_common_late_start(tested)])
    return found


def codes_of(found: Sequence[Fault]) -> list[str]:
    """The kinds of fault that were found, most specific first."""
    return [code for code in CODES if any(fault.code == code for fault in found)]


def fault_warning(code: str, found: Sequence[Fault], part_count: int, advice: str) -> AssumptionWarning:
    """The warning for one kind of fault, which quotes its clearest case."""
    cases = sorted((fault for fault in found if fault.code == code), key=lambda fault: fault.p_value)
    names, lead = list(dict.fromkeys(fault.part.quoted_name for fault in cases)), ""
    if len(names) > 1:
        lead = f"In {len(names):,} of {part_count:,} series ({listed(names)}). The clearest is {names[0]}: "
    elif part_count > 1 or cases[0].part.name:
        lead = f"In series {names[0]}: "
    return AssumptionWarning(code, f"{lead}{cases[0].text} {advice}", cases[0].p_value)


def by_part(found: Sequence[Fault], warnings: Sequence[AssumptionWarning]) -> dict[str, list[AssumptionWarning]]:
    """Each part's own faults: those of a kind that the whole is warned of, or else its first."""
    own: dict[str, list[AssumptionWarning]] = {}
    for fault in found:
        if not fault.pooled:
            own.setdefault(fault.part.name, []).append(AssumptionWarning(fault.code, fault.text, fault.p_value))
    codes = {warning.code for warning in warnings}
    return {name: [each for each in some if each.code in codes] or some[:1] for name, some in own.items()}
