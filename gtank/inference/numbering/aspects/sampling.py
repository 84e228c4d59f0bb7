"""How the sample was collected."""

import math
from collections.abc import Iterator
from itertools import islice

from gtank.errors import counted
from gtank.inference.numbering.readings import Aspect, Case, Finding, Reading
from gtank.inference.samples import tilt
from gtank.inference.samples.batches import best_batching
from gtank.inference.samples.series import spread_of
from gtank.inference.samples.spacings import is_trifling


class Batches(Aspect):
    """Serials that were bought or logged together. A batch is seldom large, unless it is a whole box in sequence."""

    settled_by = ("batches",)
    PRIOR, LARGE, BOX, FEWEST = 0.1, 10, 100, 3

    def variations(self, case: Case) -> Iterator[Reading]:
        numbering = case.reading.numbering
        if numbering.round or numbering.split_gaps:
            yield case.reading.but(batches=True, round=None, split_gaps=False)
        # A hundred series are enough to show whether batches are worth a try.
        some = islice(case.samples.values(), 100)
        if numbering.batches or any(best_batching(sample.values, numbering.step).joined for sample in some):
            yield case.reading.but(batches=not numbering.batches)

    def log_weight(self, case: Case) -> float:
        if not case.reading.numbering.batches:
            return 0.0
        if not (case.declared.batches or any(part.batching.joined for part in case.parts)):
            return -math.inf
        # Each series may have come in batches or not.
        total = math.log(self.PRIOR) - (len(case.samples) - 1) * math.log(2) / 2
        for runs in (runs for runs in case.series if runs[0].batching.joined):
            batching, count = runs[0].batching, sum(len(run.sightings) for run in runs)
            looseness, size = math.log10(batching.inside / batching.joined), 1 + batching.joined / batching.groups
            total += batching.cost - (batching.groups + 2) * math.log1p(
                looseness * (size / self.LARGE) ** 4 + (size / self.BOX) ** 4
            )
            trifling = is_trifling(sum(run.reach for run in runs) // count, sum(run.reach for run in runs))
            if (count < self.FEWEST * len(runs) or size > 3 * self.BOX or trifling) and not case.declared.batches:
                total -= batching.gain + 10
        return total

    def findings(self, case: Case) -> Iterator[Finding]:
        if width := max(part.batching.width for part in case.parts):
            seen, count = sum(part.sample.n for part in case.parts), sum(len(part.sightings) for part in case.parts)
            close = "in sequence" if width == case.reading.numbering.step else f"at most {width:,} apart"
            text = f"The {seen:,} serials came in {counted(count, 'group')} of neighbours {close}"
            yield Finding("batch", f"{text}, as if bought or logged in batches. Each group is one sighting.")

    def question(self, ours: Case, theirs: Case) -> str:
        batched, other = sorted((ours, theirs), key=lambda case: not case.reading.numbering.batches)
        if batched.reading.numbering.batches == other.reading.numbering.batches:
            return ""
        if len(other.parts) <= len(batched.parts):
            return "Did neighbouring serials reach you together?"
        count = sum(len(part.sightings) for part in batched.parts)
        return f"Are the {count:,} groups of close serials lots from a longer run, or is each a short run of its own?"


class Tilt(Aspect):
    """A chance of being seen that drifts: old units get lost, or collectors prize them."""

    settled_by = ("uneven",)
    PRIOR = 0.15

    def variations(self, case: Case) -> Iterator[Reading]:
        yield case.reading.but(uneven=not case.reading.numbering.uneven)

    def log_weight(self, case: Case) -> float:
        if not case.reading.numbering.uneven:
            return 0.0
        return math.log(self.PRIOR) + tilt.slopes([*filter(None, map(spread_of, case.parts))])[0]

    def findings(self, case: Case) -> Iterator[Finding]:
        if case.reading.numbering.uneven:
            _, posterior = tilt.slopes([*filter(None, map(spread_of, case.parts))])
            slope = sum(slope * weight for slope, weight in posterior.items())
            more, fewer = ("low", "high") if slope < 0 else ("high", "low")
            ratio = float(f"{math.exp(abs(slope)):.1g}")
            text = f"The sample favours {more} numbers, which were about {ratio:,.0f} times as likely to be seen"
            yield Finding("uneven", f"{text} as {fewer} ones.")

    def question(self, ours: Case, theirs: Case) -> str:
        differ = ours.reading.numbering.uneven != theirs.reading.numbering.uneven
        return "Were early and late units equally likely to reach you?" * differ
