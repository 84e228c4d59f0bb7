"""One counter through time, with limits. It joins the records, and carries on past them at the recent pace."""

import math
from functools import cached_property
from statistics import NormalDist

import numpy as np

from gtank.inference.timeline import edge, spans
from gtank.inference.timeline.edge import Knots, Points
from gtank.inference.timeline.periods import DAY
from gtank.inference.timeline.spans import Span

# Between two records, the counter's share of the way is normal about the share of the time, on the arcsine scale.
# Its variance is measured by predicting each record from its neighbours, and shrunk to this value with this weight.
_USUAL_WOBBLE, _WOBBLE_WEIGHT = 0.025, 5
_RECORDS_MEASURED = 20_000
# A gap is slow at under this share of the pace beside it.
_SLOW = 0.6
# So much of a day's production may come early or late.
_SHIFT = 0.6
# Real counters have heavier tails than that.
_TAILS = 1.1
# Before any is seen, so many dates count as late. A late record may lie so many steps under the counter.
_LATE_PRIOR, _LATE_STEPS = 0.25, 3.5
# Past the records, the logarithm of the pace has this deviation, and this much more at a horizon of one span.
_PACE_ERROR, _PACE_DRIFT = 0.28, 0.52
# Those are scaled within these bounds by how the pace has changed so far, once there are enough records to tell.
_CALMEST, _WILDEST, _ENOUGH_RECORDS = 0.55, 1.07, 15
# Production is likelier to stall than to soar.
_STALLING = 1.1
# The recent pace is taken over at least so many records, and at least this share of the span.
_RECENT_RECORDS, _RECENT_SHARE = 4, 0.1
# It is taken over so many times the horizon, and gives way to the overall pace by this share.
_LOOK_BACK, _REVERSION = 1.4, 0.2


def _wobble(knots: Knots) -> float:
    middle = max(0, (len(knots.time) - _RECORDS_MEASURED) // 2)
    time, count = (column[middle : middle + _RECORDS_MEASURED] for column in knots[:2])
    shares = [np.arcsin(np.sqrt((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]))) for x in (time, count)]
    squares, sizes = (shares[0] - shares[1]) ** 2, np.sqrt((time[2:] - time[:-2]) * (count[2:] - count[:-2]))
    # A question is likelier to fall in a long gap, so those count for more.
    weights = np.minimum(sizes / sizes.mean(), 3) if len(sizes) else sizes
    return float((np.sum(weights * squares) + _WOBBLE_WEIGHT * _USUAL_WOBBLE) / (weights.sum() + _WOBBLE_WEIGHT))


class Curve:
    """`knots` are the records of the `points`, and there must be two."""

    def __init__(self, points: Points, knots: Knots, level: float) -> None:
        self.points, self.knots, self.z = points, knots, NormalDist().inv_cdf((1 + level) / 2)
        self.first, self.last = float(knots.time[0]), float(knots.time[-1])
        self._wobble = _wobble(knots)
        depths = edge.depths(points)
        self._late = (np.count_nonzero(depths) + _LATE_PRIOR) / (len(depths) + 1)
        self._deepest = float(np.quantile(depths[depths > 0], 0.9)) if depths.any() else math.inf
        self._highest = np.maximum.accumulate(points.counts)

    @cached_property
    def _restlessness(self) -> float:
        """How much the pace has changed from one quarter of the span to the next, against that of a usual counter."""
        paces = np.diff([self._joined(time) for time in np.linspace(self.first, self.last, 5)])
        change = float(np.sqrt(np.mean(np.diff(np.log(paces)) ** 2)))
        trust = min(1.0, len(self.knots.time) / _ENOUGH_RECORDS)
        return 1 + trust * (min(_CALMEST + change, _WILDEST) - 1)

    def _joined(self, time: float) -> float:
        index = self._gap(time)
        return float(np.interp(time, self.knots.time[index : index + 2], self.knots.counts[index : index + 2]))

    def _gap(self, time: float) -> int:
        return int(np.clip(np.searchsorted(self.knots.time, time, "right") - 1, 0, len(self.knots.time) - 2))

    def _share(self, share: float, size: float) -> Span:
        """How many of `size` numbers are issued in a share of their time."""
        angle = math.asin(math.sqrt(share))
        # Few numbers scatter as a binomial does. Right beside a record there is little room to stray.
        margin = _TAILS * self.z * math.sqrt(self._wobble + 0.25 / max(1, size)) * (4 * share * (1 - share)) ** 0.125
        low, high = math.sin(max(0, angle - margin)) ** 2, math.sin(min(math.pi / 2, angle + margin)) ** 2
        return Span(share * size, max(0, share - low) * size, max(0, high - share) * size)

    def _pace(self, horizon: float, forward: bool) -> float:
        """Numbers per second at one end, over a stretch that grows with the horizon."""
        time, span = self.knots.time, self.last - self.first
        records = min(_RECENT_RECORDS, len(time) - 1)
        least = self.last - time[-1 - records] if forward else time[records] - self.first
        length = min(span, max(_LOOK_BACK * horizon, least, _RECENT_SHARE * span))
        a, b = (self.last - length, self.last) if forward else (self.first, self.first + length)
        return (self._joined(b) - self._joined(a)) / length

    def _beyond(self, horizon: float, forward: bool) -> Span:
        """The numbers issued in some time past the last record, or before the first."""
        span, pace = self.last - self.first, self._pace(horizon, forward)
        overall = float(self.knots.counts[-1] - self.knots.counts[0]) / span
        drift = self._restlessness * (_PACE_ERROR + _PACE_DRIFT * math.sqrt(min(horizon / span, 2)))
        error = math.hypot(drift, 1 / len(self.knots.time))
        # Over a short time the usual wobble outweighs any change of pace.
        step = float(self.knots.counts[-1] - self.knots.counts[0]) / (len(self.knots.time) - 1)
        value = (pace + _REVERSION * (overall - pace)) * horizon
        noise = self.z * math.sqrt(value * (4 * self._wobble * step + 1))
        # A counter that has been speeding up may go on doing so, and one that has slowed may recover.
        fastest = pace * (pace / overall) ** min(0.5, horizon / span) if pace > overall else overall
        high = fastest * horizon * math.exp(self.z * (error + self._late**3))
        low = min(pace, overall) * span * horizon / (span + 2 * horizon) * math.exp(-_STALLING * self.z * error)
        return Span(value, math.hypot(value - low, noise), math.hypot(high - value, noise)).within(0)

    def _lag(self, time: float) -> float:
        """How far the counter may run ahead of the records near a time, if those are late too."""
        index, count = self._gap(time), self.knots.counts
        near = count[max(0, index - 2) : index + 4]
        step = max(float(near[-1] - near[0]) / (len(near) - 1), float(count[index + 1] - count[index]) / 2)
        return min(_LATE_STEPS * self._late * step, self._deepest) * self.z / 2

    def _blur(self, time: float) -> float:
        index, (times, count, blur) = self._gap(time), self.knots
        first, last = max(0, index - 1), min(len(times) - 1, index + 2)
        pace = (count[last] - count[first]) / (times[last] - times[first])
        return float(self.z / 1.5 * pace * blur[index : index + 2].max())

    def seen_by(self, time: float) -> float:
        index = int(np.searchsorted(self.points.stop, time, "right"))
        return float(self._highest[index - 1]) if index else -math.inf

    def _step(self, a: float, b: float) -> Span:
        """The numbers issued between two times that have no record between them, by the records alone."""
        if a >= self.last or b <= self.first:
            near, far = sorted(abs(time - (self.last if a >= self.last else self.first)) for time in (a, b))
            whole, before = self._beyond(far, a >= self.last), self._beyond(near, a >= self.last)
            value = max(0.0, whole.value - before.value)
            # Later stretches are less sure than the average up to them.
            share = value / whole.value * (1 + near / far / 2) if whole.value else 0.0
            return Span(value, whole.under * share, whole.over * share).within(0)
        return self._within_gap(self._gap(a), b - a)

    def _within_gap(self, index: int, seconds: float) -> Span:
        time, count, _ = self.knots
        length, size = float(time[index + 1] - time[index]), float(count[index + 1] - count[index])
        span = self._share(min(1.0, seconds / length), size)
        first, last = max(0, index - _RECENT_RECORDS), min(len(time) - 1, index + 1 + _RECENT_RECORDS)
        beside = float(count[last] - count[first] - size) / max(1.0, float(time[last] - time[first] - length))
        # Nights and weekends hold a counter up, and its records, which fall in working hours, hardly show that.
        shift = self.z / 2 * _SHIFT * max(beside, size / length) * max(0.0, min(DAY, seconds, length - seconds))
        span = span.plus(Span(0.0, shift, shift)).within(0, size)
        if size > _SLOW * beside * length:
            return span
        # A slow gap may be the usual pace and a pause, and the pause may lie anywhere in it.
        low, high = max(0.0, size - beside * (length - seconds)), min(size, beside * seconds)
        return spans.between(min(low, span.low), span.value, max(high, span.high))

    def at(self, time: float) -> Span:
        """The counter at a time."""
        if time < self.first:
            before = self._step(time, self.first)
            by_records = Span(float(self.knots.counts[0]) - before.value, before.over, before.under)
        else:
            index = len(self.knots.time) - 1 if time >= self.last else self._gap(time)
            by_records = Span(float(self.knots.counts[index])).plus(self._step(float(self.knots.time[index]), time))
        blurred = by_records.plus(Span(0, blur := self._blur(time), blur))
        return blurred._replace(over=blurred.over + self._lag(time)).within(self.seen_by(time))

    def between(self, a: float, b: float) -> Span:
        """The numbers issued from one time to a later one."""
        time, count, _ = self.knots
        first, last = int(np.searchsorted(time, a, "right")), int(np.searchsorted(time, b, "left")) - 1
        if first > last:
            total = self._step(a, b)
        else:
            inner = Span(float(count[last] - count[first]))
            total = inner.plus(self._step(a, float(time[first]))).plus(self._step(float(time[last]), b))
        ends = Span(0, *(math.hypot(self._blur(a), self._blur(b), self._lag(t) * self._far(a, b)) for t in (a, b)))
        value = max(0.0, self.at(b).value - self.at(a).value)
        return total.plus(ends)._replace(value=value).within(0)

    def _far(self, a: float, b: float) -> float:
        """Two times that share their records also share most of any lag."""
        index = self._gap(a)
        return min(1.0, math.sqrt((b - a) / float(self.knots.time[index + 1] - self.knots.time[index])))
