"""Lists, arrays and data frames. Neither pandas nor polars is imported: their own methods are enough."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from gtank.errors import UsageError
from gtank.reading.formats.content import Opening
from gtank.reading.ledger import Source
from gtank.reading.table import Table, from_columns, one_column
from gtank.reading.values.cells import stored_text

TYPED = Source("the command line", "serial")
_TABLE_NAME = re.compile(r"\.(?:[ct]sv|txt|xlsx?|ods|jsonl?|parquet|gz|zip)$", re.IGNORECASE)


class Typed(NamedTuple):
    """Serials that were typed in place of a file."""

    texts: list[str]


class TypedSummary(NamedTuple):
    """--n, --min and --max."""

    n: int
    min: object
    max: object


def _values(column: Any) -> list[Any]:
    if str(getattr(column, "dtype", "")).lower() in ("float16", "float32"):
        # As Python floats these would show digits that they never held.
        return list(column.to_numpy() if hasattr(column, "to_numpy") else column)
    if hasattr(column, "to_pylist"):
        return list(column.to_pylist())
    dated = str(getattr(column, "dtype", "")).startswith("datetime64")
    return list(column.tolist() if hasattr(column, "tolist") and not dated else column)


def _columns(given: Any) -> tuple[list[Any], Callable[[int], Any]] | None:
    """The names of a frame's columns, and a way to get one by its number."""
    if isinstance(given, Mapping):
        return list(given), list(given.values()).__getitem__
    if hasattr(given, "column_names"):
        return given.column_names, given.column
    if hasattr(type(given), "collect_schema"):
        names = list(given.collect_schema())
        return names, lambda i: given.lazy().select(names[i]).collect().to_series()
    if hasattr(type(given), "iloc") and given.ndim == 2:
        # A named index is data, as after groupby or set_index.
        frame = given.reset_index(allow_duplicates=True) if any(given.index.names) else given
        return list(frame.columns), lambda i: frame.iloc[:, i]
    return None


def read(given: Any, opening: Opening) -> Table:
    if isinstance(given, Typed):
        return one_column(TYPED, ((number, [text]) for number, text in enumerate(given.texts, 1)))
    if isinstance(given, TypedSummary):
        return from_columns(TYPED, list(given._fields), lambda column: [given[column]])
    if columns := _columns(given):
        names, column = columns
        return from_columns(Source("the data frame", "row"), [str(n) for n in names], lambda i: _values(column(i)))
    if not isinstance(given, Iterable) or isinstance(given, bytes) or getattr(given, "ndim", 1) != 1:
        raise UsageError(f"A source is a path, a stream, a list or a data frame, not this {type(given).__name__}.")
    items = _values(given)
    if any(isinstance(item, os.PathLike) or (isinstance(item, str) and _TABLE_NAME.search(item)) for item in items[:9]):
        raise UsageError("A list holds serials, and this one names files. Pass each as its own argument: *paths.")
    if any(isinstance(item, list | tuple | Mapping) for item in items[:9]):
        raise UsageError("A list holds one serial per item. Pass rows as a data frame, or as a dict of columns.")
    return one_column(Source("the list", "item"), ((n, [stored_text(item)]) for n, item in enumerate(items, 1)))
