"""One probability of X(k) at a time, from the hypergeometric kernel. Arguments are trusted integers."""

import math
import sys
from fractions import Fraction

from gtank.distribution.kernel import hypergeometric
from gtank.distribution.kernel.search import first_reaching


def log_pmf(x: int, k: int, n: int, N: int) -> float:
    if not k <= x <= N - n + k:
        return -math.inf
    return math.log(n / N) + hypergeometric.log_pmf(k - 1, n - 1, x - 1, N - 1)


def pmf(x: int, k: int, n: int, N: int) -> float:
    if n <= hypergeometric.CHEAP_TERMS and k <= x <= N - n + k:
        return math.comb(x - 1, k - 1) * math.comb(N - x, n - k) / math.comb(N, n)
    return math.exp(log_pmf(x, k, n, N))


def cdf(x: int, k: int, n: int, N: int) -> float:
    return hypergeometric.tails(k, n, min(max(x, 0), N), N)[1]


def sf(x: int, k: int, n: int, N: int) -> float:
    return hypergeometric.tails(k, n, min(max(x, 0), N), N)[0]


def _log_tail(side: int, x: int, k: int, n: int, N: int) -> float:
    marked = min(max(x, 0), N)
    tails = hypergeometric.tails(k, n, marked, N)
    if tails[side] < sys.float_info.min:
        return hypergeometric.log_tails(k, n, marked, N)[side]
    return math.log(tails[side]) if tails[side] < 0.5 else math.log1p(-tails[1 - side]) + 0.0


def log_cdf(x: int, k: int, n: int, N: int) -> float:
    return _log_tail(1, x, k, n, N)


def log_sf(x: int, k: int, n: int, N: int) -> float:
    return _log_tail(0, x, k, n, N)


def cdf_gap(x: int, k: int, n: int, N: int, p: Fraction) -> float:
    """A number with the sign of `cdf(x) − p`, for searches."""
    return hypergeometric.upper_gap(k, n, x, N, p)


def quantile(p: Fraction, k: int, n: int, N: int, *, strict: bool = False) -> int:
    """The smallest x with `cdf(x) >= p` (`strict`: `cdf(x) > p`)."""
    if p in (0, 1):
        return N - n + k if p else k
    return first_reaching(lambda x: cdf_gap(x, k, n, N, p), k, N - n + k, strict=strict)
