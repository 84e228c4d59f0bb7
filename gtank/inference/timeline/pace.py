"""A counter past its records. The logarithm of its pace wanders, and may have a trend.

The history is cut into equal parts, whose changes of pace measure both. Limits come from Student's t.
The constants were fitted to the real lists that docs/timeline.md names.
"""

import math
from statistics import NormalDist

import numpy as np

from gtank.inference.timeline.edge import Floats
from gtank.inference.timeline.spans import Span, between

_PARTS = 5
# The logarithm of the pace is expected to change from part to part by a geometric mean of this and of how it has
# changed so far, which has this weight. So a calm history does not look certain, nor one burst make it look wild.
_USUAL_CHANGE, _OWN_WEIGHT = 0.7, 0.7
# Without a trend, the pace of the last part goes back to the overall one by this share.
_REVERSION = 0.6
# Production is likelier to stall than to soar. The lower limit lies so much further off, and the upper levels off here.
_STALLING, _STEEPEST = 1.45, 3.5
# A part with a stall counts as this share of the overall pace, since the logarithm of 0 would swamp the rest.
_SLOWEST = 0.02
# The horizons of the table, in parts. The pace is taken to change no further than it does in two whole histories.
_HORIZONS, _FURTHEST = np.concatenate([[0], np.geomspace(1e-3, 1e9, 250)]), 2 * _PARTS


def student_quantile(p: float, freedom: float) -> float:
    """Student's t, by the expansion in Abramowitz and Stegun, 26.7.5. SciPy's would double the time of a short run.

    >>> round(student_quantile(0.975, 5), 2)
    2.57
    """
    z = NormalDist().inv_cdf(p)
    terms = (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))


class Forecast:
    """From two or more records, in rising order, of which the last is higher than the first."""

    def __init__(self, time: Floats, counts: Floats, level: float) -> None:
        parts = min(_PARTS, len(time) - 1)
        self._length = float(time[-1] - time[0]) / parts
        rises = np.diff(np.interp(np.linspace(time[0], time[-1], parts + 1), time, counts))
        changes = np.diff(logs := np.log(np.maximum(rises, _SLOWEST * rises.mean())))
        # Each change counts twice as much as the one before it.
        weights = 2.0 ** np.arange(len(changes))
        trend = float(np.average(changes, weights=weights)) if len(changes) else 0.0
        own = math.sqrt(np.average((changes - trend) ** 2, weights=weights)) if len(changes) else 0.0
        # A recovery from a slump is no trend, so the whole history must bear it out.
        trend = float(np.median([0, trend, changes.mean()])) if len(changes) else 0.0
        # Few records cannot show a calm history.
        change = math.hypot(_USUAL_CHANGE * (own / _USUAL_CHANGE) ** _OWN_WEIGHT, 1 / len(time))
        clearness = trend**2 / (trend**2 + change**2)
        # The middles of the table's steps, from the middle of the last part.
        ahead = np.minimum((_HORIZONS[1:] + _HORIZONS[:-1]) / 2 + 0.5, _FURTHEST)
        now = logs[-1] + (1 - clearness) * _REVERSION * (math.log(rises.mean()) - logs[-1])
        margin = student_quantile((1 + level) / 2, _PARTS) * change * np.sqrt(ahead)
        # The limits let the trend end or go on. The estimate carries it on for one part, if it is very clear.
        going_on = trend * ahead
        paces = (
            now + np.minimum(going_on, 0) - _STALLING * margin,
            now + max(0, 10 * clearness - 9) * trend * np.minimum(ahead, 1),
            now + _STEEPEST * np.tanh((np.maximum(going_on, 0) + margin) / _STEEPEST),
        )
        # Each path of the pace is summed, so that the limits never fall.
        self._paths = [np.concatenate([[0], np.cumsum(np.exp(pace) * np.diff(_HORIZONS))]) for pace in paces]

    def rise(self, start: float, stop: float) -> Span:
        """The numbers issued between two horizons, in seconds past the last record."""
        horizons = [start / self._length, stop / self._length]
        low, value, high = (float(np.diff(np.interp(horizons, _HORIZONS, path))[0]) for path in self._paths)
        return between(low, value, high)
