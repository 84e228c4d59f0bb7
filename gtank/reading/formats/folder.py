"""A folder as one sample, as Spark, DuckDB and polars write it: part files, in folders named key=value."""

import os
from collections.abc import Callable, Iterator
from urllib.parse import unquote

from gtank.errors import DataError, listed, one_line, quoted
from gtank.reading.header import folded
from gtank.reading.ledger import Ledger
from gtank.reading.table import Table

MAX_PARTS = 100_000
_NULLS = ("__HIVE_DEFAULT_PARTITION__", "NULL")


def _parts(folder: str, keys: dict[str, str], above: tuple[str, ...] = ()) -> Iterator[tuple[str, dict[str, str]]]:
    """Each data file, and the columns that the names of its folders give it."""
    if (real := os.path.realpath(folder)) in above:
        raise DataError(f"{one_line(folder)} is a link to a folder that holds it. Remove the link.")
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise DataError(f"Cannot read {one_line(folder)}: {error.strerror}. Name a folder that you may read.") from None
    for entry in (entry for entry in entries if entry.name[0] not in "._"):
        if entry.is_dir():
            key, is_named, value = map(unquote, entry.name.partition("="))
            more = {key: "" if value in _NULLS else value} if is_named else {}
            yield from _parts(entry.path, keys | more, (*above, real))
        else:
            yield entry.path, keys


def _with_constants(table: Table, keys: dict[str, str]) -> Table:
    """The table with a column for each key that it lacks."""
    names = table.names or [""] * table.width
    if not (new := {key: value for key, value in keys.items() if folded(key) not in map(folded, names)}):
        return table
    values, first_cells, again = list(new.values()), table.first_cells, table.again
    constants = dict(enumerate(values, table.width))

    def cells_of(column: int) -> list[str]:
        return [constants[column]] if column in constants or not first_cells else first_cells(column)

    def afresh(ledger: Ledger, most: int | None) -> Table:
        assert again
        return _with_constants(again(ledger, most), keys)

    return table._replace(
        names=[*names, *new],
        width=table.width + len(new),
        head=[(number, [*row, *[""] * table.width][: table.width] + values) for number, row in table.head],
        rows=((number, row + values) for number, row in table.rows),
        first_cells=cells_of if first_cells else None,
        again=afresh if again else None,
        constants=constants,
    )


def _columns(table: Table) -> list[str]:
    return sorted(map(folded, table.names or [""] * table.width))


def tables_in(folder: str, open_table: Callable[[str], Table], ledger: Ledger) -> Iterator[Table]:
    first, count = None, 0
    for count, (path, keys) in enumerate(_parts(folder, {}), 1):
        if count > MAX_PARTS:
            raise DataError(f"{one_line(folder)} has over {MAX_PARTS:,} files. Read it with an engine, such as DuckDB.")
        table = open_table(path)
        if path.endswith(".parquet") and not table.first_cells:
            raise DataError(f"{table.source.name} is empty or no Parquet file. Write the folder again.")
        if not (table.head or table.first_cells) and (first is None or table.names is None or len(table.names) == 1):
            # It has at most a header, so it cannot disagree in any way that matters.
            ledger.notice(f"{table.source.name} holds no serials.")
            continue
        table = _with_constants(table, keys)
        first = first or table
        if _columns(table) != _columns(first):
            ours, theirs = (listed([quoted(name) for name in _columns(each)], 10) for each in (table, first))
            raise DataError(
                f"{table.source.name} has the columns {ours}, but {first.source.name} has {theirs}. "
                "The files of a folder are one sample: make them agree, or name those that you want."
            )
        yield table
    if first is None:
        what = "rows" if count else "data files, apart from any that begin with . or _"
        raise DataError(f"The folder {one_line(folder)} has no {what}. Check that it was written in full.")
