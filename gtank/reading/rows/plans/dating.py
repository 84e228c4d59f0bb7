"""The date beside each serial, or within it. A column has one order of day and month, which all its cells decide."""

from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime
from typing import Any

from gtank.errors import DataError, UsageError, listed, quoted
from gtank.reading import columns, kinds
from gtank.reading.header import serial_likeness
from gtank.reading.ledger import BadCell, Cell, Ledger
from gtank.reading.observations import Stretches
from gtank.reading.rows.plans.plan import Field
from gtank.reading.table import Table
from gtank.reading.values import cells, dates
from gtank.request.flags import Request

_ORDERS = ("", "dmy", "mdy", dates.EITHER)
# A date is stored as one integer: its start, then its length in days, then its order.
_PER_DAY = len(_ORDERS)
_PER_SECOND = 512 * _PER_DAY
_REMEMBERED = 2**16


def _packed(stretch: dates.Stretch) -> int:
    days = (stretch.stop - stretch.start) // dates.DAY
    return stretch.start * _PER_SECOND + days * _PER_DAY + _ORDERS.index(stretch.order)


def candidates(table: Table, taken: Collection[int], form: str | None = None, bare: bool = False) -> list[int]:
    """The columns that hold dates."""
    free = (c for c in range(table.width) if c not in taken and not serial_likeness(columns.name_of(table, c)))
    return [c for c in free if kinds.holds_dates(columns.name_of(table, c), columns.values_in(table, c), form, bare)]


class Dates:
    """`wanted` is the user's column, and `pattern` may date a serial by its groups."""

    def __init__(self, request: Request, ledger: Ledger) -> None:
        wanted, form, pattern = request.date, request.date_format, request.pattern
        ledger.noun = "usable serial or date"
        self.wanted, self._form, self._ledger = wanted, form, ledger
        groups = set(dates.GROUPS) & set(pattern.groupindex if pattern and wanted is None else ())
        if groups and "year" not in groups:
            raise UsageError("A --pattern that dates a serial needs the group year. Add it, or give --date.")
        self.pattern = pattern if groups else None
        self.latest = dates.seconds(datetime.now(UTC)) + dates.FAR_AHEAD
        self._known: dict[str, int] = {}
        self._either: dict[int, str] = {}

    def column(self, table: Table, taken: Collection[int]) -> int:
        if self.wanted is not None:
            return columns.asked_for(table, self.wanted, "--date")
        found = candidates(table, taken, self._form) or candidates(table, taken, self._form, bare=True)
        if len(found) == 1 and table.width > 1:
            return found[0]
        if len(found) > 1:
            names = listed([quoted(columns.label(table, column)) for column in found], 20)
            raise DataError(f"{table.source.name}: several columns hold dates: {names}. Choose one with --date.")
        raise DataError(
            f"{table.source.name} has no column of dates beside the serials. Name one with --date and give its "
            "--date-format, mark a date within the serial with --pattern, or use gtank estimate."
        )

    def field(self, column: int) -> Field:
        return Field(
            "date",
            column,
            self.parse,
            self._refuse,
            None if self.pattern or self._form not in (None, *dates.ORDERS) else self._in_bulk,
        )

    def parse(self, text: str) -> int:
        if (code := self._known.get(text)) is not None:
            return code
        if self.pattern is None:
            stretch = dates.parse(text, self._form)
        elif match := self.pattern.search(cells.cleaned(text)):
            stretch = dates.from_groups(match.groupdict())
        else:
            raise BadCell("does not match --pattern")
        if stretch.start > self.latest:
            raise BadCell("is a date in the far future")
        code = _packed(stretch)
        if stretch.order == dates.EITHER:
            self._either.setdefault(code, text)
        if len(self._known) < _REMEMBERED:
            self._known[text] = code
        return code

    def _in_bulk(self, block: Any, column: int) -> tuple[Any, Any]:
        from gtank.reading.rows.plans.iso import read_iso

        start, days, valid = read_iso(block, column)
        return start * _PER_SECOND + days * _PER_DAY, valid & (start <= self.latest)

    def _refuse(self, cell: Cell, error: BadCell) -> None:
        if cells.is_blank(cell.text) or cell.text.strip() == "NaT":
            self._ledger.undated += 1
            self._ledger.note("Left out a row without a date", cell)
        else:
            self._ledger.reject(cell, str(error))

    def settled(self, stored: Sequence[int], place: Callable[[int], str | None]) -> Stretches:
        """When each date starts and stops, once the whole column has shown its order."""
        import numpy as np

        codes = np.asarray(stored, dtype=np.int64)
        shown = {order: np.flatnonzero(codes % _PER_DAY == _ORDERS.index(order)) for order in _ORDERS[1:]}
        if len(shown["dmy"]) and len(shown["mdy"]):
            raise DataError(
                f"The date at {place(shown['dmy'][0])} has its day first, but that at {place(shown['mdy'][0])} its "
                "month. Write them alike, or add --date-format dmy or mdy with --skip-bad."
            )
        if len(either := shown[dates.EITHER]) and not len(shown["dmy"]):
            if not len(shown["mdy"]):
                raise DataError(
                    f"{place(either[0])}: {quoted(self._either[codes[either[0]]].strip())} may have its day or its "
                    "month first, and no other date tells. Add --date-format dmy or --date-format mdy."
                )
            swapped = {code: _packed(dates.parse(text, "mdy")) for code, text in self._either.items()}
            codes = codes.copy()
            codes[either] = [swapped[code] for code in codes[either].tolist()]
        start = (codes // _PER_SECOND).astype(np.float64)
        return Stretches(start, start + np.maximum(1, codes % _PER_SECOND // _PER_DAY * dates.DAY))
