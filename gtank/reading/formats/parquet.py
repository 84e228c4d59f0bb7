"""Parquet files. Only the columns that are needed are unpacked, a batch at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any

from gtank.errors import DataError
from gtank.reading.formats.content import Content, Opening
from gtank.reading.ledger import Row, Source
from gtank.reading.table import HEAD_ROWS, Table
from gtank.reading.values.cells import stored_text

MAX_PARQUET_BYTES = 2**31
MAX_ROWS = 10**8
MAX_UNPACKED_COLUMN = 2**31
_BATCH = 2**14


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except DataError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        raise DataError(f"{name} is a damaged or encrypted Parquet file. Download or export it again.") from None


def _texts(values: Any) -> list[str]:
    import pyarrow
    from pyarrow import types

    if types.is_floating(values.type):
        return [stored_text(value) for value in values.to_numpy(zero_copy_only=False)]
    if types.is_timestamp(values.type):
        values = values.cast(pyarrow.timestamp("s"), safe=False)  # in UTC
    if types.is_nested(values.type):
        return ["(a list)"] * len(values)
    return list(values.cast(pyarrow.string()).fill_null("").to_pylist())


def _column(file: Any, index: int, batch_size: int, name: str) -> Iterator[str]:
    with _guarded(name):
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        if any(group.column(index).total_uncompressed_size > MAX_UNPACKED_COLUMN for group in groups):
            raise DataError(f"A column of {name} unpacks to over 2 GiB in one row group. Export a summary instead.")
        for batch in file.iter_batches(batch_size, columns=[file.schema.column(index).path], use_threads=False):
            values = batch.column(0)
            while hasattr(values.type, "get_field_index"):  # a struct, of which only this field was read
                values = values.flatten()[0]
            yield from _texts(values)


def read(content: Content, opening: Opening) -> Table:
    name = content.name
    try:
        import pyarrow.parquet
    except ImportError:
        raise DataError(
            f"{name} is a Parquet file, which needs gtank's extra 'parquet'. "
            'Run pip install ".[parquet]" in a clone of gtank, or pip install pyarrow.'
        ) from None
    data = content.whole(MAX_PARQUET_BYTES, "Parquet")
    with _guarded(name):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
    if file.metadata.num_rows > MAX_ROWS:
        raise DataError(f"{name} has over {MAX_ROWS:,} rows. Count them elsewhere, and give a table of summaries.")
    names, needed = [column.path for column in file.schema], set[int]()

    @cache
    def first_cells(column: int) -> list[str]:
        return list(islice(_column(file, column, HEAD_ROWS, name), HEAD_ROWS))

    def rows() -> Iterator[Row]:
        columns = sorted(needed) or range(len(names))
        for number, texts in enumerate(zip(*(_column(file, c, _BATCH, name) for c in columns), strict=True), 1):
            row = [""] * len(names)
            for column, text in zip(columns, texts, strict=True):
                row[column] = text
            yield number, row

    return Table(Source(name, "row"), names, len(names), [], rows(), first_cells=first_cells, needed=needed)
