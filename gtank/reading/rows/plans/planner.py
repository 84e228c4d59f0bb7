"""Choosing what to read from each table of one sample."""

from collections.abc import Sequence

from gtank.errors import DataError, UsageError, quoted
from gtank.reading import columns, roles
from gtank.reading.formats.typed.memory import TYPED
from gtank.reading.header import folded, serial_likeness
from gtank.reading.ledger import Ledger
from gtank.reading.rows.plans import dating, filters, ranks, shares, summaries
from gtank.reading.rows.plans.row_plan import RowPlan, Test
from gtank.reading.table import Table
from gtank.request.flags import Request


def _are_unlike(name: str, other: str) -> bool:
    return folded(name) != folded(other) and not (serial_likeness(name) and serial_likeness(other))


class Planner:
    """Plans each table, and keeps the column of serials the same in all."""

    def __init__(self, request: Request, ledger: Ledger) -> None:
        self.request = request
        self.conditions = [filters.condition(text) for text in request.where]
        self.dates = dating.Dates(request, ledger) if request.takes("date") else None
        self.labels = shares.Labels()
        self.date_column: str | None = None
        # The first source that names its column of serials, and that name.
        self._first_column: tuple[str, str] | None = None

    def plan(self, table: Table, undated: bool = False) -> RowPlan:
        """An `undated` plan leaves the dates of a timeline aside."""
        request, wanted = self.request, None if table.source == TYPED else self.request.column
        by = [columns.asked_for(table, name, "--by") for name in request.by]
        if self.dates and not undated:
            plan = self._dated_plan(table, self.dates, wanted, RowPlan(0, by))
            return plan._replace(tests=self._tests(table, None if self.dates.pattern else plan.fields[0].column))
        tests = self._tests(table, None)
        if request.share:
            fields = self.labels.fields(table, request.share)
            taken = [field.column for field in fields]
            if (column := self._serial_column(table, wanted, taken, bold=request.auto)) in taken:
                raise UsageError("--share names the column of serials. Name the column of the variants.")
            return RowPlan(column, by, tests, fields)
        if summary := summaries.find(table, wanted):
            return RowPlan(summary.highest, by, tests, summary=summary)
        if (serial := ranks.value_column(table, wanted, request.n is not None)) is not None:
            return RowPlan(serial, by, tests, ranks.fields(table, request.thousands, bool(by)))
        return RowPlan(self._serial_column(table, wanted, by, bold=request.auto), by, tests)

    def _tests(self, table: Table, date_column: int | None) -> list[Test]:
        tests = []
        for condition in self.conditions:
            column = columns.asked_for(table, condition.column, "--where")
            known = columns.values_in(table, column)
            of_dates = column == date_column or roles.holds_dates(columns.name_of(table, column), known)
            tests.append(filters.row_test(condition, column, known, self.request, of_dates))
        return tests

    def _serial_column(self, table: Table, wanted: str | None, taken: Sequence[int], bold: bool) -> int:
        """The column of serials, which must be that of the tables before."""
        before, names = self._first_column, table.names
        if before and names and wanted is None and (same := columns.called(table, before[1])) is not None:
            return same
        column = columns.choose(table, self.request.but(column=wanted), [*taken, *table.constants], bold)
        name = columns.name_of(table, column)
        if before and name and _are_unlike(name, before[1]):
            asked = wanted is not None and columns.called(table, before[1]) is None
            if not asked:
                raise DataError(
                    f"{before[0]} has its serials in the column {quoted(before[1])}, but {table.source.name} would "
                    f"give {quoted(name)}. Name the column alike in both, or choose it with --column."
                )
        self._first_column = before or ((table.source.name, name) if name else None)
        return column

    def _dated_plan(self, table: Table, dates: dating.Dates, wanted: str | None, plan: RowPlan) -> RowPlan:
        if dates.pattern:
            serial = self._serial_column(table, wanted, plan.by, bold=True)
            fields = dates.fields(table, serial)
        else:
            date = dates.column(table, [] if wanted is None else [columns.asked_for(table, wanted, "--column")])
            fields = dates.fields(table, date)
            serial = self._serial_column(table, wanted, [*plan.by, *(field.column for field in fields)], bold=True)
            self.date_column = ", ".join(columns.label(table, field.column) for field in fields)
            if serial == date:
                raise UsageError("--date names the column of serials. For a date within the serial, use --pattern.")
        return plan._replace(serial=serial, fields=fields)
