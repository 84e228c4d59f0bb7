"""Where a counter does not simply rise: it jumps, or it starts again."""

from typing import NamedTuple

import numpy as np

from gtank.inference.timeline import edge, periods
from gtank.inference.timeline.edge import Knots, Points

# A jump is this share of the range, and so many times what the pace and the steps beside it account for.
_LEAST_JUMP, _SUDDEN = 0.03, 4
_NEIGHBOURS, _FEWEST_NEIGHBOURS, _MOST_JUMPS = 10, 3, 12
RESETS = ("year", "month", "week", "day")
# A counter resets if this share of its steps rise within periods, and this share of the periods begin with a fall.
_RISING, _FALLING = 0.75, 0.6
_FEWEST_STEPS, _CLEAR = 4, 2.8


class Jump(NamedTuple):
    """Between two records, `skipped` more numbers passed than their time accounts for."""

    after: float
    before: float
    lower: float
    upper: float
    skipped: float


def _skipped(knots: Knots, i: int, late: float) -> float:
    """The numbers of one step that neither the pace beside it nor the unevenness of that pace accounts for.

    Where a share of the dates is `late`, the records catch up in sudden steps, and it takes more.
    """
    steps, lengths = np.diff(knots.counts), np.diff(knots.time)
    sides = [np.arange(max(0, i - _NEIGHBOURS), i), np.arange(i + 1, min(len(steps), i + 1 + _NEIGHBOURS))]
    # One neighbour of the same size may be another jump. Several are how this counter moves.
    if sum(np.count_nonzero(steps[side] >= steps[i] / 2) for side in sides) > 1:
        return 0.0
    sides = [side for side in (side[steps[side] < steps[i] / 2] for side in sides) if len(side)]
    if sum(map(len, sides)) < _FEWEST_NEIGHBOURS:
        return 0.0
    near = np.concatenate(sides)
    pace, fastest = steps[near].sum() / lengths[near].sum(), max(steps[s].sum() / lengths[s].sum() for s in sides)
    usual = fastest * (lengths[i] + knots.blur[i : i + 2].sum()) + np.max(steps[near] - pace * lengths[near])
    sudden = steps[i] > _SUDDEN * (1 + _SUDDEN * late) * max(usual, steps[near].mean())
    return float(steps[i] - max(1.0, pace * lengths[i])) if sudden else 0.0


def jumps(points: Points, knots: Knots) -> list[Jump]:
    (time, count, _), steps, found = knots, np.diff(knots.counts), []
    largest = np.argsort(-steps)[:_MOST_JUMPS]
    # Each is judged against the range without it and the larger ones.
    suspects = largest[steps[largest] > _LEAST_JUMP * (steps.sum() - np.cumsum(steps[largest]))].tolist()
    late = float(np.mean(edge.depths(points) > 0)) if suspects else 0.0
    for i in suspects:
        if skipped := _skipped(knots, i, late):
            # Numbers that turn up later were not skipped.
            inside = np.abs(points.counts - (count[i] + count[i + 1]) / 2) < skipped / 3
            if np.count_nonzero(inside) < 2:
                found.append(Jump(float(time[i]), float(time[i + 1]), float(count[i]), float(count[i + 1]), skipped))
    return sorted(found)


def _rises(points: Points, pairs: edge.Mask) -> bool:
    """Whether neighbours in time mostly rise. Those that share a date have no order."""
    pairs = pairs & (np.diff(points.stop) > 0)
    return bool(pairs.sum() >= _FEWEST_STEPS and np.mean(np.diff(points.counts)[pairs] > 0) >= _RISING)


def _starts_afresh(points: Points, unit: str) -> bool:
    number = periods.number(unit, points.start)
    firsts = np.flatnonzero(np.diff(number, prepend=number[0] - 1))
    lows, highs = (
        extreme.reduceat(points.counts - points.counts.min(), firsts) for extreme in (np.minimum, np.maximum)
    )
    # Dates no finer than the period cannot rise within it, but then the periods' ranges must overlap in full.
    coarse = np.median(points.stop - points.start) > 0.9 * periods.LENGTHS[unit] and len(number) >= 3 * len(firsts)
    if len(firsts) < 2 + coarse or np.mean(lows[1:] < highs[:-1] / 2) < (0.9 if coarse else _FALLING):
        return False
    if coarse:
        return bool(np.mean(np.diff(highs) < 0) > 0.2 and np.median(highs) > highs.max() / 3)
    # Late dates fall back too, but not the first few of every period.
    openings = [points.counts[first : first + 3].max() - points.counts.min() for first in firsts[1:].tolist()]
    return bool(np.mean(openings < highs[:-1]) >= _FALLING) and _rises(points, np.diff(number) == 0)


def reset_unit(points: Points) -> str | None:
    """The period with which the counter starts again, if it seems to."""
    if np.mean(edge.depths(points) > 0) < 0.2:
        return None
    return next((unit for unit in RESETS if _starts_afresh(points, unit)), None)


def _clearly_rises(points: Points) -> bool:
    """By Kendall's test. A few resales after the last record may well rise by chance."""
    count, _, stop = (column[:200] for column in points)
    agreement = np.sign(np.subtract.outer(count, count)) * np.sign(np.subtract.outer(stop, stop))
    n, tau = len(count), agreement.sum() / max(1, np.count_nonzero(agreement))
    return bool(tau > _RISING and tau * np.sqrt(9 * n * (n - 1) / (4 * n + 10)) > _CLEAR)


def restart(points: Points) -> float | None:
    """When the counter fell back and rose again from there, outside any calendar."""
    top = int(np.argmax(points.counts))
    later = points.only(np.arange(len(points.counts)) > top)
    fell = len(later.counts) > 0 and np.median(later.counts[:3]) - points.counts.min() < np.ptp(points.counts) / 2
    if fell and top >= _FEWEST_STEPS and _clearly_rises(later):
        return float(later.start[0])
    return None
