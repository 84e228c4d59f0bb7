"""A first look at the sources, for --auto: which column holds the serials, and what stands beside them."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gtank.errors import DataError
from gtank.reading import columns, kinds
from gtank.reading.formats.containers import name_of
from gtank.reading.rows.plans.plan import label_of
from gtank.reading.rows.reader import Reader
from gtank.reading.table import Table
from gtank.reading.values import cells
from gtank.request.flags import Request

# A longer input is thinned evenly to between this many rows and twice as many.
_ROWS_KEPT = 15_000
_MOST_COLUMNS = 12


class Survey(NamedTuple):
    """Some cells of the serials' column. `given` labels their series, and `others` are columns that might."""

    texts: list[str]
    given: list[tuple[str, ...]]
    others: dict[str, list[str]]


class Replay:
    """Sources that can be read more than once. Streams, pipes and iterators are held in memory."""

    def __init__(self, sources: Iterable[Any]) -> None:
        self._held = [self._hold(source) for source in sources]

    @staticmethod
    def _hold(source: Any) -> tuple[Any, str | None]:
        if callable(getattr(source, "read", None)):
            return source.read(), name_of(source)
        if (
            isinstance(source, str | os.PathLike)
            and os.path.exists(source)
            and not (os.path.isfile(source) or os.path.isdir(source))
        ):
            with open(source, "rb") as pipe:
                return pipe.read(), name_of(source)
        return list(source) if isinstance(source, Iterator) else source, None

    def __iter__(self) -> Iterator[Any]:
        for content, name in self._held:
            if name is None:
                yield content
            else:
                stream: Any = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
                stream.name = name
                yield stream


def needed_column(sources: Replay, request: Request) -> str | None:
    """The column of serials, if it takes a bold choice to find it."""
    reader = Reader(request)
    table = reader.open(next(iter(sources)))
    try:
        reader.planner.plan(table)
    except DataError:
        return columns.label(table, reader.planner.plan(table, bold=True)[0].serial)
    return None


def _label_columns(table: Table, taken: Sequence[int]) -> list[int]:
    rest = (column for column in range(table.width) if column not in taken and columns.name_of(table, column))
    return [c for c in rest if not kinds.holds_money(columns.name_of(table, c), columns.values_in(table, c))][
        :_MOST_COLUMNS
    ]


def may_hold_series(sources: Replay, request: Request) -> bool:
    """Whether a column is named as if it held series."""
    return any(map(kinds.may_name_series, Reader(request).open(next(iter(sources))).names or ()))


def survey(sources: Replay, request: Request) -> Survey:
    reader, stride, count = Reader(request.but(skip_bad=True)), 1, 0
    kept: list[tuple[str, tuple[str, ...], dict[str, str]]] = []
    for given in sources:
        table = reader.open(given)
        plan, _ = reader.planner.plan(table)
        others = [] if plan.by else _label_columns(table, [plan.serial])
        table.need(plan.serial, *plan.by, *others, *(column for column, _ in plan.tests))
        for _, row in reader.rows(table, plan):
            if (
                (count := count + 1) % stride
                or cells.is_blank(text := row[plan.serial])
                or reader.exclusions.covers(text, [])
            ):
                continue
            labels = {columns.label(table, column): label_of(row[column]).casefold() for column in others}
            kept.append((cells.cleaned(text), tuple(label_of(row[column]).casefold() for column in plan.by), labels))
            if len(kept) == 2 * _ROWS_KEPT:
                kept, stride = kept[::2], 2 * stride
    names = [name for name in kept[0][2] if all(name in row[2] for row in kept)] if kept else []
    return Survey([r[0] for r in kept], [r[1] for r in kept], {name: [r[2][name] for r in kept] for name in names})
