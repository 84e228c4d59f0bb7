"""Expected values from the definitions: every sample of a small population, or high-precision arithmetic."""

from fractions import Fraction
from itertools import combinations
from math import comb

import mpmath
import pytest

mpmath.mp.dps = 100


def near(value, rel=1e-11):
    return pytest.approx(float(value), rel=rel, abs=1e-300)


def samples(n, N):
    return list(combinations(range(1, N + 1), n))


def average(values):
    values = list(values)
    return Fraction(sum(values)) / len(values)


def mass(x, k, n, N):
    return Fraction(comb(x - 1, k - 1) * comb(N - x, n - k), comb(N, n)) if k <= x <= N - n + k else Fraction(0)


def at_most(x, k, n, N):
    """P(X(k) <= x): all samples but those with fewer than k units among the first x."""
    return 1 - Fraction(sum(comb(x, j) * comb(N - x, n - j) for j in range(k)), comb(N, n))


def _log_comb(a, b):
    return mpmath.loggamma(a + 1) - mpmath.loggamma(b + 1) - mpmath.loggamma(a - b + 1)


def precise_mass(x, k, n, N):
    return mpmath.exp(_log_comb(x - 1, k - 1) + _log_comb(N - x, n - k) - _log_comb(N, n))


def precise_tails(x, k, n, N):
    """P(X(k) <= x) and P(X(k) > x) for x inside the support, by summing the smaller of the two."""
    if k * N < n * x:
        return precise_tails(N - x, n - k + 1, n, N)[::-1] if x < N - n + k else (mpmath.mpf(1), mpmath.mpf(0))
    term = total = mpmath.exp(_log_comb(x, k) + _log_comb(N - x, n - k) - _log_comb(N, n))
    for j in range(k, min(n, x)):
        term = term * ((x - j) * (n - j)) / ((j + 1) * (N - x - n + j + 1))
        total += term
        if term < total * 1e-60:
            break
    return total, 1 - total
