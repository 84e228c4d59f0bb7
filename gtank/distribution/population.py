"""Order statistics of a sample from arbitrary values, ties included (the paper's section 5)."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gtank import arguments
from gtank.distribution.elementwise import Values, each
from gtank.distribution.fpos import FPOS
from gtank.distribution.kernel import consecutive
from gtank.distribution.quantiles import Quantiles
from gtank.distribution.sorted_values import sorted_population


def _as_held(population: NDArray[Any], z: float) -> float:
    """`z`, or the narrow float that prints like it, if only that is among the values."""
    with np.errstate(over="ignore"):
        forms = [z, *(float(kind(z)) for kind in (np.float32, np.float16) if float(str(kind(z))) == z)]
    return next((form for form in forms if form in population[np.searchsorted(population, form) :][:1]), z)


def positions(population: NDArray[Any], z: Any) -> tuple[int, int]:
    """How many of the sorted values are below `z`, and how many are at most `z`."""
    if z not in (math.inf, -math.inf):
        z = arguments.exact(z, "z")
    if population.dtype.kind == "f" or isinstance(z, float):
        below = at_most = _as_held(population, float(z))
    else:
        below, at_most = math.ceil(z), math.floor(z)
    return int(np.searchsorted(population, below, "left")), int(np.searchsorted(population, at_most, "right"))


def centred(position: FPOS, population: NDArray[Any]) -> tuple[Any, NDArray[np.float64], NDArray[np.float64]]:
    """The mean of Z(k), and for each position it can take, the probability and the distance from that mean."""
    first, last = position.support()
    mass = consecutive.pmf_run(first, last, position.k, position.n, position.N)
    # Subtracting a typical value first keeps the digits of large integers.
    origin = population.item(position.ppf(0.5) - 1)
    offsets = (population[first - 1 : last] - origin).astype(np.float64)
    shift = float(np.sum(mass * offsets))
    return origin + shift, mass, offsets - shift


class PopulationFPOS(Quantiles):
    """The k-th smallest of `n` values drawn without replacement from `population`.

    It has the methods of `FPOS`, apart from those that hold for `1..N` alone.

    >>> d = PopulationFPOS(k=2, n=3, population=[2.5, -1, 2.5, 7, 2.5, 10, 0, 7])
    >>> d.support(), round(d.pmf(2.5) * 56), d.ppf(0.9)
    ((0.0, 7.0), 34, 7.0)
    """

    def __init__(self, k: int, n: int, population: Iterable[arguments.Number]) -> None:
        self.population = sorted_population(population)
        self._position = FPOS(k, n, len(self.population))
        self.k, self.n, self.N = self._position.k, self._position.n, self._position.N

    def support(self) -> tuple[Any, Any]:
        """The smallest and the largest possible value."""
        return self.ppf(0), self.ppf(1)

    @cached_property
    def _centred(self) -> tuple[Any, NDArray[np.float64], NDArray[np.float64]]:
        return centred(self._position, self.population)

    def _central_moment(self, r: int) -> float:
        _, mass, deviations = self._centred
        return float(np.sum(mass * deviations**r))

    def mean(self) -> float:
        """The mean."""
        return float(self._centred[0])

    def var(self) -> float:
        """The variance."""
        return self._central_moment(2)

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def skewness(self) -> float | None:
        """The skewness, or None if only one value is possible."""
        return self._standardised(3)

    def kurtosis(self) -> float | None:
        """The kurtosis, which is 3 for a normal distribution, or None if only one value is possible."""
        return self._standardised(4)

    def _standardised(self, r: int) -> float | None:
        if not (variance := self.var()):
            return None
        # Dividing in stages avoids overflow where one value is all but certain.
        return self._central_moment(r) / variance / math.pow(variance, r / 2 - 1)

    def expect(self, f: Callable[[Any], float] = float) -> float:
        """E f(Z). `f` is called with one value at a time.

        >>> round(PopulationFPOS(k=1, n=1, population=[1, 2, 3]).expect(lambda z: z * z), 6)
        4.666667
        """
        first, last = self._position.support()
        values = self.population[first - 1 : last].tolist()
        return math.fsum(f(z) * mass for z, mass in zip(values, self._centred[1].tolist(), strict=True))

    def pmf(self, z: Values) -> Any:
        """P(Z = z), summed over the positions that hold z."""
        return each(lambda value: math.exp(self._log_pmf(value)), z)

    def logpmf(self, z: Values) -> Any:
        """log P(Z = z)."""
        return each(self._log_pmf, z)

    def _log_pmf(self, z: object) -> float:
        (below, at_most), (first, last) = positions(self.population, z), self._position.support()
        first, last = max(first, below + 1), min(last, at_most)
        if first > last:
            return -math.inf
        logs = consecutive.log_pmf_run(first, last, self.k, self.n, self.N)
        return min(0.0, float(logs.max() + np.log(np.exp(logs - logs.max()).sum())))

    def _tail(self, f: Callable[[int], float], z: Values) -> Any:
        """A tail of the position, at the last place that holds at most z."""
        return each(lambda value: f(positions(self.population, value)[1]), z)

    def cdf(self, z: Values) -> Any:
        """P(Z <= z)."""
        return self._tail(self._position.cdf, z)

    def sf(self, z: Values) -> Any:
        """P(Z > z)."""
        return self._tail(self._position.sf, z)

    def logcdf(self, z: Values) -> Any:
        """log P(Z <= z)."""
        return self._tail(self._position.logcdf, z)

    def logsf(self, z: Values) -> Any:
        """log P(Z > z)."""
        return self._tail(self._position.logsf, z)

    def isf(self, p: Values) -> Any:
        """The smallest value z with `sf(z) <= p`."""
        return self._values_at(self._position.isf(p))

    def ppf(self, p: Values) -> Any:
        """The smallest value z with `cdf(z) >= p`."""
        return self._values_at(self._position.ppf(p))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random values: one, or an array of shape `size`."""
        return self._values_at(self._position.rvs(size, random_state))

    def _values_at(self, x: Any) -> Any:
        if getattr(x, "dtype", None) == np.int64:
            return self.population[x - 1]
        return each(
            lambda at: self.population.item(int(at) - 1), x, float if self.population.dtype == float else "int64"
        )
