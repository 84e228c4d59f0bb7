"""The finite-population order statistic (FPOS) distribution."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from gtank import arguments
from gtank.distribution.elementwise import Values, each, is_scalar
from gtank.distribution.kernel import moments, scalar
from gtank.distribution.normal import NormedNormal
from gtank.distribution.quantiles import Quantiles, quantile
from gtank.errors import UsageError

if TYPE_CHECKING:
    from numpy.random import Generator

_HIGHEST_MOMENT = 10_000
# An array of this size may be quicker to evaluate as one run of consecutive values.
_RUN_LENGTH = 1000
# `expect` visits at most this many values. If there are more, it first drops tails of this probability.
_MOST_VISITED = 10**7
_NEGLIGIBLE = Fraction(1, 10**40)


@dataclass(frozen=True)
class FPOS(Quantiles):
    """The k-th smallest of `n` units drawn without replacement from `1..N`.

    The methods take scalars or arrays, as scipy's do. Only `expect` takes longer as `N` grows.

    >>> d = FPOS(k=2, n=4, N=74)
    >>> d.mean(), d.var(), round(d.cdf(40), 12)
    (30.0, 210.0, 0.751669091434)
    >>> d.ppf([0.05, 0.5, 0.95]).tolist()
    [8, 29, 55]
    """

    k: int
    n: int
    N: int

    def __post_init__(self) -> None:
        n, N = arguments.sizes(self.n, self.N)
        vars(self).update(k=arguments.rank(self.k, n), n=n, N=N)

    def support(self) -> tuple[int, int]:
        """The smallest and the largest possible value."""
        return self.k, self.N - self.n + self.k

    def mean(self) -> float:
        """The mean (Theorem 2)."""
        return float(moments.mean(self.k, self.n, self.N))

    def var(self) -> float:
        """The variance (Theorem 2)."""
        return float(moments.covariance(self.k, self.k, self.n, self.N))

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def skewness(self) -> float | None:
        """The skewness (Theorem 3), or None for a census, which does not vary."""
        return moments.skewness(self.k, self.n, self.N) if self.n < self.N else None

    def kurtosis(self) -> float | None:
        """The kurtosis (Theorem 3), which is 3 for a normal distribution, or None for a census."""
        return float(moments.kurtosis(self.k, self.n, self.N)) if self.n < self.N else None

    def rising_moment(self, r: int) -> Fraction:
        """E[X(X+1)...(X+r−1)] as an exact `Fraction` (Theorem 1).

        >>> FPOS(k=2, n=4, N=74).rising_moment(2)
        Fraction(1140, 1)
        """
        r = arguments.integer(r, "r", least=0)
        if r > _HIGHEST_MOMENT:
            raise UsageError(f"r must be at most {_HIGHEST_MOMENT:,}, not {r:,}.")
        return moments.rising(r, self.k, self.n, self.N)

    def pmf(self, x: Values) -> Any:
        """P(X = x)."""
        return self._evaluate(scalar.pmf, x, between=0.0)

    def logpmf(self, x: Values) -> Any:
        """log P(X = x), which is finite throughout the support."""
        return self._evaluate(scalar.log_pmf, x, between=-math.inf)

    def cdf(self, x: Values) -> Any:
        """P(X <= x)."""
        return self._evaluate(scalar.cdf, x)

    def sf(self, x: Values) -> Any:
        """P(X > x), with full relative accuracy where it is small."""
        return self._evaluate(scalar.sf, x)

    def logcdf(self, x: Values) -> Any:
        """log P(X <= x), which is finite wherever that can happen."""
        return self._evaluate(scalar.log_cdf, x)

    def logsf(self, x: Values) -> Any:
        """log P(X > x), which is finite wherever that can happen."""
        return self._evaluate(scalar.log_sf, x)

    def ppf(self, p: Values) -> Any:
        """The smallest x with `cdf(x) >= p`. A float that `cdf` gave leads back to its x; any other is a decimal.

        >>> FPOS(k=1, n=1, N=100).ppf(0.05)
        5
        """
        return self._quantiles(p, upper=False)

    def isf(self, p: Values) -> Any:
        """The smallest x with `sf(x) <= p`."""
        return self._quantiles(p, upper=True)

    def _quantiles(self, p: Values, upper: bool) -> Any:
        from_run = getattr(p, "size", 0) >= _RUN_LENGTH
        one = partial(quantile, k=self.k, n=self.n, N=self.N, upper=upper, from_run=from_run)
        return each(one, p, "int64" if self.N < 2**63 else object)

    def expect(self, f: Callable[[int], float] = float) -> float:
        """E f(X). `f` is called with one value at a time, of which there may be ten million.

        >>> round(FPOS(k=2, n=4, N=74).expect(lambda x: x * x), 6)
        1110.0
        """
        from gtank.distribution.kernel.consecutive import pmf_run

        first, last = self.support()
        if last - first >= _MOST_VISITED:
            first, last = self.ppf(_NEGLIGIBLE), self.isf(_NEGLIGIBLE)
        if last - first >= _MOST_VISITED:
            raise UsageError(
                f"expect would call the function {last - first + 1:,} times. Use mean, var or rising_moment, which "
                "are exact at any size, or average over rvs."
            )
        masses = pmf_run(first, last, self.k, self.n, self.N)
        return math.fsum(f(x) * mass for x, mass in enumerate(map(float, masses), first))

    def normal_pmf(self, x: Values) -> Any:
        """The paper's normed normal approximation to `pmf`."""
        return self._evaluate(lambda value, *_: self._normal.pmf(value), x, between=0.0)

    def normal_lrmse(self) -> float:
        """The log root-mean-square error of `normal_pmf` over the support; -inf if it is exact to 11 digits."""
        return self._normal.lrmse()

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: int | Generator | None = None) -> Any:
        """Random values: one, or an array of shape `size`.

        >>> FPOS(k=7, n=20, N=40).rvs(10, random_state=1).shape
        (10,)
        """
        from gtank.distribution.sampling.simulation import draw_rank

        return draw_rank(self.k, self.n, self.N, size, random_state)

    @cached_property
    def _normal(self) -> NormedNormal:
        return NormedNormal(self.k, self.n, self.N)

    def _evaluate(self, f: Callable[[int, int, int, int], float], x: Any, between: float | None = None) -> Any:
        """`f` at each x. Between integers it is `between`, or by default its value at the integer below."""

        def at(value: Any) -> float:
            if value in (math.inf, -math.inf):
                value = self.N + 1 if value > 0 else 0
            point = value if type(value) is int else arguments.exact(value, "x")
            whole = math.floor(point)
            return f(whole, self.k, self.n, self.N) if between is None or whole == point else between

        if not is_scalar(x) and getattr(x, "size", 0) >= _RUN_LENGTH:
            from gtank.distribution.kernel.consecutive import on_dense_array

            if (result := on_dense_array(f, x, self.k, self.n, self.N)) is not None:
                return result
        return each(at, x)
