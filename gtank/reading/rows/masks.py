"""Serials whose last digits are hidden. Each cell is its own unit, somewhere in its range."""

from bisect import bisect_left
from collections.abc import MutableSequence, Sequence
from itertools import count
from random import Random

from gtank.errors import DataError, quoted
from gtank.reading.observations import Observations


def middles(seen: Observations) -> MutableSequence[int]:
    return placed(seen, 0.5, 0.5)


def placed(seen: Observations, bottom: float, top: float) -> MutableSequence[int]:
    """The serials, with a different number for each masked cell.

    The lowest and the highest of a series, which decide its estimate, lie at these shares of their ranges. The others
    are scattered by a fixed seed, so that the checks find no pattern in them.
    """
    if seen.masked is None:
        return seen.serial
    serials, random = list(seen.serial), Random(0)
    for rows in seen.by_series(list(range(len(serials)))).values():
        ranges: dict[range, list[int]] = {}
        for row in rows:
            ranges.setdefault(range(serials[row], serials[row] + 10 ** seen.masked[row]), []).append(row)
        exact = sorted(numbers.start for numbers in ranges if numbers.stop - numbers.start == 1)
        ordered, taken = sorted(ranges, key=lambda numbers: numbers.start + numbers.stop), set(exact)
        for numbers in (numbers for numbers in ordered if numbers.stop - numbers.start > 1):
            _require_own_units(seen, numbers, ranges[numbers], exact)
            shares = bottom if numbers == ordered[0] else None, top if numbers == ordered[-1] else None
            for row, serial in zip(
                ranges[numbers], _within(numbers, len(ranges[numbers]), *shares, random), strict=True
            ):
                # Ranges of two sizes may overlap.
                serials[row] = next(free for free in count(serial, -1) if free not in taken)
                taken.add(serials[row])
    return serials


def _require_own_units(seen: Observations, numbers: range, rows: Sequence[int], exact: Sequence[int]) -> None:
    if bisect_left(exact, numbers.start) < bisect_left(exact, numbers.stop) or len(rows) > numbers.stop - numbers.start:
        place = f"{seen.place(rows[0])}: " if seen.place(rows[0]) else ""
        raise DataError(
            f"{place}{quoted(seen.written(rows[0]))} may be the same unit as another serial in its range. "
            "Write out its digits, or leave it out with --exclude."
        )


def _within(numbers: range, wanted: int, bottom: float | None, top: float | None, random: Random) -> list[int]:
    """Different numbers of a range. The first and the last lie at given shares of it, as far as there is room."""
    low, high, size = numbers.start, numbers.stop - 1, numbers.stop - numbers.start
    chosen = set()
    if top is not None:
        chosen.add(high := max(min(low + int(top * size), high), low + wanted - 1))
    if bottom is not None and len(chosen) < wanted:
        chosen.add(low := min(low + int(bottom * size), high - wanted + 1))
    while len(chosen) < wanted:
        chosen.add(random.randint(low, high))
    return sorted(chosen)
