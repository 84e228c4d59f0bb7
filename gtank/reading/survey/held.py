"""Sources that are opened once and then held, so that several requests can be tried on their rows."""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from itertools import islice
from typing import Any, NamedTuple

from gtank.errors import DataError
from gtank.reading import columns, roles
from gtank.reading.ledger import Ledger, Row
from gtank.reading.observations import Observations
from gtank.reading.rows.plans.row_plan import RowPlan, label_of
from gtank.reading.rows.reader import Reader
from gtank.reading.table import Table
from gtank.reading.values import cells
from gtank.request.flags import Request

# A survey takes about so many rows, evenly from a longer input.
SURVEYED_ROWS = 20_000
_MOST_COLUMNS = 12


class Survey(NamedTuple):
    """Cells of the serials' column. `given` labels their series under --by, and `others` are the cells beside them."""

    texts: list[str]
    given: list[tuple[str, ...]]
    others: dict[str, list[str]]


class Held:
    def __init__(self, sources: Iterable[Any], request: Request) -> None:
        reader = Reader(request)
        self._tables: list[tuple[Table, list[Row]]] = []
        with reader.explaining():
            for table in reader.tables(sources, keep=True):
                if not table.again:
                    table.need(*range(table.width))
                self._tables.append((table, [] if table.again else list(table.rows)))
            if not request.skip_bad:
                reader.ledger.settle()
        self._ledger = reader.ledger

    @property
    def first(self) -> Table:
        """For its names and its first cells."""
        return self._tables[0][0]

    def _replayed(self, ledger: Ledger, most: int | None = None) -> Iterator[Table]:
        for table, rows in self._tables:
            if table.again:
                yield table.again(ledger, most)
            else:
                yield table._replace(
                    rows=islice(rows, 0, None, len(rows) // most + 1 if most else 1), lines=None, batches=None
                )

    def observe(self, request: Request) -> Observations:
        reader = Reader(request, ledger=deepcopy(self._ledger))
        return reader.observe(self._replayed(reader.ledger))

    def needed_column(self, request: Request) -> str | None:
        """The column of serials, if only a bold choice finds it."""
        try:
            Reader(request.without("auto")).planner.plan(self.first, undated=True)
        except DataError:
            return columns.label(self.first, Reader(request).planner.plan(self.first, undated=True).serial)
        return None

    def survey(self, request: Request) -> Survey:
        reader, found = Reader(request.but(skip_bad=True)), Survey([], [], {})
        for table in self._replayed(reader.ledger, max(1000, SURVEYED_ROWS // len(self._tables))):
            plan = reader.planner.plan(table, undated=True)
            others = {columns.label(table, column): column for column in _label_columns(table, plan)}
            table.need(*plan.columns, *others.values())
            rows = [row for _, row in reader.rows(table, plan) if not cells.is_blank(row[plan.serial])]
            if request.exclude:
                rows = [row for row in rows if not reader.exclusions.covers(row[plan.serial], plan.labels(row))]
            for name, column in others.items():
                found.others.setdefault(name, []).extend(label_of(row[column]) for row in rows)
            found.texts.extend(cells.cleaned(row[plan.serial]) for row in rows)
            found.given.extend(plan.labels(row) for row in rows)
        return found._replace(others={n: some for n, some in found.others.items() if len(some) == len(found.texts)})


def _label_columns(table: Table, plan: RowPlan) -> list[int]:
    named = (column for column in range(table.width) if column != plan.serial and columns.name_of(table, column))
    rest = (c for c in named if not roles.holds_money(columns.name_of(table, c), columns.values_in(table, c)))
    return list(islice(rest, _MOST_COLUMNS))
