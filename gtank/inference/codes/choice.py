"""The probability of whole codes, for each choice of the fields that name their series."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from gtank.inference.codes import labels
from gtank.inference.numbering.total_checks import clashes, surprise
from gtank.inference.samples import scans
from gtank.inference.spacings.strays import log_chosen
from gtank.inference.spacings.views import log_evidence
from gtank.request.flags import Request

# The indexes of some fields.
Fields: TypeAlias = frozenset[int]

# The share of rows that repeat a unit under other labels has this beta distribution.
_REPEAT_SHAPE = (0.3, 40)
# Two series are of about one size this often, and many seldom are.
_ALIKE, _MANY = 0.6, 5
# With more open fields than this, not all their subsets are tried.
_MOST_OPEN = 3


class CodeRow(NamedTuple):
    """A cell: the series that the user gave it, its counter, and its labels."""

    given: Hashable
    counter: int
    labels: tuple[str, ...]


class _AsLabel(NamedTuple):
    """The probability of a field that names no series, if it is mixed along the counter or changes along it."""

    mixed: float
    changing: float


class Grouping:
    """Different rows, sorted by counter, in the series that some fields make."""

    def __init__(self, rows: Sequence[CodeRow], fields: Fields) -> None:
        self.rows, self.fields = rows, fields
        grouped: dict[Hashable, list[CodeRow]] = {}
        for row in rows:
            grouped.setdefault((row.given, *(row.labels[index] for index in sorted(fields))), []).append(row)
        self.series = sorted(grouped.values(), key=lambda some: [some[0].labels[i] for i in sorted(fields)])
        self.counters = [sorted({row.counter for row in some}) for some in self.series]
        self.repeats = len(rows) - sum(map(len, self.counters))

    @cached_property
    def repeat_count(self) -> float:
        """That so many rows are repeats."""
        return log_chosen(self.repeats, len(self.rows), _REPEAT_SHAPE) + math.log(
            math.comb(len(self.rows), self.repeats)
        )

    def of_text(self) -> float:
        """The probability of everything but the counters."""
        total = labels.recurrence([index for index, some in enumerate(self.series) for _ in some])
        total += log_chosen(self.repeats, len(self.rows), _REPEAT_SHAPE)
        total += sum(
            (len(some) - len(distinct)) * math.log(2 / max(2, len(some)))
            for some, distinct in zip(self.series, self.counters, strict=True)
        )
        for index in range(len(self.rows[0].labels)):
            if index in self.fields:
                total += labels.mixed([some[0].labels[index] for some in self.series])
            else:
                total += max(self.of_labels[index])
        return total

    @cached_property
    def of_labels(self) -> dict[int, _AsLabel]:
        found = {}
        for index in set(range(len(self.rows[0].labels))) - self.fields:
            values = [[row.labels[index] for row in some] for some in self.series]
            every = [label for some in values for label in some]
            found[index] = _AsLabel(labels.mixed(every), max(labels.in_stretches(values), labels.drifting(every)))
        return found

    def as_alike(self, finer: "Grouping", index: int) -> float:
        """How much likelier it is that the field `index` separates series of one size, than that it is a mere label.

        Both give the same spacings, so only the clashes tell them apart.
        """
        every = across = 0.0
        for rows, counters in zip(self.series, self.counters, strict=True):
            numbers = min(counters[-1] - counters[0] + 1, 2 * len(counters) * scans.typical_spacing(counters))
            within = sum(count**2 for count in Counter(row.labels[index] for row in rows).values())
            every += len(rows) * (len(rows) - 1) / 2 / max(numbers, 1)
            across += (len(rows) ** 2 - within) / 2 / max(numbers, 1)
        resolved = self.repeats - finer.repeats
        by_chance = (resolved * math.log(every) if resolved else 0) - math.lgamma(resolved + 1) - across
        label = self.of_labels[index]
        alike = math.log(_ALIKE) - max(0, len(finer.series) / len(self.series) - 2) / _MANY
        return alike + by_chance + finer.repeat_count - self.repeat_count + min(0, label.mixed - label.changing)

    def of_clashes(self) -> float:
        """What a longer list adds by its clashes alone: too many within series, or too few between them."""
        seen, expected = clashes(sorted(self.counters, key=len)[-100:])
        return -self.repeats * math.log(2) - (surprise(2 * seen, expected) if 2 * seen < expected else 0)


def distinct(rows: Sequence[CodeRow]) -> list[CodeRow]:
    return sorted(set(rows), key=lambda row: (row.counter, row.labels, str(row.given)))


def _subsets(priors: Sequence[float]) -> list[Fields]:
    """Coarser ones come first."""
    always = frozenset(index for index, prior in enumerate(priors) if prior > 0.99)
    free = [index for index, prior in enumerate(priors) if 1e-6 < prior <= 0.99]
    every = [frozenset(some) for size in range(len(free) + 1) for some in combinations(free, size)]
    if len(free) > _MOST_OPEN:
        likely = frozenset(index for index in free if priors[index] > 0.5)
        every = [some for some in every if len(some ^ likely) <= 1 or some == frozenset(free[: len(some)])]
    return [always | some for some in every]


class Weigher:
    """Keeps the probability of counters that it has weighed, since many choices give the same series."""

    def __init__(self) -> None:
        self._known: dict[Hashable, float] = {}

    def _of_counters(self, counters: list[list[int]], request: Request) -> float:
        if (key := (request.numerals, *map(tuple, counters))) not in self._known:
            self._known[key] = log_evidence(counters, request)
        return self._known[key]

    def weigh(self, rows: Sequence[CodeRow], priors: Sequence[float], request: Request) -> dict[Fields, float]:
        """The logarithm of prior times probability. `priors` holds the chance that each field names series."""
        groupings = {fields: Grouping(rows, fields) for fields in _subsets(priors)}
        found: dict[Fields, float] = {}
        for fields, grouping in groupings.items():
            ways = [self._of_counters(grouping.counters, request) + grouping.of_text()]
            for index in fields:
                if (coarser := fields - {index}) in found:
                    ways.append(found[coarser] + groupings[coarser].as_alike(grouping, index))
            found[fields] = float(np.logaddexp.reduce(ways))
        for fields in found:
            found[fields] += sum(math.log(prior if i in fields else 1 - prior) for i, prior in enumerate(priors))
        # A field that makes no further series changes nothing, so its weight goes to the choice without it.
        for fields in reversed(groupings):
            same = [
                other
                for other in found
                if other < fields and len(groupings[other].series) == len(groupings[fields].series)
            ]
            if same:
                found[same[0]] = float(np.logaddexp(found[same[0]], found.pop(fields)))
        return found
