"""A block's ISO dates, all at once."""

import re

import numpy as np
from numpy.typing import NDArray

from gtank.reading.formats.batch import DateColumn
from gtank.reading.formats.text_columns import TextColumn, classes

_FORM = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?", re.ASCII)


def _layout(text: str) -> tuple[bool, bool, bool]:
    """Whether a cell is an ISO date, has a time, and has seconds."""
    match = _FORM.fullmatch(text)
    return (True, bool(match[1]), bool(match[2])) if match else (False, False, False)


def read_iso(cells: TextColumn) -> DateColumn:
    starts = cells.starts
    leaders, numbers = classes(cells.keys(digits_alike=True))
    layouts = np.array([_layout(cells.text(row)) for row in leaders[:1000]] + [_layout("")])
    fits, timed, exact = layouts.take(numbers, axis=0, mode="clip").T

    def pair(positions: NDArray[np.intp]) -> NDArray[np.int64]:
        tens, units = (cells.within.bytes.take(positions + i, mode="clip").astype(np.int64) for i in (0, 1))
        return 10 * tens + units - 11 * ord("0")

    year, month, day = 100 * pair(starts) + pair(starts + 2), pair(starts + 5), pair(starts + 8)
    valid = (fits == 1) & (year >= 1000) & (year < 3000) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0)
    # The first day of each month in their range, and of the one after.
    firsts = np.arange(months.min(), months.max() + 2).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    days = firsts.take(months - months.min()) + day - 1
    valid &= days < firsts.take(months - months.min() + 1)
    seconds = days * 86_400
    if timed.any():
        hour, minute, second = timed * pair(starts + 11), timed * pair(starts + 14), exact * pair(starts + 17)
        valid &= (hour < 24) & (minute < 60) & (second < 60)
        seconds += (60 * hour + minute) * 60 + second
    return DateColumn(seconds, 1 - timed, valid)
