"""--batches: which neighbours were seen together. Their spacings come from a far smaller scale than the others."""

import math
from typing import NamedTuple

from gtank.inference.samples import scans

# Batches lie at least this many times as far apart as the serials within them, and leave most numbers uncovered.
_CONTRAST, _MOST_COVERED = 8, 1 / 3
# The width, in logarithms, over which the scale within batches is spread.
_SCALES = 5


class Batching(NamedTuple):
    """Neighbours at most `width` apart are one batch. That joins `joined` spacings, of `inside` numbers in all.

    `gain` is the logarithm of how much likelier the sample then is than an even one.
    """

    width: int = 0
    joined: int = 0
    inside: int = 0
    gain: float = 0.0


def _log_choose(total: int, chosen: int) -> float:
    if total > 10_000 * chosen:  # log-gamma values would cancel
        return chosen * math.log(total - (chosen - 1) / 2) - math.lgamma(chosen + 1)
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


def _spacings(count: int, total: int) -> float:
    """A sequence of `count` spacings that add up to `total`, at an unknown rate."""
    return -math.log(count) - _log_choose(total, count)


def best_batching(values: scans.Serials, step: int) -> Batching:
    """The likeliest width, or no batches if none is likelier than an even sample."""
    count, span = len(values) - 1, (int(values[-1]) - int(values[0])) // step
    best, joined, inside = Batching(), 0, 0
    for width, number, total in scans.spacing_classes(values)[:-1]:
        joined, inside = joined + number, inside + total // step
        if inside > _MOST_COVERED * span:
            break
        if (span - inside) * joined >= _CONTRAST * inside * (count - joined):
            cost = _spacings(joined, inside) - math.log(_SCALES * count) - _log_choose(count, joined)
            gain = cost + _spacings(count - joined, span - inside) - _spacings(count, span)
            best = max(best, Batching(width, joined, inside, gain), key=lambda batching: batching.gain)
    return _with_singles(best, values) if best.joined else best


def _with_singles(batching: Batching, values: scans.Serials) -> Batching:
    """Allow for a few large batches among single serials, in place of batches that are all of one kind."""
    count, joined = len(values) - 1, batching.joined
    groups = scans.groups_within(values, batching.width)
    apart = -math.log(count - joined + 1) - _log_choose(count - joined + 1, groups)
    apart -= _log_choose(joined - 1, groups - 1) if groups > 1 else 0
    change = max(0.0, apart + _log_choose(count, joined))
    return batching._replace(gain=batching.gain + change)
