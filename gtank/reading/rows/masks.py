"""Serials whose last digits are hidden. Each cell is its own unit, somewhere in its range.

The readers store such a serial with zeros. The functions here give every masked cell a number of its own.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, MutableSequence, Sequence
from itertools import count, groupby
from random import Random

from gtank.errors import DataError, quoted
from gtank.reading.observations import Observations
from gtank.request.flags import Request

# Takes the rank of a cell in its series, and the ranks of the lowest and the highest serial that are not dropped.
# It returns where in its range the cell lies, from 0 to 1.
Placing = Callable[[int, int, int], float]


def likely(seen: Observations, request: Request) -> MutableSequence[int]:
    """The serials that decide an estimate lie in the middle of their ranges.

    The others are scattered by a fixed seed, so that the checks find no pattern in them.
    """
    random = Random(0)
    return _placed(seen, request, lambda rank, lowest, highest: 0.5 if rank in (lowest, highest) else random.random())


def extremes(seen: Observations, request: Request) -> Iterator[MutableSequence[int]]:
    """The serials at their lowest, their highest, furthest apart and closest together."""
    yield _placed(seen, request, lambda rank, lowest, highest: 0)
    yield _placed(seen, request, lambda rank, lowest, highest: 1)
    yield _placed(seen, request, lambda rank, lowest, highest: 1 if 2 * rank > lowest + highest else 0)
    yield _placed(seen, request, lambda rank, lowest, highest: 0 if 2 * rank > lowest + highest else 1)


def in_order_of_dates(seen: Observations, request: Request) -> MutableSequence[int]:
    """The cells of a range spread evenly over it, the earliest lowest."""
    return _placed(seen, request, None)


def _placed(seen: Observations, request: Request, placing: Placing | None) -> MutableSequence[int]:
    if seen.masked is None:
        return seen.serial
    serials, masked = list(seen.serial), seen.masked

    def numbers_of(row: int) -> range:
        numbers = range(seen.serial[row], seen.serial[row] + 10 ** masked[row])
        return range(request.start, numbers.stop) if request.start and request.start in numbers else numbers

    for rows in seen.by_series(list(range(len(serials)))).values():
        exact = sorted({serials[row] for row in rows if not masked[row]})
        units = [*{serials[row]: row for row in rows if not masked[row]}.values(), *filter(masked.__getitem__, rows)]
        if seen.date:
            units.sort(key=seen.date.stop.__getitem__)
        units.sort(key=lambda row: numbers_of(row).start + numbers_of(row).stop)
        ends, taken = (request.drop_bottom, len(units) - 1 - request.drop_top), set(exact)
        for numbers, alike in groupby(enumerate(units), lambda ranked: numbers_of(ranked[1])):
            ranks, cells = zip(*alike, strict=True)
            if masked[cells[0]]:
                _require_own_units(seen, numbers, cells, exact)
                evenly = [(index + 0.5) / len(cells) for index in range(len(cells))]
                shares = [placing(rank, *ends) for rank in ranks] if placing else evenly
                for row, serial in zip(cells, _within(numbers, ranks, shares, ends), strict=True):
                    # Ranges of two sizes may overlap.
                    serials[row] = next(free for free in count(serial, -1) if free not in taken)
                    taken.add(serials[row])
    return serials


def _within(numbers: range, ranks: Sequence[int], shares: Sequence[float], ends: tuple[int, int]) -> list[int]:
    """Different numbers of a range, at rising shares of it. None passes one of the `ends` that is among them."""
    fixed = dict(zip(ranks, shares, strict=True))
    low, high = sorted([fixed.get(ends[0], 0), fixed.get(ends[1], 1)])

    def confined(rank: int, share: float) -> float:
        if rank < ends[0]:
            return share * low
        if rank > ends[1]:
            return high + share * (1 - high)
        return share if rank in ends else low + share * (high - low)

    spare = numbers.stop - numbers.start - len(ranks)
    ordered = sorted(map(confined, ranks, shares))
    return [numbers.start + index + min(spare, int(share * (spare + 1))) for index, share in enumerate(ordered)]


def _require_own_units(seen: Observations, numbers: range, rows: Sequence[int], exact: Sequence[int]) -> None:
    if bisect_left(exact, numbers.start) < bisect_left(exact, numbers.stop) or len(rows) > numbers.stop - numbers.start:
        place = f"{seen.place(rows[0])}: " if seen.place(rows[0]) else ""
        raise DataError(
            f"{place}{quoted(seen.written(rows[0]))} may be the same unit as another serial in its range. "
            "Write out its digits, or leave it out with --exclude."
        )
