"""A table whose columns are fetched apart, as Arrow arrays. Only those that are needed are ever touched."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias

from gtank.errors import DataError
from gtank.reading.ledger import Ledger, Row, Source
from gtank.reading.table import HEAD_ROWS, Table

# Takes some columns and a number of rows, and yields an array for each column, for about so many rows at a time.
Fetch: TypeAlias = Callable[[Sequence[int], int], Iterator[Sequence[Any]]]

# So many rows stay within the processor's cache.
BATCH_ROWS = 2**17


def require_arrow(what: str) -> None:
    try:
        import pyarrow  # noqa: F401
    except ImportError:
        raise DataError(f"{what} needs pyarrow. Install it with: pip install pyarrow") from None


def table_of(source: Source, names: list[str], length: int, fetch: Fetch) -> Table:
    from gtank.reading.formats.typed import arrow

    @cache
    def first_cells(column: int) -> list[str]:
        arrays = next(fetch([column], HEAD_ROWS), None)
        return arrow.texts(arrays[0][:HEAD_ROWS]) if arrays else []

    def again(ledger: Ledger, most: int | None) -> Table:
        needed: set[int] = set()

        def batches() -> Iterator[arrow.TypedBatch]:
            columns = sorted(column for column in needed if column < len(names)) or [0]
            first = 1
            for arrays in fetch(columns, BATCH_ROWS):
                if size := len(arrays[0]):
                    yield arrow.TypedBatch(dict(zip(columns, arrays, strict=True)), len(names), first)
                    first += size

        def rows() -> Iterator[Row]:
            for batch in batches():
                yield from batch.sliced(0, None, length // most + 1 if most else 1).rows()

        table = Table(source, names, len(names), [], rows(), first_cells=first_cells, needed=needed)
        return table._replace(again=again, batches=batches)

    return again(Ledger(), None)
