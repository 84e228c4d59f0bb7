"""The kernel: H, the number of marked units among `n` drawn from `N`, of which `marked` are marked.

Every probability in gtank comes from here. Differences of log-gamma values cancel at large N, so the
mass function takes the saddle-point form of C. Loader (2000), with its deviations in exact integers.
"""

import math
from fractions import Fraction

from gtank.distribution.kernel.summation import outward_sum

# Up to this many terms, exact integers settle what floats leave open.
EXACT_TERMS = 1000
# A difference of logarithms below this may have the wrong sign.
TOO_CLOSE = 1e-10
# Up to this many terms, exact integers take well under a millisecond and round correctly.
CHEAP_TERMS = 200
# Past this variance, extrapolating a tail is quicker than adding its terms.
_WIDE = 2000**2
_FAR_BELOW_FLOATS = -800

_LOG_2PI = math.log(2 * math.pi)
_SMALL_REMAINDERS = [0.0] + [
    math.log(math.factorial(m) / m**m) + m - (math.log(m) + _LOG_2PI) / 2 for m in range(1, 16)
]


def _stirling_remainder(m: int) -> float:
    if m < len(_SMALL_REMAINDERS):
        return _SMALL_REMAINDERS[m]
    square = 1 / (m * m)
    return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - square / 1188) * square) * square) * square) * (1 / m)


def _deviance(seen: int, expected: int, scale: int) -> float:
    """`o·log(o/e) + e − o` for `o = seen/scale` and `e = expected/scale`, free of cancellation."""
    if seen == 0:
        return expected / scale
    excess, v = (seen - expected) / scale, (seen - expected) / (seen + expected)
    if abs(v) > 0.25:
        return seen / scale * math.log(seen / expected) - excess
    total, power, odd = excess * v, 2 * (seen / scale) * v, 1
    while True:
        power, odd = power * v * v, odd + 2
        before, total = total, total + power / odd
        if total == before:
            return total


def log_pmf(j: int, n: int, marked: int, N: int) -> float:
    """log P(H = j)."""
    rest, plain = N - n, N - marked
    cells = (j, n - j, marked - j, rest - marked + j)
    if min(cells) < 0:
        return -math.inf
    margins = (n, rest, marked, plain)
    if 0 in margins:
        return 0.0
    total = sum(map(_stirling_remainder, margins)) - _stirling_remainder(N)
    below, roots = N, 3
    for cell, expected in zip(cells, (n * marked, n * plain, rest * marked, rest * plain), strict=True):
        total -= _deviance(cell * N, expected, N)
        if cell:
            total -= _stirling_remainder(cell)
            below, roots = below * cell, roots - 1
    return min(0.0, total + (math.log(math.prod(margins) / below) + roots * _LOG_2PI) / 2)


def _log_falling_tail(k: int, n: int, marked: int, N: int) -> float:
    """log P(H >= k) for `k` above the mode, where each term is smaller than the last."""
    first, top, spare = log_pmf(k, n, marked, N), min(n, marked), N - marked - n + 1
    if first == -math.inf:
        return first
    if n * marked * (N - n) * (N - marked) > _WIDE * N**3:
        if first < _FAR_BELOW_FLOATS:
            # Such logarithms are too large to subtract. The terms fall almost geometrically, and the series of Mills'
            # ratio allows for their bend.
            ratio, after = (Fraction((marked - j) * (n - j), (j + 1) * (spare + j)) for j in (k, k + 1))
            bend = float((ratio - after) * ratio / (1 - ratio) ** 2)
            return first - math.log(1 - ratio) + math.log1p(-bend * (1 - 3 * bend * (1 - 5 * bend)))
        return first + math.log(outward_sum(lambda j: math.exp(log_pmf(j, n, marked, N) - first), k, top))
    total = term = 1.0
    for j in range(k, top):
        term *= (marked - j) * (n - j) / ((j + 1) * (spare + j))
        total += term
        if term < 1e-17 * total:
            break
    return first + math.log(total)


def log_tails(k: int, n: int, marked: int, N: int) -> tuple[float, float]:
    """log P(H < k) and log P(H >= k). The tail without the mode is summed, so a small one keeps its digits."""
    if k > (n + 1) * (marked + 1) // (N + 2):
        upper = _log_falling_tail(k, n, marked, N)
        return math.log1p(-math.exp(upper)), upper
    lower = _log_falling_tail(n - k + 1, n, N - marked, N)
    return lower, math.log1p(-math.exp(lower))


def _terms(n: int, marked: int, N: int) -> int:
    return min(n, N - n, marked, N - marked)


def _exact_upper(k: int, n: int, marked: int, N: int) -> tuple[int, int]:
    """P(H >= k) as a numerator and a denominator. The symmetries of H shorten the sum first."""
    if k <= max(0, n + marked - N):
        return 1, 1
    if k > min(n, marked):
        return 0, 1
    if min(marked, N - marked) < min(n, N - n):
        n, marked = marked, n
    if 2 * n > N or 2 * k <= n:
        mirror = (marked - k + 1, N - n, marked) if 2 * n > N else (n - k + 1, n, N - marked)
        others, total = _exact_upper(*mirror, N)
        return total - others, total
    ways = term = math.comb(marked, k) * math.comb(N - marked, n - k)
    for j in range(k, min(n, marked)):
        term = term * ((marked - j) * (n - j)) // ((j + 1) * (N - marked - n + j + 1))
        ways += term
    return ways, math.comb(N, n)


def tails(k: int, n: int, marked: int, N: int) -> tuple[float, float]:
    """P(H < k) and P(H >= k)."""
    if _terms(n, marked, N) <= CHEAP_TERMS:
        ways, total = _exact_upper(k, n, marked, N)
        return (total - ways) / total, ways / total
    lower, upper = log_tails(k, n, marked, N)
    smaller = math.exp(min(lower, upper))
    return (smaller, 1 - smaller) if lower < upper else (1 - smaller, smaller)


def signed_ratio(difference: int, scale: int) -> float:
    """`difference / scale`, which keeps its sign even where it underflows."""
    return difference / scale or math.ulp(0.0) * ((difference > 0) - (difference < 0))


def upper_gap(k: int, n: int, marked: int, N: int, p: Fraction) -> float:
    """A smooth measure of how far P(H >= k) exceeds `p`, for 0 < p < 1. Its sign is exact up to EXACT_TERMS."""
    lower, upper = log_tails(k, n, marked, N)
    top, bottom = p.numerator, p.denominator
    smaller = min(top, bottom - top)
    target = math.log(smaller / bottom) if smaller / bottom > 1e-300 else math.log(smaller) - math.log(bottom)
    gap = upper - target if smaller == top else target - lower
    if abs(gap) < TOO_CLOSE and _terms(n, marked, N) <= EXACT_TERMS:
        ways, total = _exact_upper(k, n, marked, N)
        return signed_ratio(ways * bottom - top * total, smaller * total)
    return gap
