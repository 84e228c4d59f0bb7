"""One series of dated serials, fitted, and the warnings that it calls for."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from gtank.errors import DataError, counted, listed, quoted
from gtank.inference.numbering import checks
from gtank.inference.records import AssumptionWarning
from gtank.inference.samples import scans
from gtank.inference.samples.parts import Part
from gtank.inference.samples.sample import require_possible, whole_sample
from gtank.inference.timeline import breaks, edge, periods
from gtank.inference.timeline.counters import Counter, Resetting, Rising
from gtank.inference.timeline.spans import Span
from gtank.request.flags import Request

# So large a share of the serials, each this share of the range under the edge, makes the dates look like sightings.
_MANY_LATE, _DEEP = 0.15, 0.05


class Dated(NamedTuple):
    """Serials, and for each the stretch of time that its date stands for. Masks may hide an error of `hidden`."""

    serials: Any
    start: edge.Floats
    stop: edge.Floats
    hidden: int = 0


class Series:
    """`late` is the share of the serials that are dated after a higher one."""

    def __init__(self, name: str, dated: Dated, request: Request) -> None:
        self.name, self.step, self.request = name, request.step, request
        level, resets = request.level, request.resets
        sample = whole_sample(scans.sorted_distinct(dated.serials))
        try:
            require_possible(sample, request.start, request.step)
        except DataError as error:
            raise error.within(name) from None
        self.origin = sample.lowest
        serials = np.asarray(dated.serials, dtype=np.int64 if sample.highest < 2**63 else object)
        points = edge.in_order(((serials - self.origin) // self.step).astype(np.float64), dated.start, dated.stop)
        zero = None if request.start is None else float((request.start - self.origin) // self.step - 1)
        self._given, self.hidden = points, dated.hidden / self.step
        self.counter: Counter = Resetting(points, zero, level, resets) if resets else Rising(points, zero, float(level))
        cycles = (
            [c.points for c in self.counter.cycles.values()]
            if isinstance(self.counter, Resetting)
            else [self.counter.points]
        )
        self.seen = np.sort(np.concatenate([[], *((some.start + some.stop - 1) / 2 for some in cycles)]), kind="stable")
        self._depths = np.concatenate([[], *map(edge.depths, cycles)])
        self.late = int(np.count_nonzero(self._depths))

    def with_hidden_digits(self, span: Span | None) -> Span | None:
        """A count, or a difference of counts, with room for any digits that were masked."""
        return span and Span(span.value, span.under + self.hidden, span.over + self.hidden)

    def serial(self, count: float) -> int:
        return self.origin + int(count) * self.step

    def count(self, serial: int) -> float:
        return (serial - self.origin) / self.step

    def findings(self) -> list[AssumptionWarning]:
        found = self._of_rising(self.counter) if isinstance(self.counter, Rising) else self._of_cycles()
        return [AssumptionWarning(code, text, None) for code, text in found]

    def _of_rising(self, counter: Rising) -> Iterator[tuple[str, str]]:
        if unit := breaks.reset_unit(self._given):
            yield (
                "reset",
                f"The counter seems to start again each {unit}, so one rising curve is wrong. Add --resets {unit}.",
            )
            return
        if (time := breaks.restart(counter.points)) is not None:
            text = f"The counter seems to fall back and start again around {periods.moment(time).date()}."
            yield "reset", f"{text} Read the dates before and after that apart, with --where."
            return
        if len(counter.aside.counts):
            named = [
                f"{self.serial(c):,} ({periods.moment(t).date()})"
                for c, t, _ in zip(*(x[:5] for x in counter.aside), strict=True)
            ]
            yield (
                "outlier",
                (
                    f"Set aside {listed(named, 5, len(counter.aside.counts))}, far out of step with the other serials. "
                    "Mistyped serials or years, and vanity numbers, look like this. Correct them, or use --exclude."
                ),
            )
        for jump in counter.jumps[:3]:
            yield (
                "jump",
                (
                    f"The numbering jumps from {self.serial(jump.lower):,} to {self.serial(jump.upper):,} around "
                    f"{periods.moment((jump.after + jump.before) / 2).date()}. About {jump.skipped:,.0f} numbers were "
                    "probably skipped. They are not counted as issued, except in the upper limits."
                ),
            )
        if np.mean(self._depths > _DEEP * np.ptp(counter.points.counts)) >= _MANY_LATE:
            yield (
                "late",
                (
                    f"{self.late / len(self.seen):.0%} of the serials are dated after a higher one, so the dates look "
                    "like sightings or resales. The curve follows the earliest, and the counter may be further on than "
                    "even its upper limit. If series are mixed, add --by; if the counter starts again, --resets."
                ),
            )
        if counter.curve is None:
            yield (
                "too-few",
                "No serial is higher than those of the first date, so there is no pace to go by. Add later ones.",
            )

    def _of_cycles(self) -> Iterator[tuple[str, str]]:
        counter = self.counter
        assert isinstance(counter, Resetting)
        found: dict[str, list[tuple[float, int, str]]] = {}
        for number, cycle in counter.cycles.items():
            sample = whole_sample([self.serial(count) for count in np.sort(cycle.points.counts).tolist()])
            for fault in checks.faults(
                Part("", sample, self.request.start, self.step, sample.values), self.request, 1 / len(counter.cycles)
            )[:1]:
                found.setdefault(fault.code, []).append((fault.p_value, number, fault.text))
        for code, cases in found.items():
            _, number, text = min(cases)
            others = f" and {counted(len(cases) - 1, 'more ' + counter.unit)}" * (len(cases) > 1)
            yield code, f"In {periods.name(counter.unit, number)}{others}: {text}"
        if missing := len(counter.all) - len(counter.cycles):
            yield (
                "unseen",
                (
                    f"{missing:,} of the {len(counter.all):,} {counter.unit}s have too few serials for an estimate. "
                    "In a sum, they are taken to be like the others."
                ),
            )


def summarised(series: Sequence[Series], own: Sequence[Sequence[AssumptionWarning]]) -> list[AssumptionWarning]:
    """One warning per code, which quotes the first series that has it."""
    cases: dict[str, dict[str, str]] = {}
    for each, warnings in zip(series, own, strict=True):
        for warning in warnings:
            cases.setdefault(warning.code, {}).setdefault(quoted(each.name or "(unnamed)"), warning.message)
    found = []
    for code, texts in cases.items():
        name, text = next(iter(texts.items()))
        lead = f"In {len(texts):,} of {len(series):,} series, such as {name}" if len(texts) > 1 else f"In series {name}"
        found.append(AssumptionWarning(code, f"{lead}: {text}", None))
    return found
