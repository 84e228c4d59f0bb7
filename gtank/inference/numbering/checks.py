"""Tests of the assumptions. Each finds at most one fault and names the numbering that would account for it."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gtank.checkdigits import SCHEMES
from gtank.distribution.kernel import scalar
from gtank.errors import counted, listed
from gtank.inference.samples import scans
from gtank.inference.samples.sample import Sample, trimmed
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part
from gtank.inference.samples.spacings import GAP_RISK, is_trifling, shared_risk, spacing_p_value, widest_gap

# False-alarm rates. With GAP_RISK they add up to 1%. The low end is tested by `start`, or else for outliers.
_END_RISK = 0.003
_UNEVEN_RISK = 0.001
_STEP_RISK = 0.0007
_CHECK_DIGIT_RISK = 0.0003
_ALL_RISK = 0.01
# With several series, this share of the rate goes to the test of them all, and they divide the rest.
POOLED_SHARE = 0.1

_MOST_OUTLIERS = 10
# A large sample detects unevenness far too slight to move the estimate.
_LEAST_UNEVENNESS = 0.03
# A thin part of an uneven sample has wide spacings too. Below this p-value a spacing is a fault of its own.
_BEYOND_UNEVENNESS = 1e-9
# So many valid check digits in a row settle the matter, and the rest are left to --check-digit.
_CHECK_DIGITS_TRIED = 10_000
_TOP_END = 10


class Fault(NamedTuple):
    """What was seen and its likely cause, in `text`, and the `remedy`."""

    code: str
    p_value: float
    text: str
    remedy: Numbering
    check_digit: str | None = None


def _spacings(sample: Sample, numbering: Numbering) -> tuple[int, int]:
    """The number of spacings up to the highest serial, and the serial at which the first begins."""
    return (sample.n - 1, sample.lowest) if numbering.start is None else (sample.n, numbering.start - numbering.step)


def _late_start(sample: Sample, numbering: Numbering) -> Fault | None:
    """The evidence for a late start, however weak. It needs only the lowest and the highest observed rank."""
    if numbering.start is None or len(sample.values) < 2:
        return None
    low, high = ((value - numbering.start) // numbering.step + 1 for value in (sample.lowest, sample.highest))
    p_value = 1.0 if is_trifling(low, high) else scalar.sf(low - 1, sample.ranks[0], sample.ranks[-1] - 1, high - 1)
    text = (
        f"The serials run from {sample.lowest:,} to {sample.highest:,}, too far from the assumed first serial, "
        f"{numbering.start:,}. Numbering probably starts later."
    )
    return Fault("start", p_value, text, numbering._replace(start=None))


def _start(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    fault = _late_start(sample, numbering)
    return fault if fault and fault.p_value <= part * _END_RISK else None


def common_late_start(parts: Sequence[Part]) -> tuple[Part, Fault] | None:
    """The clearest case, if the series start late on the whole. Each may be too small to show it alone."""
    cases = [(part, fault) for part in parts if (fault := _late_start(part.sample, part.numbering))]
    evidence = -sum(math.log(fault.p_value or math.ulp(0.0)) for _, fault in cases)
    if evidence <= len(cases):
        return None
    # Fisher's method: under the null hypothesis the evidence is at most a gamma variate.
    p_value = sum(math.exp(j * math.log(evidence) - evidence - math.lgamma(j + 1)) for j in range(len(cases)))
    if p_value > POOLED_SHARE * _ALL_RISK:
        return None
    part, fault = min(cases, key=lambda case: case[1].p_value)
    text = f"{fault.text} The series point that way when they are taken together."
    return part, fault._replace(p_value=p_value, text=text)


def _outliers(sample: Sample, numbering: Numbering, part: float, top: bool) -> Fault | None:
    """The most serials at one end that stand apart. The j-th is tested without those beyond it, which would mask it."""
    count, origin = _spacings(sample, numbering)
    most = min(_MOST_OUTLIERS, max(1, sample.n // 4), count - 1)
    inward = [int(value) for value in (sample.values[::-1] if top else sample.values)[: most + 1]]
    significant = {}
    for j, (outer, inner) in enumerate(pairwise(inward), 1):
        width = abs(outer - inner) // numbering.step
        span = (outer - origin if top else sample.highest - outer) // numbering.step
        p_value = spacing_p_value(width, count - j + 1, span)
        if p_value <= shared_risk(part * _END_RISK, j) and not is_trifling(width, span):
            significant[j] = p_value
    if not significant:
        return None
    j = max(significant)
    text = (
        f"{listed([f'{value:,}' for value in inward[:j]], 3)} {'stands' if j == 1 else 'stand'} far "
        f"{'above' if top else 'below'} the other serials, which {'end' if top else 'begin'} at {inward[j]:,}. "
        "Typos, prototypes or another series are likely."
    )
    remedy = numbering._replace(
        drop_top=numbering.drop_top + j * top, drop_bottom=numbering.drop_bottom + j * (not top)
    )
    return Fault("outlier", min(significant.values()), text, remedy)


def _top(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    return _outliers(sample, numbering, part, top=True)


def _bottom(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    return _outliers(sample, numbering, part, top=False) if numbering.start is None else None


def _gap(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    if not (gap := widest_gap(sample.values, numbering.step, part * GAP_RISK)):
        return None
    below, above = map(int, sample.values[gap.upper - 1 : gap.upper + 1])
    text = (
        f"No serial lies between {below:,} and {above:,}, a gap too wide for chance. "
        "Those numbers were probably never used, or there are several runs."
    )
    return Fault("gap", gap.p_value, text, numbering._replace(start=None, split_gaps=True))


def _step(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    if sample.n < 3 or (factor := scans.common_factor(sample.values) // numbering.step) == 1:
        return None
    # A bound on the sum of d^−(n−1) over this factor and every larger one, which would have been noticed too.
    p_value = math.exp(-(sample.n - 1) * math.log(factor)) * (1 + factor / (sample.n - 2))
    if p_value > part * _STEP_RISK:
        return None
    step, start = factor * numbering.step, numbering.start
    text = f"All serials differ by multiples of {step:,}. They probably count in steps, or end in a check digit."
    on_stride = start is not None and (sample.lowest - start) % step == 0
    return Fault("step", p_value, text, numbering._replace(step=step, start=start if on_stride else None))


def _check_digit(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    p_value = len(SCHEMES) * 0.1**sample.n
    if p_value > part * _CHECK_DIGIT_RISK or numbering.step > 1 or sample.lowest < 10:
        return None
    for name, valid in SCHEMES.items():
        if all(valid(str(value)) for value in sample.values[:_CHECK_DIGITS_TRIED]):
            text = f"The serials end in valid {name} check digits, so the last digit is probably not part of the count."
            return Fault("step", p_value, text, numbering._replace(start=1 if numbering.start == 1 else None), name)
    return None


def _uneven(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    """Kolmogorov and Smirnov's test of the sampled against the unsampled numbers between the two ends."""
    count, origin = _spacings(sample, numbering)
    inner, slots = count - 1, (sample.highest - origin) // numbering.step - 1
    if inner < 2 or inner == slots:
        return None
    values = sample.values[-count:-1]
    early, late = scans.furthest_from_line(values, numbering.step * slots / inner)
    distance, seen, edge = max(
        (abs(Fraction(seen, inner) - Fraction((edge - origin) // numbering.step, slots)), seen, edge)
        for seen, edge in [(early + 1, int(values[early])), (late, int(values[late]) - numbering.step)]
    )
    p_value = 2 * math.exp(-2 * distance**2 * inner * slots / (slots - inner))
    if p_value > part * _UNEVEN_RISK or distance < _LEAST_UNEVENNESS:
        return None
    expected = (edge - origin) // numbering.step * inner / slots
    text = (
        f"The sample has {counted(seen, 'serial')} up to {edge:,}, where an even one would have about {expected:,.0f}. "
        f"It favours {'low' if seen > expected else 'high'} numbers, or it mixes series that --by or "
        "--pattern could separate."
    )
    dropped = numbering.drop_bottom + sample.n - min(_TOP_END, (sample.n + 1) // 2)
    return Fault("uneven", p_value, text, numbering._replace(start=None, drop_bottom=dropped))


def faults(sample: Sample, numbering: Numbering, part: float, gaps: bool) -> Iterator[Fault]:
    """The faults of a sample, most specific first, at `part` of the usual false-alarm rate.

    After each fault its remedy is applied and the tests run again, so that one cause gives one warning.
    """
    if not sample.whole:
        yield from filter(None, [_start(sample, numbering, part)])
        return
    tests: list[Callable[[Sample, Numbering, float], Fault | None]] = [_step, _top, _start, _bottom]
    tests += [_gap] if gaps else []
    while True:
        rest = trimmed(sample, numbering)
        uneven = _uneven(rest, numbering, part)
        found = ((test, fault) for test in tests if (fault := test(rest, numbering, part)))
        test, fault = next((pair for pair in found if not _explained(pair[1], uneven)), (None, uneven))
        if fault:
            yield fault
        if fault is None or test is None:
            break
        numbering = fault.remedy
        tests.remove(test)
        if test is _gap:
            break
    yield from filter(None, [_check_digit(trimmed(sample, numbering), numbering, part)])


def _explained(fault: Fault, uneven: Fault | None) -> bool:
    if uneven is None or fault.code == "step":
        return False
    return fault.p_value > max(uneven.p_value, _BEYOND_UNEVENNESS)
