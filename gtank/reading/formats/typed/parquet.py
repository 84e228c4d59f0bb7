"""Parquet files. Only the columns that are needed are unpacked, a batch at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from gtank.errors import DataError
from gtank.reading.formats.content import Content, Opening
from gtank.reading.formats.typed import columnar
from gtank.reading.ledger import Source
from gtank.reading.table import Table

# A file is read where it lies, but a pipe must be held.
MAX_PIPED_BYTES = 2**31
MAX_ROWS = 10**8
MAX_UNPACKED_COLUMN = 2**31


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except DataError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        raise DataError(f"{name} is a damaged or encrypted Parquet file. Download or export it again.") from None


def _arrays(file: Any, index: int, rows: int, name: str) -> Iterator[Any]:
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    if any(group.column(index).total_uncompressed_size > MAX_UNPACKED_COLUMN for group in groups):
        raise DataError(f"A column of {name} unpacks to over 2 GiB in one row group. Export a summary instead.")
    for group in range(file.num_row_groups):
        for batch in file.iter_batches(rows, [group], [file.schema.column(index).path], use_threads=False):
            values = batch.column(0)
            while hasattr(values.type, "get_field_index"):  # a struct, of which only this field was read
                values = values.flatten()[0]
            yield values


def read(content: Content, opening: Opening) -> Table:
    name = content.name
    columnar.require_arrow(f"{name} is a Parquet file, which")
    import pyarrow.parquet

    held = content.path or pyarrow.py_buffer(content.whole(MAX_PIPED_BYTES, "Parquet in a pipe"))

    def opened() -> Any:
        return pyarrow.parquet.ParquetFile(pyarrow.OSFile(held) if content.path else pyarrow.BufferReader(held))

    def fetch(columns: Sequence[int], rows: int) -> Iterator[Sequence[Any]]:
        with _guarded(name):
            file = opened()
            yield from zip(*(_arrays(file, column, rows, name) for column in columns), strict=True)

    with _guarded(name):
        file = opened()
        names, length = [column.path for column in file.schema], file.metadata.num_rows
    if length > MAX_ROWS:
        raise DataError(f"{name} has over {MAX_ROWS:,} rows. Pass it to gtank.estimate_from as a lazy frame instead.")
    return columnar.table_of(Source(name, "row"), names, length, fetch)
