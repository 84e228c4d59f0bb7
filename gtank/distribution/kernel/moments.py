"""Moments of the k-th smallest of n units from 1..N (Theorems 1, 2, 3 and 5), in exact fractions."""

import math
from fractions import Fraction
from typing import NamedTuple

from gtank import arguments
from gtank.errors import UsageError


class Moments(NamedTuple):
    """Four moments. The kurtosis of a normal distribution is 3."""

    mean: float
    variance: float
    skewness: float
    kurtosis: float


def rising(r: int, k: int, n: int, N: int) -> Fraction:
    return Fraction(math.perm(N + r, r) * math.perm(k + r - 1, r), math.perm(n + r, r))


def mean(k: int, n: int, N: int) -> Fraction:
    return Fraction((N + 1) * k, n + 1)


def covariance(i: int, j: int, n: int, N: int) -> Fraction:
    return Fraction((N + 1) * (N - n) * min(i, j) * (n - max(i, j) + 1), (n + 1) ** 2 * (n + 2))


def skewness(k: int, n: int, N: int) -> float:
    lean = Fraction((n - 2 * k + 1) * (2 * N - n + 1), n + 3)
    return math.copysign(math.sqrt(lean**2 * (n + 2) / ((N + 1) * (N - n) * k * (n - k + 1))), lean)


def kurtosis(k: int, n: int, N: int) -> Fraction:
    sides, common = k * (n - k + 1), (n + 1) ** 2 * (n + 2)
    bracket = (
        Fraction(n * (n + 1) * common, (N - n) * sides)
        - Fraction(6 * common, N - n)
        + Fraction(6 * (N + 1) * common, sides)
        - 6 * (N + 1) * (5 * n + 11)
    )
    return 3 + bracket / ((N + 1) * (n + 3) * (n + 4))


def asymptotic_moments(N: int, sampled: float, position: float) -> Moments:
    """The moments for large N, where n/N tends to `sampled` and k/n to `position` (Theorem 5, corrected).

    >>> asymptotic_moments(N=1000, sampled=0.5, position=0.5)
    Moments(mean=500.0, variance=250.0, skewness=0.0, kurtosis=2.986)
    """
    N = arguments.integer(N, "N")
    lam, phi = arguments.exact(sampled, "sampled"), arguments.exact(position, "position")
    if not (0 < lam < 1 and 0 < phi < 1):
        raise UsageError(f"sampled and position must lie strictly between 0 and 1, not {sampled} and {position}.")
    spread = phi * (1 - phi)
    return Moments(
        float(phi * N),
        float((1 - lam) / lam * spread * N),
        (1 - 2 * phi) * (2 - lam) / math.sqrt(lam * (1 - lam) * spread * N),
        float(3 + (lam / (1 - lam) * (1 / spread - 6) + 6 / lam * (1 / spread - 5)) / N),
    )
