"""--uneven: the chance of being seen is proportional to exp(θ·x/N), with one unknown θ for all runs.

What matters for N is how thickly the sample lies at its end. So each run gets the size of the even sample that
would give the same upper limit, and the exact estimator does the rest.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

# Each θ with its prior weight. A slighter tilt does no harm, and under a steeper one the end cannot be found.
_SLOPES = {sign * slope: 0.2 if slope > 5 else 1.0 for slope in (1, 1.5, 2, 3, 4.5, 7) for sign in (-1, 1)}
# Real tilts are not exactly exponential, so the limit at the first risk stands for that at the second.
_RISK, _NOMINAL = 0.04, 0.05
# The grid of log(N / highest) grows by this factor, up to the last.
_GROWTH, _FURTHEST = 1.5, 4.0


class Spread(NamedTuple):
    """So many serials, at this mean position between the start, 0, and the highest of them, 1."""

    seen: int
    mean: float


def _log_sum(logs: Sequence[float]) -> float:
    peak = max(logs)
    return peak + math.log(sum(math.exp(value - peak) for value in logs))


def _grid(seen: int) -> list[float]:
    steps = math.ceil(math.log(_FURTHEST * 20 * seen, _GROWTH))
    return [0.0, *(_FURTHEST / _GROWTH**i for i in range(steps, -1, -1))]


@lru_cache(maxsize=2**16)
def _masses(spread: Spread, slope: float) -> tuple[float, list[float]]:
    """The evidence against that of an even sample, and the posterior's share in each cell of the grid."""
    seen, mean = spread
    grid, scale = _grid(seen), math.log(slope / math.expm1(slope))
    logs = [seen * (scale - t + slope * mean * math.exp(-t)) for t in grid]
    peak = max(logs)
    heights = [math.exp(value - peak) for value in logs]
    # The integrand is nearly exponential within a cell.
    cells = [
        (right - left) * ((high - low) / (b - a) if abs(b - a) > 1e-9 else low)
        for (left, right), (a, b), (low, high) in zip(pairwise(grid), pairwise(logs), pairwise(heights), strict=True)
    ]
    total = sum(cells)
    return peak + math.log(total * seen), [cell / total for cell in cells]


def slopes(spreads: Sequence[Spread]) -> dict[float, float]:
    """The posterior of θ."""
    prior = sum(_SLOPES.values())
    logs = {s: math.log(w / prior) + sum(_masses(spread, s)[0] for spread in spreads) for s, w in _SLOPES.items()}
    gain = _log_sum(list(logs.values()))
    return {slope: math.exp(value - gain) for slope, value in logs.items()}


def even_equivalent(spread: Spread, posterior: dict[float, float]) -> float:
    """The size of the even sample whose 95% upper limit is that of this run."""
    shares = [(weight, _masses(spread, slope)[1]) for slope, weight in posterior.items() if weight > 1e-6]
    beyond = 1.0
    for cell, (left, right) in enumerate(pairwise(_grid(spread.seen))):
        after = max(1e-12, beyond - sum(weight * masses[cell] for weight, masses in shares))
        if after <= _RISK:
            return -math.log(_NOMINAL) / (left + (right - left) * math.log(beyond / _RISK) / math.log(beyond / after))
        beyond = after
    return 1.0


def likely_ratio(spreads: Sequence[Spread]) -> float:
    """How many times as likely to be seen the last unit was as the first."""
    return math.exp(sum(slope * weight for slope, weight in slopes(spreads).items()))
