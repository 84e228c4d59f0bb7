"""Tests of the assumptions, at known false-alarm rates. They decide whether to warn, and the ranking what to advise.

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
from gtank.inference.samples import scans
from gtank.inference.samples.batches import best_batching
from gtank.inference.samples.sample import Sample, whole_sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part
from gtank.inference.samples.spacings import GAP_RISK, is_trifling, shared_risk, spacing_p_value, widest_gap

# False-alarm rates. With GAP_RISK they add up to 1%. The low end is tested by `start`, or else for outliers.
_END_RISK = 0.003
_UNEVEN_RISK = 0.0007
_BATCH_RISK = 0.0003
_STEP_RISK = 0.0007
_CHECK_DIGIT_RISK = 0.0003
_ALL_RISK = 0.01
# With several series, this share of the rate goes to the test of them all, and they divide the rest.
POOLED_SHARE = 0.1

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
    # Whether it shows only when the series are taken together.
    pooled: bool = False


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
    return Fault("start", p_value, text)


def _start(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    fault = _late_start(sample, numbering)
    return fault if fault and fault.p_value <= part * _END_RISK else None


def common_late_start(parts: Sequence[Part]) -> tuple[Part, Fault] | None:
    """The clearest case, if the series start late on the whole. Each may be too small to show it alone."""
    cases = [(part, fault) for part in parts if (fault := _late_start(_sighted(part), part.numbering))]
    evidence = -sum(math.log(fault.p_value or math.ulp(0.0)) for _, fault in cases)
    if evidence <= len(cases):
        return None
    # Fisher's method: under the null hypothesis the evidence is at most a gamma variate.
    p_value = sum(math.exp(j * math.log(evidence) - evidence - math.lgamma(j + 1)) for j in range(len(cases)))
    if p_value > POOLED_SHARE * _ALL_RISK:
        return None
    part, fault = min(cases, key=lambda case: case[1].p_value)
    text = f"{fault.text} The series point that way when they are taken together."
    return part, fault._replace(p_value=p_value, text=text, pooled=True)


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
    return Fault("outlier", min(significant.values()), text)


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
    return Fault("gap", gap.p_value, text)


def _step(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    if sample.n < 3 or (factor := scans.common_factor(sample.values) // numbering.step) == 1:
        return None
    # A bound on the sum of d^−(n−1) over this factor and every larger one, which would have been noticed too.
    p_value = math.exp(-(sample.n - 1) * math.log(factor)) * (1 + factor / (sample.n - 2))
    if p_value > part * _STEP_RISK:
        return None
    step = factor * numbering.step
    text = f"All serials differ by multiples of {step:,}. They probably count in steps, or end in a check digit."
    return Fault("step", p_value, text)


def _check_digit(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    p_value = len(SCHEMES) * 0.1**sample.n
    if p_value > part * _CHECK_DIGIT_RISK or numbering.step > 1 or sample.lowest < 10:
        return None
    for name, valid in SCHEMES.items():
        if all(valid(str(value)) for value in sample.values[:_CHECK_DIGITS_TRIED]):
            text = f"The serials end in valid {name} check digits, so the last digit is probably not part of the count."
            return Fault("step", p_value, text)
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
    return Fault("uneven", p_value, text)


def _batch(sample: Sample, numbering: Numbering, part: float) -> Fault | None:
    """An even sample is G times as likely under batches with probability at most 1/G, by Markov's inequality."""
    if sample.n < 4:
        return None
    middle = max(0, (sample.n - _BATCH_STRETCH) // 2)
    values = sample.values[middle : middle + _BATCH_STRETCH]
    batching = best_batching(values if isinstance(values, list) else values.tolist(), numbering.step)
    p_value, span = math.exp(-batching.gain), (sample.highest - sample.lowest) // numbering.step
    if p_value > part * _BATCH_RISK or batching.joined < _LEAST_BATCHED * len(values):
        return None
    if is_trifling(span * len(values) // (sample.n * (len(values) - batching.joined)), span):
        return None
    text = (
        f"{batching.joined / len(values):.0%} of the serials lie within {batching.width:,} of the one before, far too "
        "many for chance. They were probably bought or logged in batches."
    )
    return Fault("batch", p_value, text)


def _sighted(part: Part) -> Sample:
    return whole_sample(part.sightings) if part.batching.joined else part.sample


def faults(part: Part, given: Numbering, share: float) -> list[Fault]:
    """What the tests find in a part, most specific first, at a `share` of the usual false-alarm rate."""
    tests: list[Callable[[Sample, Numbering, float], Fault | None]] = [_start]
    if part.sample.whole:
        even = [_top, _start, _bottom, *[_gap] * (not given.split_gaps), _uneven, *[_batch] * (not given.batches)]
        tests = [_step, _check_digit, *even * (not given.uneven)]
    # Digits show in every serial, and spacings only between sightings.
    found = (
        test(part.sample if test in (_step, _check_digit) else _sighted(part), part.numbering, share) for test in tests
    )
    return list(filter(None, found))
