"""Under which numbering is this sample most probable? The likeliest readings so far are varied until none improves."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from gtank.errors import DataError
from gtank.inference.numbering.aspects.every import ASPECTS
from gtank.inference.numbering.aspects.runs import Runs
from gtank.inference.numbering.readings import Case, Reading
from gtank.inference.samples import scans
from gtank.inference.samples.sample import Sample, whole_sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, cut, tilted
from gtank.progress import advance

# So many of the best readings are varied, unless they trail the very best by this much in the logarithm.
_VARIED, _HOPELESS = 4, 12
_MOST_ROUNDS = 16


class Ranked(NamedTuple):
    """A reading and its share of the probability."""

    case: Case
    weight: float
    # Whether it cuts and counts the serials as the user's flags do.
    declared: bool

    @property
    def parts(self) -> Sequence[Part]:
        """The parts as the estimator takes them."""
        return tilted(self.case.parts) if self.case.reading.numbering.uneven else self.case.parts


def _drops(samples: Mapping[str, Sample], numbering: Numbering) -> frozenset[tuple[str, int]]:
    top, bottom = numbering.drop_top, numbering.drop_bottom
    return frozenset((name, value) for name, sample in samples.items() for value in sample.outermost(top, bottom))


class Search:
    """The readings of whole samples. Aspects that a flag in `fixed` settles stay as `declared`."""

    def __init__(
        self, samples: Mapping[str, Sample], declared: Numbering, fixed: Collection[str] = (), base: int = 10
    ) -> None:
        self._base = base
        self._samples, self._declared = {name: s for name, s in samples.items() if s.n}, declared
        self._aspects = [aspect for aspect in ASPECTS if not set(aspect.settled_by) & set(fixed)]
        # Blocks are counted from the start, so they fix that too.
        self._settled = {*fixed, *["start"] * ("block_size" in fixed)}.intersection(Numbering._fields)
        self.first = Reading(declared._replace(drop_top=0, drop_bottom=0), _drops(samples, declared))
        self.scores: dict[Reading, tuple[float, Case]] = {}
        self._tried: set[Reading] = set()
        self._left: dict[Any, Sample] = {}
        self._cuts: dict[Any, list[Part]] = {}

    def _sample(self, name: str, reading: Reading, aside: frozenset[int]) -> Sample:
        if (key := (name, bool(reading.check_digit), aside)) not in self._left:
            values = self._samples[name].values
            if reading.check_digit:
                values = scans.sorted_distinct([v // 10 for v in values] if isinstance(values, list) else values // 10)
            self._left[key] = whole_sample(scans.without(values, aside) if aside else values)
        return self._left[key]

    def _case(self, reading: Reading) -> Case:
        aside: dict[str, set[int]] = {}
        for name, value in reading.aside:
            aside.setdefault(name, set()).add(value)
        samples = {name: self._sample(name, reading, frozenset(aside.get(name, ()))) for name in self._samples}
        samples = {name: sample for name, sample in samples.items() if sample.n}
        numbering, everything = reading.numbering._replace(uneven=False), sum(s.n for s in samples.values())
        parts = []
        for name, sample in samples.items():
            if (key := (id(sample), numbering, everything * numbering.split_gaps)) not in self._cuts:
                self._cuts[key] = list(cut(name, sample, numbering, everything))
            parts += self._cuts[key]
        return Case(reading, self._samples, samples, parts, self._declared, self._base)

    def _score(self, reading: Reading) -> None:
        moved = any(getattr(reading.numbering, name) != getattr(self.first.numbering, name) for name in self._settled)
        if moved or reading in self._tried:
            return
        self._tried.add(reading)
        advance("Weighing numberings", None)
        try:
            case = self._case(reading)
        except DataError:
            return  # this numbering cannot have given the serials
        if any(part.statistic for part in case.parts) and math.isfinite(
            score := sum(a.log_weight(case) for a in ASPECTS)
        ):
            self.scores[reading] = score, case

    def _vary(self, case: Case) -> None:
        for aspect in self._aspects if case.samples else ():
            for reading in aspect.variations(case):
                self._score(reading)

    def ranked(self) -> list[Ranked]:
        """The readings by weight. Those that cut and count the serials alike are one. Empty if none is possible."""
        self._score(self.first)
        varied = {self.first}
        if self.first in self.scores:
            self._vary(self.scores[self.first][1])
        if any(isinstance(aspect, Runs) for aspect in self._aspects):
            # With the start left open any serials are possible, and strays at the low end can show.
            self._score(floating := self.first.but(start=None, round=None, split_gaps=False))
            self._vary(self._case(floating))
        for _ in range(_MOST_ROUNDS):
            leading = sorted(self.scores.values(), key=lambda entry: -entry[0])[:_VARIED]
            fresh = [
                case for score, case in leading if case.reading not in varied and score > leading[0][0] - _HOPELESS
            ]
            if not fresh:
                break
            varied.add(fresh[0].reading)
            self._vary(fresh[0])
        return _merged(list(self.scores.values()), self.first)


def _merged(scored: Sequence[tuple[float, Case]], first: Reading) -> list[Ranked]:
    peak = max((score for score, _ in scored), default=0.0)
    alike: dict[Any, list[tuple[float, Case]]] = {}
    for score, case in scored:
        numbering = case.reading.numbering
        cuts = tuple((part.numbering, part.sample.n, part.sample.highest, part.counts_as) for part in case.parts)
        alike.setdefault((cuts, numbering.uneven), []).append((math.exp(score - peak), case))
    total, ranked = sum(weight for entries in alike.values() for weight, _ in entries), []
    for entries in alike.values():
        # The reading that says least stands for them all.
        _, case = max(entries, key=lambda entry: (-_complexity(entry[1].reading.numbering), entry[0]))
        ranked.append(
            Ranked(case, sum(weight for weight, _ in entries) / total, any(c.reading == first for _, c in entries))
        )
    return sorted(ranked, key=lambda entry: -entry.weight)


def _complexity(numbering: Numbering) -> int:
    return len(numbering.flags()) + numbering.splits
