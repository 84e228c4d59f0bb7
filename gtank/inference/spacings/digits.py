"""What the last digits may hide: a stride, or a check digit."""

import math
from collections.abc import Iterator, Sequence
from statistics import mode
from typing import NamedTuple

from gtank.checkdigits import OTHER_SCHEMES, SCHEMES
from gtank.inference.samples import scans
from gtank.inference.spacings.strays import Strays

# One numbering in twenty has a stride, and a stride of d is likely as 1/d. These are tried despite exceptions.
_STRIDE, _USUAL_STRIDES, _MOST_EXCEPTIONS = 0.05 / 3, (2, 5, 10), 0.1
# The prior of each scheme of check digits, and the chance that a serial fails it.
_CHECK_DIGIT, _MISREAD = 0.005, 0.02
_CERTAIN = 30
UNKNOWN_SCHEME = "any"


class Stride(NamedTuple):
    """The `exceptions` are off the stride."""

    step: int
    log_prior: float
    exceptions: Strays = frozenset()


def off_stride(series: Sequence[Sequence[int]], step: int) -> Strays:
    """The serials that differ from most of their series in their remainder."""
    found = set()
    for index, values in enumerate(series):
        if len(values) > 1:
            usual = mode(value % step for value in values)
            found |= {(index, value) for value in values if value % step != usual}
    return frozenset(found)


def strides(series: Sequence[list[int]], given: int | None = None) -> Iterator[Stride]:
    """The strides that nearly all serials keep. If one is `given`, no other is tried."""
    filled = [values for values in series if values]
    spacings = sum(map(len, filled)) - len(filled)
    if given:
        if len(exceptions := off_stride(series, given)) <= _MOST_EXCEPTIONS * spacings:
            yield Stride(given, 0.0, exceptions)
        return
    factor = math.gcd(*map(scans.common_factor, filled))
    # A common factor of this many serials is no accident, so no smaller step is worth a fit.
    least = factor if spacings * math.log(factor or 1) > _CERTAIN else 1
    if least == 1:
        yield Stride(1, 0.0)
    for step in sorted(step for step in {factor, *_USUAL_STRIDES} if step >= max(2, least)):
        exceptions = off_stride(series, step)
        if factor and len(exceptions) <= _MOST_EXCEPTIONS * spacings:
            # The remainder must be named too, unless it is 0 or 1.
            remainders = {values[len(values) // 2] % step for values in filled}
            named = len(remainders - {0, 1})
            if len(remainders) > 1:
                named += len(filled) - 1
            yield Stride(step, math.log(_STRIDE / step) - named * math.log(step), exceptions)


class CheckDigit(NamedTuple):
    """`log_prior` includes the probability of the digits themselves."""

    scheme: str
    log_prior: float


def check_digits(series: Sequence[list[int]]) -> Iterator[CheckDigit]:
    """The schemes that nearly all serials meet. Any other shows only in that no two serials differ in it alone."""
    values = [value for some in series for value in some]
    if min(values) < 10 or any(len({value // 10 for value in some}) < len(some) for some in series):
        return
    for scheme, is_valid in (SCHEMES | OTHER_SCHEMES).items():
        if sum(is_valid(str(value)) for value in values[:10]) > len(values[:10]) / 2:
            wrong = sum(not is_valid(str(value)) for value in values)
            yield CheckDigit(scheme, math.log(_CHECK_DIGIT) + wrong * math.log(_MISREAD / 9))
    if any(len(some) ** 2 > some[-1] - some[0] for some in series if len(some) > 20):
        yield CheckDigit(UNKNOWN_SCHEME, math.log(_CHECK_DIGIT) - len(values) * math.log(10))
