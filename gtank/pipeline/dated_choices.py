"""--auto for a timeline: the dates, and what they add to the choice of the counter, its series and its course."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from gtank.errors import DataError, quoted
from gtank.inference.timeline import courses, periods
from gtank.inference.timeline.series import Dated, points_of, whole_days
from gtank.pipeline import choices
from gtank.pipeline.choices import Choice
from gtank.reading import columns
from gtank.reading.ledger import BadCell
from gtank.reading.rows.plans import dating
from gtank.reading.survey import dated
from gtank.reading.survey.held import Held, Survey
from gtank.reading.values import dates
from gtank.request.flags import Request

_ROWS_WEIGHED, _CHOICES_WEIGHED = 300, 6
_MOST = 0.9


class _DatedRow(NamedTuple):
    series: str
    counter: int
    labels: tuple[str, ...]
    date: dates.Stretch


def _rows(choice: Choice, survey: Survey, column: str, indexes: Sequence[int]) -> Iterator[_DatedRow]:
    """Some rows of the survey, with their dates."""
    for index in indexes:
        with suppress(BadCell):
            date = dates.parse(survey.others[column][index], choice.split.request.date_format)
            if row := choice.split.parse(survey.texts[index]):
                by = tuple(survey.others[name][index] for name in choice.by)
                series = survey.given[index], row.series, *by, *(row.labels[i] for i in choice.fields)
                yield _DatedRow(str(series), row.counter, row.labels, date)


def _rise(rows: Sequence[_DatedRow]) -> float:
    """How much likelier the dates make the counters, as a logarithm."""
    series: dict[str, list[_DatedRow]] = {}
    for row in rows:
        series.setdefault(row.series, []).append(row)
    samples = {}
    for name, some in series.items():
        start, stop = np.array([(row.date.start, row.date.stop) for row in some], dtype=np.float64).T
        samples[name] = Dated([row.counter for row in some], start, stop)
    total = 0.0
    for sample in whole_days(samples).values():
        if len(sample.serials) > 2:
            lowest, points = points_of(sample, 1)
            total += courses.course_of(points, lowest, None).log_weight
    return total


def _without_the_year(choice: Choice, rows: Sequence[_DatedRow]) -> Choice:
    """Series that are named after the year of their dates are one counter that resets."""

    def is_the_year(field: int) -> bool:
        years = ((row.labels[field], str(periods.moment(row.date.start).year)) for row in rows)
        return sum(label in (year, year[2:]) for label, year in years) >= _MOST * max(1, len(rows))

    return choice._replace(fields=frozenset(field for field in choice.fields if not is_the_year(field)))


def _beside(found: Sequence[Choice], survey: Survey, names: Sequence[str]) -> tuple[str, list[Choice]]:
    """The column of dates with which the counter rises best, and the choices by their weight with those dates."""
    # A field that is itself a date rises with the dates best of all, but counts nothing.
    found = [choice for choice in found if not choice.split.is_unlikely] or found
    some = choices.weighed_rows(survey.texts)[: 2 * _ROWS_WEIGHED]
    column = max(names, key=lambda name: _rise([*_rows(found[0], survey, name, some)])) if len(names) > 1 else names[0]
    weighed = []
    for choice in [choice for choice in found if column not in choice.by][:_CHOICES_WEIGHED] or found[:1]:
        rows = [*_rows(choice, survey, column, some)]
        weighed.append(_without_the_year(choice._replace(score=choice.score + _rise(rows)), rows))
    return column, sorted(weighed, key=lambda choice: -choice.score)


def _within(found: Sequence[Choice], survey: Survey, request: Request) -> list[Choice]:
    """The choices whose codes hold a date, each with the request that reads it."""
    texts = [survey.texts[index] for index in choices.weighed_rows(survey.texts)]

    def dating(some: Sequence[Choice]) -> list[Choice]:
        inner = ((choice, dated.inner_date(choice.split, texts)) for choice in some[:_CHOICES_WEIGHED])
        return [choice._replace(date=date) for choice, date in inner if date]

    if within := dating(found):
        return within
    split = dated.leading_date(texts, request)
    return dating(choices.choices(survey, request, [split])) if split else []


def likeliest(held: Held, survey: Survey, request: Request) -> tuple[list[Choice], list[str]]:
    """The ways to read the serials and their dates, likeliest first, and what was found about the dates."""
    found, table = choices.choices(survey, request), held.first
    if not found or (request.pattern and "year" in request.pattern.groupindex):
        return found, []
    candidates = dating.candidates(table, [], request.date_format) or dating.candidates(table, [], None, bare=True)
    if request.date:
        candidates = [columns.asked_for(table, request.date, "--date")]
    if not (names := [name for column in candidates if (name := columns.label(table, column)) in survey.others]):
        if candidates and table.width > 1 and (request.date or table.names is None):
            return found, []
        if not request.pattern and (within := _within(found, survey, request)):
            return within, ["The date stands within the serial."]
        raise DataError(f"{table.source.name} has no dates, beside the serials or within them. Name them with --date.")
    column, found = _beside(found, survey, names)
    if len(names) == 1:
        return found, []
    with_date = [
        choice._replace(split=choice.split._replace(request=choice.split.request.but(date=column))) for choice in found
    ]
    return with_date, [f"The serials rise best with the dates in {quoted(column)}."]
