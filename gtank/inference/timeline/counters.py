"""A series through time: a counter that rises, or one that starts again with each period."""

import math
from bisect import bisect_left
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from gtank.inference.exact import interval
from gtank.inference.exact.statistic import Statistic
from gtank.inference.timeline import breaks, edge, periods, spans
from gtank.inference.timeline.curve import Curve
from gtank.inference.timeline.edge import Points
from gtank.inference.timeline.spans import Span

# A series among others may be in production for so many of its usual gaps beyond its own dates.
_GAPS_BEYOND = 3.5
_MOST_ROUNDS = 3


class Counter:
    """Counts are steps above the series' lowest serial. `zero` is the count before the start, if that is known."""

    points: Points
    zero: float | None
    # The times of the first and the last evidence. Outside them, every figure is an extrapolation.
    known: tuple[float, float]

    def at(self, time: float) -> Span | None:
        """The highest count that was issued."""
        raise NotImplementedError

    def issued(self, a: float, b: float) -> Span | None:
        """The numbers issued between two times. `a` may be -inf, for all from the start."""
        raise NotImplementedError


def _stranded(points: Points, jumps: list[breaks.Jump]) -> edge.Mask:
    """A lone serial beyond a jump at either end is a typo, not a new stretch of the numbering."""
    count, found = points.counts, np.zeros(len(points.counts), dtype=bool)
    for side in (count >= jumps[-1].upper, count <= jumps[0].lower) if jumps else ():
        found |= side & (side.sum() <= 1 + (len(count) > 50))
    return found


class Rising(Counter):
    """`aside` holds the points that were set aside. Without records of two dates there is no `curve`, and no pace."""

    def __init__(self, points: Points, zero: float | None, level: float) -> None:
        points, self.zero = edge.first_sightings(points), zero
        good = ~edge.dated_too_early(points)
        for _ in range(_MOST_ROUNDS):
            self.points, self.aside = points.only(good), points.only(~good)
            self.jumps = breaks.jumps(self.points, knots := edge.knots(self.points))
            if not (stranded := _stranded(self.points, self.jumps)).any():
                break
            good[np.flatnonzero(good)[stranded]] = False
        self.records, self.known = knots, (float(self.points.start.min()), float(knots.time[-1] + knots.blur[-1]))
        net = self.points._replace(counts=self.points.counts.copy())
        for jump in self.jumps:
            net.counts[:] -= np.clip(self.points.counts - (jump.upper - jump.skipped), 0, jump.skipped)
        if self.jumps:
            knots = edge.knots(net := edge.first_sightings(net))
        rises = self.points.counts[self.points.stop == self.points.stop[0]].max() < self.points.counts.max()
        self.curve = Curve(net, knots, level) if rises and len(knots.time) > 1 else None
        # The times within which it is likely to be in production, and those within which it may be.
        self._likely = self._possible = (-math.inf, math.inf)

    def among_others(self, first: float, last: float) -> None:
        """Let a series begin and end, if the whole sample goes on for long without it."""
        begin, end = self.known
        gap = (end - begin) / max(1, len(self.records.time) - 1)
        reach = _GAPS_BEYOND * gap
        from_start = self.zero is not None and self.curve and self.curve.at(begin - 2 * reach).low <= self.zero
        begins, ends = first < begin - reach and not from_start, last > end + reach
        self._likely = (begin - gap if begins else -math.inf, end + gap if ends else math.inf)
        self._possible = (begin - reach if begins else -math.inf, end + reach if ends else math.inf)

    def _net(self, time: float, window: tuple[float, float]) -> Span:
        """The counter without its jumps."""
        if self.curve:
            span = self.curve.at(min(max(time, window[0]), window[1]))
        else:
            under, over = math.inf if time < self.known[1] else 0.0, math.inf if time > self.known[0] else 0.0
            span = Span(float(self.records.counts[-1]), under, over)
        return span if self.zero is None else span.within(self.zero)

    def _bounded(self, time: float) -> Span:
        likely = self._net(time, self._likely)
        if self._likely == self._possible:
            return likely
        possible = self._net(time, self._possible)
        return spans.between(min(likely.low, possible.low), likely.value, max(likely.high, possible.high))

    def at(self, time: float) -> Span:
        span = self._bounded(time)
        low, value, high = (
            sum(jump.skipped for jump in self.jumps if time >= jump.after + share * (jump.before - jump.after))
            for share in (1, 0.5, 1e-9)
        )
        return spans.between(span.low + low, span.value + value, span.high + high)

    def issued(self, a: float, b: float) -> Span | None:
        # Numbers that were jumped over are not production, but nothing proves that.
        doubt = sum(jump.skipped for jump in self.jumps if a < jump.before and b > jump.after)
        if a == -math.inf:
            if self.zero is None:
                return None
            span = self._bounded(b)
            return Span(span.value - self.zero, span.under, span.over + doubt)
        if self.curve is None:
            return Span(0.0, 0.0, math.inf)
        likely = self._between(self.curve, a, b, self._likely)
        if self._likely == self._possible:
            return likely._replace(over=likely.over + doubt)
        low, high = (
            self._between(self.curve, a, b, self.known).low,
            self._between(self.curve, a, b, self._possible).high,
        )
        return spans.between(min(low, likely.low), likely.value, max(likely.high, high) + doubt)

    def _between(self, curve: Curve, a: float, b: float, window: tuple[float, float]) -> Span:
        if (a := max(a, window[0])) >= (b := min(b, window[1])):
            return Span(0.0)
        span = curve.between(a, b)
        if self.zero is None or a >= curve.first:
            return span
        # No numbers were issued before the start.
        before, after = self._net(a, window), self._net(b, window)
        return span._replace(value=after.value - before.value).within(0, after.high - self.zero)


class Cycle(NamedTuple):
    """One period of a counter that resets: its serials, and the exact estimate from them with its limits."""

    points: Points
    statistic: Statistic
    span: Span


class Resetting(Counter):
    """Each period is a German tank problem of its own. One without serials is taken to be like those around it."""

    def __init__(self, points: Points, zero: float | None, level: Fraction, unit: str) -> None:
        self.points, self.zero, self.unit = points, zero, unit
        self._z = NormalDist().inv_cdf(float(1 + level) / 2)
        self.known = float(points.start.min()), float(points.stop.max())
        number = periods.number(unit, (points.start + points.stop - 1) / 2)
        order = np.argsort(number, kind="stable")
        self.cycles: dict[int, Cycle] = {}
        for rows in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
            own = edge.first_sightings(Points(*(column[rows] for column in points)))
            seen, lost = len(own.counts), zero is None
            if seen > lost:
                reach = int(own.counts.max() - (own.counts.min() if zero is None else zero))
                statistic = Statistic(reach, seen - lost, seen)
                below, above = interval.risks(level, interval.default_tails(seen - lost, seen))
                ends = interval.lower_limit(statistic, below), interval.upper_limit(statistic, above)
                self.cycles[int(number[rows[0]])] = Cycle(
                    own, statistic, spans.between(ends[0], float(statistic.estimate), ends[1])
                )
        self._numbers = sorted(self.cycles)
        self.all = periods.spanned(unit, *self.known)

    def at(self, time: float) -> Span | None:
        """The count within the period that is running."""
        period = int(periods.number(self.unit, time - 1))
        if (cycle := self.cycles.get(period)) is None or self.zero is None:
            return None
        begin, end = periods.start(self.unit, period), periods.start(self.unit, period + 1)
        if time >= end:
            return cycle.span._replace(value=cycle.span.value + self.zero)
        points = cycle.points
        least = float(points.counts[points.stop <= time].max(initial=self.zero))
        most = float(points.counts[points.start >= time].min(initial=self.zero + cycle.span.high))
        knots = edge.knots(points)
        times, counts = [begin, *knots.time, end], [self.zero, *knots.counts, self.zero + cycle.span.value]
        return spans.between(least, float(np.interp(time, times, counts)), max(least, most)).within(least)

    def issued(self, a: float, b: float) -> Span | None:
        """Whole periods count where their middle lies. From the start, the running one counts as far as it has got."""
        half = periods.LENGTHS[self.unit] / 2
        if a == -math.inf:
            running = int(periods.number(self.unit, b))
            whole = self._sum(range(self.all.start, running)) if running > self.all.start else Span(0.0)
            if b == periods.start(self.unit, running) or running < self.all.start or whole is None:
                return whole
            part = self.at(b)
            return whole.plus(
                part._replace(value=part.value - (self.zero or 0)) if part else self._like_others(1).times(0.5)
            )
        first, stop = (int(periods.number(self.unit, time + half - 1)) for time in (a, b))
        return self._sum(range(max(first, self.all.start), min(stop, self.all.stop)))

    def _like_others(self, count: int, near: list[Cycle] | None = None) -> Span:
        sizes = [cycle.span.value for cycle in near or self.cycles.values()]
        mean = sum(sizes) / len(sizes)
        return Span(mean * count, mean * count, max(mean, max(sizes) - mean) * math.sqrt(count) + mean * count / 2)

    def _sum(self, numbers: range) -> Span | None:
        seen = self._numbers[bisect_left(self._numbers, numbers.start) : bisect_left(self._numbers, numbers.stop)]
        if not (cycles := [self.cycles[number] for number in seen]):
            return None
        span = spans.total([cycle.span for cycle in cycles])
        if len(cycles) > 1:
            error = self._z * math.sqrt(sum(cycle.statistic.variance for cycle in cycles))
            span = Span(span.value, error, max(error, span.over)).within(sum(c.statistic.minimum for c in cycles))
        if missing := len(numbers) - len(cycles):
            return spans.total([span, self._like_others(missing, cycles)], together=True)
        return span
