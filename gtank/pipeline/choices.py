"""--auto, as far as the cells go: the column, the counter within a code, and the series. Both commands use it."""

import math
import re
import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from gtank.errors import DataError, listed, quoted
from gtank.inference.codes import labels
from gtank.inference.codes.choice import CodeRow, Fields, Grouping, Weigher, distinct
from gtank.reading import roles
from gtank.reading.observations import Observations
from gtank.reading.survey.dated import InnerDate, with_inner_date
from gtank.reading.survey.held import Held, Survey
from gtank.reading.survey.patterns import Piece
from gtank.reading.survey.splits import Split, splits
from gtank.request.flags import Request

# Splits are compared on so many different cells, and on a few of each rare form.
_CELLS_WEIGHED, _RARE_FORMS, _OF_EACH_FORM = 300, 10, 2
_MOST_CHOICES, _LEAST_WEIGHT = 3, 0.01
# The chance that a column separates series: one with a telling name, and any other that sets repeats apart.
_NAMED_COLUMN, _OTHER_COLUMN = 0.12, 0.01
# Fewer repeats than these are units that were listed twice.
_FEWEST_CLASHES, _CLASH_SHARE = 4, 0.003
# The chance that a cell is no code at all. It must then still be spelled out.
_MISFIT = 0.005


class Choice(NamedTuple):
    """One way to read the cells: a split, and those of its fields and of the other columns that name series."""

    split: Split
    fields: Fields
    by: tuple[str, ...]
    score: float
    date: InnerDate | None = None

    @property
    def series(self) -> list[Piece]:
        return [self.split.fields[index] for index in sorted(self.fields)]

    @property
    def request(self) -> Request:
        request = (
            with_inner_date(self.split, self.series, self.date) if self.date else self.split.request_for(self.series)
        )
        return request.but(by=self.by) if self.by else request

    @property
    def _names(self) -> list[str]:
        return [field.name for field in self.series] + [f"value of {quoted(name)}" for name in self.by]

    def doubt(self, other: "Choice") -> str:
        """The question that sets two choices apart."""
        if self.split is not other.split:
            return (
                f"Is the counter {self.split.counter or 'the whole number'}, or {other.split.counter or 'all of it'}?"
            )
        return f"Does each {listed(sorted(set(self._names) ^ set(other._names)))} have its own numbering?"

    def findings(self, texts: Sequence[str]) -> Iterator[str]:
        split, names = self.split, self._names
        if split.counter:
            example, row = next((text, row) for text in texts if (row := split.parse(text)))
            where = "" if split.counter == "the number" else f", {split.counter}"
            yield f"The counter is {row.counter} in {quoted(example)}{where}."
        if names:
            yield f"Each {'combination of ' if len(names) > 1 else ''}{listed(names)} has its own numbering."
        if shared := [field.name for field in split.fields if field.prior > 0.05 and field not in self.series]:
            yield f"One counter runs on, whatever the {listed(shared)}."


def weighed_rows(texts: Sequence[str]) -> list[int]:
    """Some rows, whatever their order. Rows with the same cell stay together, so that clashes still show."""
    ranked = sorted(set(texts), key=lambda text: (zlib.crc32(text.encode(errors="replace")), text))
    chosen, forms = set(ranked[:_CELLS_WEIGHED]), dict[str, list[str]]()
    for text in ranked:
        forms.setdefault(re.sub(r"\d+", "0", text), []).append(text)
    for alike in sorted(forms.values(), key=len, reverse=True)[:_RARE_FORMS]:
        chosen.update(alike[:_OF_EACH_FORM])
    return [index for index, text in enumerate(texts) if text in chosen]


class _Chooser:
    def __init__(self, survey: Survey) -> None:
        self.survey, self.some, self.weigher = survey, weighed_rows(survey.texts), Weigher()
        self.is_long = len(self.some) < len(survey.texts)
        self._parsed: dict[tuple[int, bool], dict[int, CodeRow]] = {}

    def rows(self, split: Split, every: bool = False) -> dict[int, CodeRow]:
        """The cells that fit, by their index in the survey."""
        if (key := (id(split), every and self.is_long)) not in self._parsed:
            survey, indexes = self.survey, range(len(self.survey.texts)) if every else self.some
            parsed = ((index, split.parse(survey.texts[index])) for index in indexes)
            self._parsed[key] = {
                index: CodeRow((*map(str.casefold, survey.given[index]), row.series), row.counter, row.labels)
                for index, row in parsed
                if row
            }
        return self._parsed[key]

    def within_codes(self, split: Split) -> Iterator[Choice]:
        rows = self.rows(split)
        misfits = {self.survey.texts[index].casefold() for index in self.some if index not in rows}
        cost = math.log(split.prior) + sum(math.log(_MISFIT) + labels.by_characters(text) for text in misfits)
        priors = [min(max(field.prior, 1e-9), 1 - 1e-9) for field in split.fields]
        for fields, score in self.weigher.weigh(distinct([*rows.values()]), priors, split.request).items():
            yield Choice(split, fields, (), score + cost)

    def _labelled(self, choice: Choice, column: str | None, every: bool) -> list[CodeRow]:
        """The rows with the choice's series as given, and with a column as their one label."""
        others, rows = self.survey.others, []
        for index, row in self.rows(choice.split, every).items():
            by = [others[name][index].casefold() for name in choice.by]
            given = row.given, *(row.labels[field] for field in choice.fields), *by
            rows.append(CodeRow(given, row.counter, (others[column][index].casefold(),) if column else row.labels))
        return distinct(rows)

    def clash_score(self, choice: Choice, column: str | None = None, fields: Fields = frozenset()) -> float:
        return Grouping(self._labelled(choice, column, True), fields).of_clashes() if self.is_long else 0.0

    def with_column(self, choice: Choice, column: str) -> Choice | None:
        """The choice with a series for each value of a column, if its name or its clashes suggest that."""
        values, apart = self.survey.others[column], frozenset([0])
        if not 1 < len(set(values)) <= len(values) / 2:
            return None
        is_named = roles.may_name_series(column)
        if not is_named:
            rows = self._labelled(choice, column, every=True)
            if Grouping(rows, frozenset()).repeats < max(_FEWEST_CLASHES, _CLASH_SHARE * len(rows)):
                return None
        prior = _NAMED_COLUMN if is_named else _OTHER_COLUMN
        scores = self.weigher.weigh(self._labelled(choice, column, False), [prior], choice.split.request)
        if apart not in scores:
            return None
        gain = scores[apart] - scores[frozenset()]
        gain += self.clash_score(choice, column, apart) - self.clash_score(choice, column)
        return choice._replace(by=(*choice.by, column), score=choice.score + gain)


def _best(found: Sequence[Choice]) -> list[Choice]:
    """Without those that the flags given rule out."""
    return sorted((choice for choice in found if choice.score > -math.inf), key=lambda choice: -choice.score)


def choices(survey: Survey, request: Request, among: Sequence[Split] | None = None) -> list[Choice]:
    """The ways to read the cells, likeliest first: under every split, or `among` some."""
    chooser = _Chooser(survey)
    if among is None:
        among = splits([*dict.fromkeys(survey.texts[index] for index in chooser.some)], request)
    found = _best([choice for split in among for choice in chooser.within_codes(split)])
    if len(alike := [choice for choice in found if choice.split is found[0].split]) > 1 and chooser.is_long:
        # Only choices under one split have the same clashes to explain. The best of them keeps its place.
        again = _best([choice._replace(score=choice.score + chooser.clash_score(choice)) for choice in alike])
        shift = alike[0].score - again[0].score
        others = [choice for choice in found if choice.split is not found[0].split]
        found = _best([*(choice._replace(score=choice.score + shift) for choice in again), *others])
    tried = None
    while found and not (request.by or request.share) and found[0] is not tried:
        tried = found[0]
        finer = (chooser.with_column(tried, column) for column in survey.others if column not in tried.by)
        found = _best([*found, *filter(None, finer)])
    return found


class Tried(NamedTuple):
    """A choice that reads the whole input: its request, its share of the probability, and what it reads."""

    choice: Choice
    request: Request
    weight: float
    seen: Observations


def _observed(held: Held, request: Request) -> tuple[Request, Observations]:
    """The request, with --skip-bad if it needs that, and what it reads."""
    seen = held.observe(request.but(skip_bad=True))
    return request.but(skip_bad=True) if seen.ledger.skipped else request, seen


def readable(held: Held, found: Sequence[Choice], request: Request, most: int = _MOST_CHOICES) -> list[Tried]:
    """The likeliest choices that can read every row. If there is none, the plain error stands."""
    tried: list[Tried] = []
    for choice in found[: 2 * _MOST_CHOICES]:
        weight = math.exp(choice.score - tried[0].choice.score) if tried else 1.0
        if weight < _LEAST_WEIGHT or len(tried) == most:
            break
        try:
            chosen, seen = _observed(held, choice.request)
        except DataError:
            continue
        tried.append(Tried(choice, chosen, weight, seen))
    if not tried:
        seen = held.observe(request.but(auto=True))
        return [Tried(Choice(Split(request, "", 1, lambda text: None, []), frozenset(), (), 0), request, 1, seen)]
    return [each._replace(weight=each.weight / sum(other.weight for other in tried)) for each in tried]


class Opened(NamedTuple):
    """The input, held. `request` is without --auto, and names the column of serials where `findings` say so."""

    held: Held
    request: Request
    survey: Survey
    findings: list[str]


def opened(sources: Sequence[Any], given: Request) -> Opened:
    held, request, findings = Held(sources, given), given.without("auto"), []
    if (column := held.needed_column(given)) is not None:
        request = request.but(column=column)
        findings.append(f"The column {quoted(column)} looks most like the serials.")
    return Opened(held, request, held.survey(request), findings)
