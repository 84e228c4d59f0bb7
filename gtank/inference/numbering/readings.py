"""A reading is one way to have numbered and collected a sample: an answer to the question of every aspect."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from gtank.errors import listed
from gtank.inference.samples import scans
from gtank.inference.samples.sample import Sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part


class Reading(NamedTuple):
    """A numbering without drops, the `(series, serial)` pairs set aside, and the scheme of a check digit."""

    numbering: Numbering = Numbering()
    aside: frozenset[tuple[str, int]] = frozenset()
    check_digit: str | None = None

    def but(self, **changes: Any) -> "Reading":
        return self._replace(numbering=self.numbering._replace(**changes))


class Case(NamedTuple):
    """A reading at work: the samples as given, those that it leaves, and their parts. `declared` is the user's."""

    reading: Reading
    given: Mapping[str, Sample]
    samples: Mapping[str, Sample]
    parts: Sequence[Part]
    declared: Numbering
    base: int = 10

    @property
    def usual(self) -> int:
        """A serial of the usual size."""
        sample = next(iter(self.given.values()))
        return int(sample.values[sample.n // 2])

    @property
    def stride(self) -> int:
        """The largest step that every series keeps to, or 0 if each has one serial."""
        return math.gcd(*(scans.common_factor(sample.values) for sample in self.samples.values()))

    @property
    def series(self) -> list[list[Part]]:
        return [list(runs) for _, runs in groupby(self.parts, lambda part: part.series)]


class Finding(NamedTuple):
    """A plain sentence, and the code of the warning for a sample that was read otherwise."""

    code: str
    text: str


class Aspect:
    """One question about a numbering. The flags in `settled_by` answer it."""

    settled_by: tuple[str, ...] = ()

    def variations(self, case: Case) -> Iterator[Reading]:
        raise NotImplementedError

    def log_weight(self, case: Case) -> float:
        """Its prior, and whatever part of the sample's probability it accounts for."""
        raise NotImplementedError

    def findings(self, case: Case) -> Iterator[Finding]:
        raise NotImplementedError

    def question(self, ours: Case, theirs: Case) -> str:
        """What the user could find out to decide between two readings, or nothing if they agree on this."""
        raise NotImplementedError


def numbers(values: Sequence[int], most: int = 4) -> str:
    return listed([f"{value:,}" for value in values[:most]], most, len(values))
