"""Which of the labels beside a counter name its series? The same question as ever, asked of whole cells.

A label either separates series, and is then named once for each, or it is noise that every cell must spell out.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from gtank.inference.samples import evidence

_MOST_LABELS = 4
# An even counter is as random as noise. So that the field that says most is the counter, other text costs extra.
_UNEXPLAINED = 1.3
# Two units with one number are a mistake, and a cell that cannot be read is another.
_CLASH, _MISFIT = 0.002, 0.001
# Labels that are mixed along the counter prove a shared counter only if so many clashes should have occurred.
_PROOF = 7
# Short of that, equal ends must not outvote a prefix, nor silence a label after the counter. These are the odds.
_ODDS = {True: 2.0, False: 0.25}
# That holds for labels that recur. One that is new in nearly every cell must earn its series.
_FEW_SERIES, _FEWEST_PER_LABEL = 5, 3
# A label after the counter must also differ in this share of the pairs of cells.
_VARIED = 0.25


class Row(NamedTuple):
    """A cell: the series that the user gave it, its counter, and its labels."""

    given: Hashable
    counter: int
    labels: tuple[str, ...]


class Label(NamedTuple):
    """`leads` says that it stands before the counter, and `prior` is the chance that it separates series."""

    leads: bool
    prior: float = 0.5
    # A column may describe the units in any way, so it takes clashes or a count from 1 to show that it numbers them.
    is_column: bool = False


def _novelty(values: Sequence[str]) -> float:
    """What it costs to spell out a new value."""
    if all(value.isdecimal() and len(value) < 40 for value in values):
        return math.log(max(map(int, values)) - min(map(int, values)) + 2)
    longest = max(map(len, values))
    return sum(math.log(len({value[i : i + 1] for value in values})) for i in range(longest)) + 0.1


def _named(values: Sequence[str], novelty: float) -> float:
    """A sequence in which each value is likelier the more often it has come, or else new."""
    counts = Counter(values)
    known = sum(map(math.lgamma, counts.values())) - len(counts) * novelty
    rates = (max(1.0, len(counts) / math.log(len(values) + 2)), len(values) ** 2)
    return known + max(len(counts) * math.log(r) + math.lgamma(r) - math.lgamma(len(values) + r) for r in rates)


def _noise(series: Sequence[Sequence[Row]], label: int, novelty: float) -> tuple[float, bool]:
    """The cost of a label in every cell, and whether it is mixed along the counter or comes in stretches."""
    values = [[row.labels[label] for row in rows] for rows in series]
    everything = [value for some in values for value in some]
    heads = [value for some in values for value in [some[0], *(b for a, b in pairwise(some) if a != b)]]
    steps = len(everything) - len(values)
    in_stretches = _named(heads, novelty) - math.log(steps + 1) - evidence.log_choose(steps, len(heads) - len(values))
    mixed = max(_named(everything, novelty), sum(_named(some, novelty) for some in values))
    return max(mixed, in_stretches), mixed >= in_stretches


def _without_strays(values: Sequence[int]) -> tuple[float, Sequence[int]]:
    """The counters without any typos at the top, which would drown the differences that matter, and their cost."""

    def score(count: int) -> float:
        strays = values[len(values) - count :]
        kept = evidence.run(len(values) - count, values[-1 - count] - values[0] + 1)
        return kept + evidence.typos(strays, len(values), values[0])

    count = max(range(min(3, len(values) // 4) + 1), key=score)
    return evidence.typos(values[-count:], len(values), values[0]) if count else 0.0, values[: len(values) - count]


def _counters(series: Sequence[Sequence[int]]) -> tuple[float, float]:
    """The evidence of sorted counters if all start at 1, and if they start anywhere."""
    from_one = [(len(values), values[-1] + (values[0] == 0)) for values in series]
    floating = [(len(values), values[-1] - values[0] + 1, values[0]) for values in series]
    known = sum(evidence.run(*run) for run in from_one) + evidence.sizes(from_one)
    unknown = sum(evidence.floating_run(*run) for run in floating)
    return known, unknown + evidence.sizes([run[:2] for run in floating if run[0] > 1]) - 1


class _Choice(NamedTuple):
    score: float
    from_one: bool
    clashes: int
    # For each label that it takes for noise, mixed along the counter: the clashes to expect if that separated series.
    expected: dict[int, float]


def _expected_clashes(series: Sequence[Sequence[Row]], counters: Sequence[Sequence[int]], i: int, leads: bool) -> float:
    counts, total = [Counter(row.labels[i] for row in some) for some in series], sum(map(len, series))
    pairs = [(sum(count.values()) ** 2 - sum(n * n for n in count.values())) / 2 for count in counts]
    expected = sum(pair / (values[-1] - values[0] + 1) for pair, values in zip(pairs, counters, strict=True))
    recurring = sum(map(len, counts)) <= max(_FEW_SERIES, total / _FEWEST_PER_LABEL)
    varied = leads or sum(pairs) > _VARIED * sum(len(some) ** 2 / 2 for some in series)
    return expected if (recurring and varied) or expected >= _PROOF else 0.0


def _weighed(
    rows: Sequence[Row], labels: Sequence[Label], separate: Sequence[int], novelty: Sequence[float]
) -> _Choice:
    grouped: dict[Hashable, list[Row]] = {}
    for row in rows:
        grouped.setdefault((row.given, *(row.labels[i] for i in separate)), []).append(row)
    series = list(grouped.values())
    distinct = [sorted({row.counter for row in some}) for some in series]
    costs, counters = zip(*map(_without_strays, distinct), strict=True)
    clashes, doubts = len(rows) - sum(map(len, distinct)), {}
    known, unknown = _counters(counters)
    score = max(known, unknown) + sum(costs) + clashes * math.log(_CLASH / len(rows))
    for i, label in enumerate(labels):
        if i in separate:
            score += math.log(label.prior) + _named([some[0].labels[i] for some in series], novelty[i])
            continue
        cost, mixed = _noise(series, i, novelty[i])
        score += math.log(1 - label.prior) + cost
        if mixed and (expected := _expected_clashes(series, counters, i, label.leads)):
            doubts[i] = expected
    return _Choice(score, known >= unknown, clashes, doubts)


def weigh(rows: Sequence[Row], labels: Sequence[Label], misfits: int) -> dict[tuple[int, ...], float]:
    """The log-probability of the cells for each choice of labels that separate series."""
    rows = sorted(set(rows), key=lambda row: (row.counter, row.labels))
    values = [sorted({row.labels[i] for row in rows}) for i in range(len(labels))]
    novelty = [_UNEXPLAINED * _novelty(some) for some in values]
    always = [i for i, label in enumerate(labels) if label.prior == 1]
    free = sorted((i for i, label in enumerate(labels) if 0 < label.prior < 1), key=lambda i: len(values[i]))[
        :_MOST_LABELS
    ]
    subsets = [tuple(sorted([*always, *some])) for size in range(len(free) + 1) for some in combinations(free, size)]
    choices = {subset: _weighed(rows, labels, subset, novelty) for subset in subsets}
    scores = {subset: choice.score for subset, choice in choices.items()}
    pairs = [(subset, i, tuple(sorted([*subset, i]))) for subset in subsets for i in free if i not in subset]
    for subset, i, finer in pairs:
        if 0 < choices[subset].expected.get(i, 0) < _PROOF:
            floor = scores[subset] + math.log(_ODDS[labels[i].leads] * 2 * labels[i].prior)
            scores[finer] = max(scores[finer], floor)
    for subset, i, finer in pairs:
        expected, resolved = choices[subset].expected.get(i, 0), choices[subset].clashes - choices[finer].clashes
        if expected >= _PROOF and resolved < expected / _PROOF:
            scores[finer] = min(scores[finer], scores[subset] - expected)
        if labels[i].is_column and resolved < 2 and not choices[finer].from_one:
            scores[finer] = -math.inf
    # A cell that does not fit must still be spelled out, at no less than the others cost.
    misfit = math.log(_MISFIT) + max(scores.values()) / len(rows)
    return {subset: score + misfits * misfit for subset, score in scores.items()}
