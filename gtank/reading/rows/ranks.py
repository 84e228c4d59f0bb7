"""Tables of order statistics: the columns rank and value, and perhaps n and sim."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from gtank.arguments import MAX_DIGITS
from gtank.errors import DataError, listed
from gtank.reading import columns
from gtank.reading.header import folded, serial_likeness
from gtank.reading.ledger import BadCell, Cell
from gtank.reading.rows.counter import Collected
from gtank.reading.table import Table
from gtank.reading.values import cells


class Tag(NamedTuple):
    """A serial's place in the input, and what a table of order statistics says about it."""

    order: int
    rank: int = 0
    n: int | None = None


def value_column(table: Table, wanted: str | None, n_given: bool) -> int | None:
    """The column value of order statistics. None if another column is asked for, or is plainly the serial."""
    if not {"rank", "value"} <= set(map(folded, table.names or [])):
        return None
    value = columns.called(table, "value")
    if wanted is not None:
        return value if columns.asked_for(table, wanted, "--column") == value else None
    sized = n_given or columns.called(table, "n") is not None
    return value if sized or not any(map(serial_likeness, table.names or [])) else None


class RankColumns:
    """Reads what each row says beside its value. Unless the rows are `grouped`, they must be one simulation."""

    def __init__(self, table: Table, thousands: str | None, grouped: bool) -> None:
        self.source, self.thousands = table.source, thousands
        self.rank, self.size = columns.asked_for(table, "rank", "--column"), columns.called(table, "n")
        self.sim = None if grouped else columns.called(table, "sim")
        self.sims: set[str] = set()

    def tag(self, order: int, line: int, row: Sequence[str]) -> Tag:
        if self.sim is not None:
            self.sims.add(row[self.sim].strip())
            if len(self.sims) > 1:
                raise DataError(f"{self.source.at(line)}: a second simulation begins. Add --by sim to estimate each.")
        size = "" if self.size is None else row[self.size]
        n = None if cells.is_blank(size) else self._count(line, size, "sample size")
        return Tag(order, self._count(line, row[self.rank], "rank"), n)

    def _count(self, line: int, text: str, what: str) -> int:
        with suppress(BadCell):
            number = cells.whole_digits(cells.cleaned(text), self.thousands)
            if number and number[1] != "open" and len(number[0]) <= MAX_DIGITS:
                return int(number[0])
        raise DataError(
            f"The {what} {Cell(self.source, line, text)} is not plainly a whole number. "
            "Write it in digits alone, or choose another column with --column."
        )


def in_input_order(found: Collected) -> dict[str, list[Tag]]:
    """Sort each series' serials back into the order in which they were read, and return their tags."""
    tags = {}
    for name, values in found.values.items():
        pairs = sorted(zip(found.tags[name], values, strict=True))
        tags[name], found.values[name] = [tag for tag, _ in pairs], [value for _, value in pairs]
    return tags


def sample_sizes(tags: dict[str, list[Tag]]) -> dict[str, int]:
    """The n of each series that states one."""
    sizes = {}
    for name, series in tags.items():
        if len(stated := {tag.n for tag in series if tag.n is not None}) > 1:
            raise DataError(
                f"The column n gives several sample sizes, {listed([str(n) for n in sorted(stated)])}. "
                "Correct it, or separate the samples with --by."
            ).within(name)
        if stated:
            sizes[name] = stated.pop()
    return sizes
