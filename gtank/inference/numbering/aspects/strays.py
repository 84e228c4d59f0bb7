"""Serials that do not belong."""

import math
from collections.abc import Iterator

from gtank.errors import listed, quoted
from gtank.inference.numbering.readings import Aspect, Case, Finding, Reading, numbers
from gtank.inference.samples import evidence
from gtank.inference.samples.series import Part
from gtank.inference.samples.spacings import is_trifling


class Strays(Aspect):
    """Typos, prototypes and strangers: a few serials at the end of a run, or a run of hardly any."""

    settled_by = ("drop_top", "drop_bottom")
    # The most from one series, and in all: a few, and one more for every so many serials.
    MOST, MOST_IN_ALL, ONE_IN = 10, 5, 200
    # Beyond this gain or loss in the logarithm, a suspect is not tried both ways.
    BEYOND_DOUBT, MOST_DOUBTFUL = 5, 3

    def variations(self, case: Case) -> Iterator[Reading]:
        suspects = sorted(self._suspects(case), key=lambda suspect: abs(suspect[0]))
        most = self.MOST_IN_ALL + sum(sample.n for sample in case.given.values()) // self.ONE_IN
        # Where strays abound they are no strays, so only the grossest may go, or none.
        choices = (case.reading.aside.union(*(v for gain, v in suspects if gain > least)) for least in (0, 10, 30))
        likely = next((aside for aside in choices if len(aside) <= most), case.reading.aside)
        yield case.reading._replace(aside=likely)
        for gain, values in suspects[: self.MOST_DOUBTFUL]:
            if abs(gain) < self.BEYOND_DOUBT and len(likely ^ values) <= most:
                yield case.reading._replace(aside=likely ^ values)
        yield case.reading._replace(aside=frozenset())

    def _suspects(self, case: Case) -> Iterator[tuple[float, frozenset[tuple[str, int]]]]:
        """Groups of serials, each with about what the evidence would gain without them."""
        total = sum(sample.n for sample in case.given.values())
        for runs in case.series:
            room = min(self.MOST, case.given[runs[0].series].n // 3) - (
                case.given[runs[0].series].n - case.samples[runs[0].series].n
            )
            for run in runs if room > 0 else ():
                found = [self._end(run, room, total, top=True)]
                found += [self._end(run, room, total, top=False)] * (run.numbering.start is None)
                if len(runs) > 1 and run.sample.n <= min(3, room):
                    values = [int(value) for value in run.sample.values]
                    as_run = evidence.floating_run(run.sample.n, run.reach, run.origin) - math.log(20)
                    found = [(evidence.typos(values, total, case.usual) - as_run, values)]
                yield from ((gain, frozenset((run.series, v) for v in values)) for gain, values in found if values)

    def _end(self, run: Part, room: int, total: int, top: bool) -> tuple[float, list[int]]:
        count, step = run.sample.n, run.numbering.step
        inward = [int(value) for value in (run.sample.values[::-1] if top else run.sample.values)[: room + 1]]
        best: tuple[float, list[int]] = (-math.inf, [])
        for j in range(1, min(len(inward), count - (run.numbering.start is None))):
            if not is_trifling(abs(inward[j - 1] - inward[j]) // step, run.reach):
                rest = evidence.run(count - j, run.reach - abs(inward[0] - inward[j]) // step)
                best = max(
                    best,
                    (
                        rest + evidence.typos(inward[:j], total, run.sample.highest) - evidence.run(count, run.reach),
                        inward[:j],
                    ),
                )
        return best

    def log_weight(self, case: Case) -> float:
        values = [value for _, value in sorted(case.reading.aside)]
        return evidence.typos(values, sum(sample.n for sample in case.given.values()), case.usual)

    def findings(self, case: Case) -> Iterator[Finding]:
        if aside := sorted(case.reading.aside):
            named = [f"{value:,}{f' in {quoted(name)}' * bool(name)}" for name, value in aside[:4]]
            stand = "stands" if len(aside) == 1 else "stand"
            text = f"{listed(named, 4, len(aside))} {stand} far from the other serials, as typos or prototypes do."
            yield Finding("outlier", text)

    def question(self, ours: Case, theirs: Case) -> str:
        values = sorted(value for _, value in ours.reading.aside ^ theirs.reading.aside)
        return f"{'Is' if len(values) == 1 else 'Are'} {numbers(values)} genuine?" * (0 < len(values) <= 3)
