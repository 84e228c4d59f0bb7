"""A table from the columns of a data frame that is held in memory."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from gtank.reading.formats.typed import columnar
from gtank.reading.formats.typed.memory import FRAME, values_of
from gtank.reading.table import Table, from_columns

# A shorter frame is read row by row, as a file is, and so needs no Arrow.
LONG = 20_000


def _as_arrow(series: Any) -> Any:
    import pyarrow

    try:
        return series.to_arrow()
    except (pyarrow.ArrowException, OverflowError, TypeError):
        # Python objects of several types
        from gtank.reading.values.cells import stored_text

        return pyarrow.array([*map(stored_text, series.to_list())], pyarrow.large_string())


def table_of(names: list[str], columns: Mapping[int, Any]) -> Table:
    """From some or all of the columns, as narwhals series."""
    length = len(next(iter(columns.values()), ()))
    if length < LONG or not find_spec("pyarrow"):
        return from_columns(
            FRAME, names, lambda i: values_of(columns[i].to_native()) if i in columns else [None] * length
        )

    def fetch(wanted: Sequence[int], rows: int) -> Iterator[Sequence[Any]]:
        import pyarrow

        for start in range(0, length, rows):
            size = min(rows, length - start)
            yield [_as_arrow(columns[i][start : start + size]) if i in columns else pyarrow.nulls(size) for i in wanted]

    return columnar.table_of(FRAME, names, length, fetch)
