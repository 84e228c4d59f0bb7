"""--auto, as far as the cells go: the column, the counter within a code, and the series."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from gtank.errors import listed, quoted
from gtank.inference.numbering import labels
from gtank.reading import kinds
from gtank.reading.ledger import BadCell
from gtank.reading.survey import Survey
from gtank.reading.values import fields
from gtank.reading.values.codes import Grammar
from gtank.reading.values.fields import Split
from gtank.request.flags import Request

_MOST_CHOICES, _LEAST_WEIGHT = 3, 0.02
# The chance that a column separates series: one with a telling name, and any other that sets repeats apart.
_NAMED_COLUMN, _OTHER_COLUMN = 0.3, 0.05
# Another column must set apart this share of the repeats, and at least so many.
_SET_APART, _FEWEST_REPEATS = 0.9, 4
# A lone digit or letter after the counter is nearly always a check character.
_CHECK_CHARACTER = 0.01


class Choice(NamedTuple):
    """One way to read the cells: its flags and weight, what it says, and the fields that it takes for series."""

    flags: dict[str, Any]
    weight: float = 1.0
    findings: tuple[str, ...] = ()
    counter: str = ""
    series: frozenset[str] = frozenset()

    def doubt(self, other: "Choice") -> str:
        """The question that sets two choices apart."""
        if self.counter != other.counter:
            return f"Which is the counter, {self.counter} or {other.counter}?"
        names = sorted(self.series ^ other.series)
        return f"Does each {listed(names)} have its own numbering?" * bool(names)


def _as_given(survey: Survey, request: Request) -> Split:
    """The split that the user's flags already make, with its series as a field that must separate."""
    grammar = Grammar(request)
    rows: list[tuple[int, tuple[str, ...]] | None] = []
    for text in survey.texts:
        try:
            code = grammar.parse(text)
            rows.append(code and (grammar.counter(code.runs[-1], text), (code.series, *code.texts, *code.runs[:-1])))
        except BadCell:
            rows.append(None)
    return Split(rows, [], [], "")


def _columns(survey: Survey) -> dict[str, float]:
    """The columns that may separate series, each with the chance that it does."""
    found, distinct = {}, len(set(survey.texts))
    repeats = len(survey.texts) - distinct
    for name, values in survey.others.items():
        apart = len(set(zip(survey.texts, values, strict=True))) - distinct
        if 1 < len(set(values)) <= len(values) / 2:
            if kinds.may_name_series(name):
                found[name] = _NAMED_COLUMN
            elif repeats >= max(_FEWEST_REPEATS, len(values) / 20) and apart >= _SET_APART * repeats:
                found[name] = _OTHER_COLUMN
    return found


def _label(split: Split, index: int) -> labels.Label:
    field, values = split.fields[index], {row[1][index] for row in split.rows if row}
    is_check = not field.leads and len(values) > 4 and all(len(value) <= 1 for value in values)
    undecided = _CHECK_CHARACTER if is_check else 0.5
    return labels.Label(field.leads, undecided if field.separates is None else float(field.separates))


def _findings(split: Split, names: list[str], texts: list[str]) -> Iterator[str]:
    example, (counter, _) = next((text, row) for text, row in zip(texts, split.rows, strict=True) if row)
    if split.pieces or split.base != 10:
        yield f"The counter is {counter} in {quoted(example)}{f', {split.counter}' * (split.counter != 'the number')}."
    leading = [field.name for field in split.fields if field.leads]
    if len(names) > 1 and names == leading and all(field.separates is None for field in split.fields):
        yield "What stands before it names a series with its own numbering."
    elif names:
        yield f"Each {'combination of ' * (len(names) > 1)}{listed(names)} has its own numbering."
    elif split.fields and not split.pieces:
        yield "All prefixes share one counter."


def _weighed(split: Split, survey: Survey, columns: Mapping[str, float]) -> Iterator[tuple[float, int, Choice]]:
    """Each choice of series, with its log-probability and the number of series that it makes."""
    count = len(split.fields)
    rows = [
        labels.Row((given, row[1][count:]), row[0], (*row[1][:count], *others))
        for row, given, *others in zip(split.rows, survey.given, *map(survey.others.__getitem__, columns), strict=True)
        if row
    ]
    every = [
        *(_label(split, i) for i in range(count)),
        *(labels.Label(False, prior, is_column=True) for prior in columns.values()),
    ]
    for subset, score in labels.weigh(rows, every, split.rows.count(None)).items() if rows else ():
        separate, by = (
            [split.fields[i] for i in subset if i < count],
            [list(columns)[i - count] for i in subset if i >= count],
        )
        names = [field.name for field in separate] + [f"value of {quoted(name)}" for name in by]
        flags = (split.flags_for(separate) if split.counter else {}) | ({"by": by} if by else {})
        series = {(row.given, *(row.labels[i] for i in subset)) for row in rows}
        found = tuple(_findings(split, names, survey.texts))
        yield score, len(series), Choice(flags, 1.0, found, split.counter, frozenset(names))


def choices(survey: Survey, request: Request, readable: bool) -> list[Choice]:
    """The likeliest ways to read the cells. They are split anew only if they were not `readable` as they stand."""
    splits = [_as_given(survey, request)] if readable else fields.splits(survey.texts, request.thousands)
    columns = _columns(survey)
    scored: list[tuple[float, Choice]] = []
    for split in splits:
        weighed = list(_weighed(split, survey, columns))
        # A further label that makes no further series changes nothing, and is one with the choice without it.
        for _, count, choice in weighed:
            if not any(n == count and other.series < choice.series for _, n, other in weighed):
                scored.append(
                    (max(s for s, n, other in weighed if n == count and other.series >= choice.series), choice)
                )
    ranked = sorted(scored, key=lambda entry: -entry[0])[:_MOST_CHOICES]
    weights = [math.exp(score - ranked[0][0]) for score, _ in ranked]
    kept = [(w, choice) for w, (_, choice) in zip(weights, ranked, strict=True) if w >= _LEAST_WEIGHT]
    return [choice._replace(weight=weight / sum(w for w, _ in kept)) for weight, choice in kept]
