"""The paper's normed normal approximation to one order statistic, and its error."""

import math
from functools import cache, cached_property

from gtank.distribution.kernel import moments, scalar
from gtank.distribution.kernel.summation import outward_sum, range_sum

# Probabilities carry about 15 digits. Two that agree to 11 leave too few for their difference.
_RESOLUTION = 1e-11


class NormedNormal:
    """The normal density with the mean and variance of X(k), scaled to sum to 1 over its support."""

    def __init__(self, k: int, n: int, N: int) -> None:
        self.k, self.n, self.N = k, n, N
        self.last = N - n + k
        self.centre = round(moments.mean(k, n, N))
        self.variance = float(moments.covariance(k, k, n, N))

    def _height(self, x: int) -> float:
        deviation = (x * (self.n + 1) - (self.N + 1) * self.k) / (self.n + 1)
        return math.exp(-deviation * deviation / (2 * self.variance)) if self.variance else 1.0

    @cached_property
    def _total(self) -> float:
        below, above = (outward_sum(self._height, self.centre, end) for end in (self.k, self.last))
        return below + above - self._height(self.centre)

    def pmf(self, x: int) -> float:
        return self._height(x) / self._total if self.k <= x <= self.last else 0.0

    def lrmse(self) -> float:
        """The log root-mean-square error over the support; -inf where no error can be resolved."""

        @cache
        def square(x: int) -> float:
            return (scalar.pmf(x, self.k, self.n, self.N) - self.pmf(x)) ** 2

        # The error crosses zero and is noisy where it is small, so it is summed over fixed blocks of one
        # standard deviation, to an absolute tolerance. Its square is negligible 30 of them from the mean.
        width = max(1, round(math.sqrt(self.variance)))
        edges = sorted({min(max(self.centre + i * width, self.k), self.last) for i in range(-30, 31)})
        rough, size = sum(map(square, edges)) * width, self.pmf(self.centre) ** 2 * width
        if rough <= _RESOLUTION**2 * size:
            return -math.inf
        slack = 1e-12 * rough + 1e-14 * math.sqrt(rough * size)
        parts = [range_sum(square, edges[i], edges[i + 1], slack) for i in range(len(edges) - 1)]
        return math.log((math.fsum(parts) + square(edges[-1])) / (self.N - self.n + 1)) / 2
