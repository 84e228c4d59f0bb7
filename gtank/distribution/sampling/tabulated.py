"""A quicker sampler for few unsampled units: each rank is looked up in its cdf given the rank before."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from gtank.distribution.kernel.consecutive import pmf_run

_CELL_BITS = 11
_CELLS = 1 << _CELL_BITS
_UNDECIDED = 255
_MOST_UNSAMPLED = 200
_MOST_ROWS = 4096
# Building a row of a table costs about as much as this many draws from the mixture.
_DRAWS_PER_ROW = 1000


def pays(ranks: int, unsampled: int, sims: int) -> bool:
    """Whether tables are small enough, and used often enough, to beat the mixture."""
    rows = unsampled + 1
    return unsampled <= _MOST_UNSAMPLED and ranks * rows <= _MOST_ROWS and sims >= _DRAWS_PER_ROW * rows


class TabulatedSampler:
    """Draws X(k) − k for rising ranks by inverting conditional cdfs.

    A guide table cuts the unit interval into equal cells. Most cells lie within one step of the cdf and give
    the answer outright. For the others, a second random number places the draw within its cell.
    """

    def __init__(self, ranks: Sequence[int], n: int, N: int) -> None:
        self.tables = [self._table(k - below, n - below, N - n) for below, k in pairwise([0, *ranks])]

    @staticmethod
    def _table(k: int, n: int, unsampled: int) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
        cdf = np.zeros((unsampled + 1, unsampled + 1))
        guide = np.empty((unsampled + 1, _CELLS), dtype=np.uint8)
        edges = np.arange(_CELLS + 1) / _CELLS
        for passed in range(unsampled + 1):
            left = unsampled - passed
            sums = np.cumsum(pmf_run(k, k + left, k, n, n + left))
            cdf[passed, passed:] = sums / sums[-1]
            lowest = np.searchsorted(cdf[passed], edges[:-1], "right")
            guide[passed] = np.where(lowest == np.searchsorted(cdf[passed], edges[1:], "left"), lowest, _UNDECIDED)
        return cdf, guide.ravel()

    def __call__(self, rng: Generator, sims: int) -> NDArray[np.int64]:
        excess = np.zeros((len(self.tables) + 1, sims), dtype=np.int64)
        for passed, drawn, (cdf, guide) in zip(excess, excess[1:], self.tables, strict=False):
            cell = rng.bit_generator.random_raw(-(-sims // 4)).view(np.uint16)[:sims] >> (16 - _CELL_BITS)
            found = guide.take((passed << _CELL_BITS) + cell)
            open_ = np.flatnonzero(found == _UNDECIDED)
            u = (cell[open_] + rng.random(len(open_))) / _CELLS
            found[open_] = (cdf[passed[open_], :-1] <= u[:, None]).sum(axis=1)
            drawn[:] = found
        return excess[1:]
