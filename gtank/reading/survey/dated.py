"""A date within a code, such as the year in 1967-065 or the month in 2506.17298."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from gtank.reading.ledger import BadCell
from gtank.reading.survey import patterns
from gtank.reading.survey.patterns import Piece
from gtank.reading.survey.splits import Split, by_pieces
from gtank.reading.values import dates
from gtank.request.flags import Request
from gtank.request.kinds import compiled

# The digits of each part of a date, likeliest first. A day without a month is the day of the year.
_FORMS = (
    {"year": 4, "month": 2, "day": 2},
    {"year": 2, "month": 2, "day": 2},
    {"year": 4, "month": 2},
    {"year": 4, "day": 3},
    {"year": 4},
    {"year": 2, "month": 2},
    {"year": 2, "week": 2},
    {"year": 2, "day": 3},
    {"year": 2},
)
_BY_CHANCE = 0.001
_MOST, _EARLIEST_YEAR, _SHORTEST_COUNTER = 0.98, 1850, 2


class InnerDate(NamedTuple):
    """The fields that spell a date, each with its expression in a pattern, and the finest part of that date."""

    groups: dict[Piece, str]
    unit: str


def _spell(form: dict[str, int], texts: Sequence[str]) -> bool:
    """Whether nearly all of some strings of digits are past dates of this form."""
    pattern = re.compile("".join(f"(?P<{part}>[0-9]{{{width}}})" for part, width in form.items()))
    earliest, latest = dates.calendar(_EARLIEST_YEAR).start, dates.calendar(datetime.now(UTC).year + 1).stop

    def is_date(text: str) -> bool:
        try:
            match = pattern.fullmatch(text)
            return match is not None and earliest <= dates.from_groups(match.groupdict(), None).start < latest
        except BadCell:
            return False

    return sum(map(is_date, texts)) >= _MOST * len(texts)


def inner_date(split: Split, texts: Sequence[str]) -> InnerDate | None:
    """The finest date that the first neighbouring fields of a split spell."""
    rows = [row.labels for row in map(split.parse, texts) if row]
    for first in range(len(split.fields) if split.pieces else 0):
        for stop in range(min(len(split.fields), first + 3), first, -1):
            widths = [
                max({len(row[i]) for row in rows}, key=[len(row[i]) for row in rows].count) for i in range(first, stop)
            ]
            joined = ["".join(row[first:stop]) for row in rows]
            for form in _FORMS:
                if (groups := _divided(form, widths)) and _spell(form, joined):
                    return InnerDate(dict(zip(split.fields[first:stop], groups, strict=True)), [*form][-1])
    return None


def _divided(form: dict[str, int], widths: Sequence[int]) -> list[str] | None:
    """The groups of a form, divided among fields of these widths, or None if a part would lie across two."""
    parts, found = list(form.items()), []
    for width in widths:
        found.append("")
        while width > 0 and parts:
            part, digits = parts.pop(0)
            found[-1] += rf"(?P<{part}>\d{{{digits}}})"
            width -= digits
        if width or not found[-1]:
            return None
    return None if parts else found


def with_inner_date(split: Split, series: Collection[Piece], date: InnerDate) -> Request:
    """The request that reads the date from the code. A counter of its own for each date is one that resets."""
    others = [field for field in series if field not in date.groups]
    request = split.request.but(pattern=compiled(patterns.pattern(split.pieces, others, date.groups), "--pattern"))
    resets = any(field in series for field in date.groups) and not request.given & {"resets", "wraps"}
    return request.but(resets=date.unit) if resets else request


def leading_date(texts: Sequence[str], request: Request) -> Split | None:
    """The split that cuts a date off the front of a number, as in 202101050042."""
    numbers = [match[0] for text in texts if (match := re.search(r"\d+", text))]
    for form in _FORMS:
        width = sum(form.values())
        fronts = [number[:width] if len(number) >= width + _SHORTEST_COUNTER else "" for number in numbers]
        # Any counter begins with digits that could be a year. It takes a rest that never fills its block to show one.
        fullest = max((float(f"0.{number[width:]}") for number in numbers), default=1.0)
        if (width >= 6 or fullest ** len(numbers) < _BY_CHANCE) and numbers and _spell(form, fronts):
            pieces = [Piece(r"\D*"), Piece(rf"\d{{{width}}}", "date in front", 0.9), Piece(r"\d+", is_counter=True)]
            return by_pieces(pieces, texts, request, "after the date", 1.0)
    return None
