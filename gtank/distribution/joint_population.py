"""Several order statistics of a sample from arbitrary values.

The number of unsampled units below X(k), its excess X(k) − k, is a Markov chain in k on 0..N−n.
Both the covariance and the joint pmf walk along that chain, one rank at a time.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from gtank import arguments
from gtank.distribution.elementwise import is_nan
from gtank.distribution.fpos import FPOS
from gtank.distribution.joint import by_rank, joint_ranks
from gtank.distribution.kernel.consecutive import log_pmf_run
from gtank.distribution.population import centred, positions
from gtank.distribution.sorted_values import sorted_population
from gtank.errors import UsageError
from gtank.progress import advance

# Population values times steps between ranks: about a minute's work.
MAX_CHAIN_WORK = 10**9


def _one_rank_down(expected: NDArray[np.float64], above: int) -> NDArray[np.float64]:
    """From E[g | excess at rank k+1] to E[g | excess at rank k], where `above = n − k`.

    The next unit is sampled with a known chance, so `result[j] = chance·expected[j] + (1−chance)·result[j+1]`.
    The recurrence is unrolled by doubling.
    """
    unsampled = np.arange(len(expected) - 1, -1, -1)
    result, carry = expected * (above / (unsampled + above)), unsampled / (unsampled + above)
    reach = 1
    while reach < len(result):
        result[:-reach] += carry[:-reach] * result[reach:]
        carry[:-reach] *= carry[reach:]
        reach *= 2
    return result


class JointPopulationFPOS:
    """The order statistics at several `ranks` of `n` values drawn from `population`.

    >>> d = JointPopulationFPOS(ranks=[1, 2], n=2, population=[0, 0, 1, 5])
    >>> round(d.pmf([0, 5]) * 6)  # of the 6 possible samples
    2
    """

    def __init__(self, ranks: Iterable[int], n: int, population: Iterable[arguments.Number]) -> None:
        self.population = sorted_population(population)
        self.n, self.N = arguments.sizes(n, len(self.population))
        self.ranks = joint_ranks(ranks, self.n)
        lowest = min(self.ranks)
        self._steps = sum(k - lowest for k in self.ranks)
        if self._steps * (self.N - self.n + 1) > MAX_CHAIN_WORK:
            raise UsageError(
                f"These ranks are too far apart for a population of {self.N:,}: (N - n) times their summed distance "
                f"from the lowest is past {MAX_CHAIN_WORK:,}. Give fewer or closer ranks, or use gtank simulate."
            )

    def mean(self) -> NDArray[np.float64]:
        """The mean of each order statistic."""
        return np.array([float(centred(FPOS(k, self.n, self.N), self.population)[0]) for k in self.ranks])

    def cov(self) -> NDArray[np.float64]:
        """The covariance matrix."""
        index = {k: i for i, k in enumerate(self.ranks)}
        matrix, done = np.empty((len(index), len(index))), 0
        weighted = {}
        for high in sorted(index):
            _, mass, expected = centred(FPOS(high, self.n, self.N), self.population)
            weighted[high] = mass * expected
            for k in range(high, min(index) - 1, -1):
                if k < high:
                    expected, done = _one_rank_down(expected, self.n - k), done + 1
                    advance("Covariance", done / self._steps)
                if k in index:
                    matrix[index[k], index[high]] = matrix[index[high], index[k]] = np.sum(weighted[k] * expected)
        return matrix

    def logpmf(self, point: Iterable[arguments.Number]) -> float:
        """The log-probability that every order statistic has its value in `point`."""
        n, N = self.n, self.N
        allowed = {}
        for k, z in by_rank(self.ranks, point):
            if is_nan(z):
                return math.nan
            below, at_most = positions(self.population, z)
            allowed[k] = (max(0, below + 1 - k), min(N - n, at_most - k))
        lowest, highest = min(allowed), max(allowed)
        first, last = allowed[lowest][0], allowed[highest][1]
        if first > last:
            return -math.inf
        excess = np.arange(first, last + 1)
        # The chance of a step from one excess to another is P(Y = new) / P(Y >= old), where Y is the excess
        # of the smallest of the n−k+1 units still to come. So the sum over the old excess is cumulative.
        logs = log_pmf_run(lowest + first, lowest + last, lowest, n, N)
        for k in range(lowest, highest + 1):
            if k > lowest:
                stops = log_pmf_run(first + 1, last + 1, 1, n - k + 1, N - k + 1)
                reaches = stops + np.log((N - k + 1 - excess) / (n - k + 1))
                logs = stops + np.logaddexp.accumulate(logs - reaches)
            if k in allowed:
                logs[(excess < allowed[k][0]) | (excess > allowed[k][1])] = -np.inf
        return min(0.0, float(np.logaddexp.reduce(logs)))

    def pmf(self, point: Iterable[arguments.Number]) -> float:
        """The probability that every order statistic has its value in `point`."""
        return math.exp(self.logpmf(point))
