"""Starts and restarts."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from gtank.inference.numbering.readings import Aspect, Case, Finding, Reading, numbers
from gtank.inference.samples import evidence, rounds, scans
from gtank.inference.samples.series import Part
from gtank.inference.samples.spacings import is_trifling


class Runs(Aspect):
    """Where the counting starts and restarts. Most makers count from 1, and most of the rest from a round number."""

    settled_by = ("start", "round", "split_gaps", "block_size")
    KNOWN, ROUND, UNKNOWN, GAPS = 0.5, 0.3, 0.15, 0.05
    # About three powers of ten suit any one sample, and a run that starts anywhere at all is a fresh oddity.
    EACH_UNIT, EACH_GAP, LONE_SERIAL = 1 / 3, 0.5, 1 / 200
    # A hole is slight if it is under this share of all the units.
    SLIGHT = 0.02
    MANY_UNITS = 14

    def variations(self, case: Case) -> Iterator[Reading]:
        plain, step = case.reading.but(start=1, round=None, split_gaps=False), case.reading.numbering.step
        lowest, highest = (
            min(s.lowest for s in case.samples.values()),
            max(s.highest for s in case.samples.values()),
        )
        yield plain.but(start=lowest and (lowest - 1) % step + 1)
        yield plain.but(start=None)
        yield plain.but(start=None, split_gaps=True)
        spacings = sorted(scans.typical_spacing(part.sightings) for part in case.parts if len(part.sightings) > 1)
        stride = case.stride
        least = max(10, spacings[len(spacings) // 4] if spacings else 0)
        for unit in (case.base**power for power in range(1, highest.bit_length()) if case.base**power <= highest):
            # A unit under the usual spacing says nothing about a start, unless the serials crowd above its multiples.
            if unit >= least or (
                unit > max(step, stride)
                and any(rounds.crowding(s.values, unit) > 3 for s in islice(case.samples.values(), 20))
            ):
                yield plain.but(round=unit)
            if len(case.samples) > 1 and lowest >= unit >= least:
                yield plain.but(start=rounds.start_below(lowest, unit, step))

    def log_weight(self, case: Case) -> float:
        if any(self._only_holes(runs, case) for runs in case.series):
            return -math.inf
        total, sized = self._starts(case), []
        for runs in case.series:
            own, sizes = self._series(runs, case)
            total += own
            sized += sizes
        return total + evidence.sizes(sized)

    def _only_holes(self, runs: Sequence[Part], case: Case) -> bool:
        """Whether the cuts are mostly slight holes. A long list is full of them, however it was numbered."""
        numbering, size = case.reading.numbering, sum(run.reach for run in runs)
        holes = [(b.sample.lowest - a.sample.highest) // numbering.step for a, b in pairwise(runs)]
        if 2 * sum(hole for hole in holes if hole < self.SLIGHT * size) <= sum(holes):
            return False
        if (numbering.round, numbering.split_gaps) == (case.declared.round, case.declared.split_gaps):
            return False
        values = case.samples[runs[0].series].values
        return not numbering.round or rounds.crowding(values, numbering.round) < self.SLIGHT * len(values)

    def _series(self, runs: Sequence[Part], case: Case) -> tuple[float, list[tuple[int, int]]]:
        """The evidence of one series given its first start, and the `(seen, reach)` of its runs."""
        numbering, total, sized, below = case.reading.numbering, 0.0, [], 0
        inside = runs[0].batching.inside / sum(run.sample.n for run in runs)
        unit = numbering.unit
        for run in runs:
            seen = len(run.sightings)
            reach = max(seen, run.reach - round(inside * run.sample.n))
            if numbering.start is None:
                total += evidence.floating_run(seen, reach, run.origin - below, numbering.step)
                total += math.log(self.LONE_SERIAL) * (seen == 1 < len(runs))
            else:
                # A nearly complete register often lacks just its first few numbers.
                missing = (run.sample.lowest - run.origin) // numbering.step
                few = missing if is_trifling(missing, reach) and reach - missing >= seen else 0
                total += max(evidence.run(seen, reach), evidence.run(seen, reach - few) + math.log(self.LONE_SERIAL))
                total += evidence.skipping(max(0, run.origin // unit - below // unit - 1)) if below and unit else 0
            sized += [(seen, reach)] * (seen > 1 or numbering.start is not None)
            below = run.sample.highest
        total += evidence.one_rate(sized)
        if numbering.round:
            # One serial far from a well-seen run is more often a slip than a run, above all if it is round itself.
            lone = [run for run in self._outlying([runs]) if run.sample.n == 1]
            total += sum(math.log(self.LONE_SERIAL) / (1.5 if run.reach == 1 else 3) for run in lone)
        if numbering.round and not numbering.batches and all(run.reach * numbering.step <= unit for run in runs):
            values, whole = case.samples[runs[0].series].values, (sum(s for s, _ in sized), below - runs[0].origin + 1)
            alike = rounds.every_block(values, unit, numbering.step)
            if alike + evidence.sizes([whole]) > total + evidence.sizes(sized):
                return alike, [whole]
        return total, sized

    def _late(self, case: Case) -> float:
        """Few start at 137 and then count into the thousands: an arbitrary start is seldom small beside its run."""
        first = min(case.parts, key=lambda part: part.origin)
        late = first.origin > first.numbering.step and len(case.parts) == len(case.samples)
        return -math.log1p((2 * first.reach * first.numbering.step / first.origin) ** 2) if late else 0.0

    def _outgrown(self, case: Case, unit: int) -> float:
        """Nor does a run from a round number often go on for dozens of those units."""
        lengths = (part.reach * part.numbering.step / unit for part in case.parts if part.origin > unit)
        return -sum(math.log1p((length / self.MANY_UNITS) ** 2) for length in lengths)

    def _starts(self, case: Case) -> float:
        numbering = case.reading.numbering
        if numbering.start is None:
            cuts = len(case.parts) - len(case.samples)
            prior = math.log(self.GAPS if numbering.split_gaps else self.UNKNOWN) + self._late(case)
            return prior + cuts * math.log(self.EACH_GAP)
        if not (unit := numbering.unit):
            if numbering.start <= numbering.step or numbering.start == case.declared.start:
                return math.log(self.KNOWN)
            units = (case.base**power for power in range(numbering.start.bit_length()))
            unit = max(unit for unit in units if numbering.start % unit <= numbering.step)
            return math.log(self.ROUND * self.EACH_UNIT / 2) + evidence.multiple(numbering.start // unit)
        # A series is as likely to start where others do as somewhere new.
        total, firsts = math.log(self.ROUND * self.EACH_UNIT) + self._outgrown(case, unit), Counter[int]()
        for index, runs in enumerate(case.series):
            first = runs[0].origin // unit
            total += math.log((firsts[first] + math.exp(evidence.multiple(first))) / (index + 1))
            firsts[first] += 1
        return total

    def findings(self, case: Case) -> Iterator[Finding]:
        numbering, parts, several = case.reading.numbering, case.parts, len(case.samples) > 1
        starts = sorted({part.origin for part in parts})
        if len(parts) > len(case.samples) and not numbering.block_size:
            how = f"starting at {numbers(starts)}" if numbering.round else "each with an unknown start"
            text = f"The serials fall into {len(parts):,} runs with unused numbers between, {how}."
            few = self._outlying(case.series)
            yield Finding("gap" * (len(parts) - len(few) > len(case.samples)), text)
            if values := sorted(int(value) for run in few for value in run.sample.values):
                yield Finding("outlier", f"Far from the rest, {numbers(values)} may be a short run, or typos.")
        if numbering.start is None and len(parts) == len(case.samples):
            where = (
                "Each series starts at its own unknown number"
                if several
                else "The numbering starts at an unknown number"
            )
            yield Finding("start", f"{where}.")
        elif len(parts) == len(case.samples) and not numbering.block_size:
            what = "The series start" if several else "The numbering starts"
            yield Finding("start" * (starts[-1] > numbering.step), f"{what} at {numbers(starts)}.")

    def question(self, ours: Case, theirs: Case) -> str:
        if len(ours.parts) - len(ours.samples) != len(theirs.parts) - len(theirs.samples):
            return "Were the numbers in the gaps ever used?"
        return "Where did the numbering start?" * (
            [p.numbering.start for p in ours.parts] != [p.numbering.start for p in theirs.parts]
        )

    def _outlying(self, series: Sequence[Sequence[Part]]) -> list[Part]:
        """The runs of a very few serials at either end of a series that is otherwise well seen."""
        found = []
        for runs in series:
            ends = [run for run in (runs[0], runs[-1]) if run.sample.n <= 3]
            rest = [run.sample.n for run in runs if all(run is not end for end in ends)]
            found += [run for run in ends if rest and 3 * run.sample.n < sum(rest) / len(rest)]
        return found
