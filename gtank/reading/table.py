"""Any input as a table: an optional header, and rows of text with their true numbers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from gtank.errors import DataError, UsageError, counted, quoted
from gtank.reading.formats.containers import Input, name_of, peeked, read_bytes
from gtank.reading.formats.text import layout, lists
from gtank.reading.formats.text.decoding import text_blocks
from gtank.reading.formats.text.delimited import NO_DELIMITER, Delimited
from gtank.reading.formats.text.lines import Lines, Row, is_content
from gtank.reading.header import Names, find_header, require_no_name
from gtank.reading.ledger import Cell, Ledger, Source
from gtank.reading.options import TableOptions
from gtank.reading.values import cells

HEAD_ROWS = 300
TOTALS_LABELS = ("total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt")
_TOTALS = re.compile(f" *(?:{'|'.join(TOTALS_LABELS)}) *:? *", re.IGNORECASE | re.ASCII)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Table(NamedTuple):
    """`rows` streams every data row, padded to `width`. `head` holds the first of them, to choose a column by.

    `delimiter` is set for delimited text, and `lines` where whole blocks of text could be read by position.
    """

    source: Source
    names: list[str] | None
    width: int
    head: list[Row]
    rows: Iterator[Row]
    lines: Lines | None = None
    delimiter: str = ""


def data_rows(table: Table, column: int, ledger: Ledger) -> Iterator[Row]:
    """The rows, apart from those labelled as totals. A sum would pass for the highest value, so it is a bad cell."""
    if column == 0:
        yield from table.rows
        return
    for number, row in table.rows:
        if not _TOTALS.fullmatch(row[0] or next(filter(None, row))):
            yield number, row
        elif not cells.is_blank(row[column]):
            ledger.reject(Cell(table.source, number, row[column]), "stands in a row labelled as a total")


def one_column(source: Source, rows: Iterable[Row]) -> Table:
    return Table(source, None, 1, [], iter(rows))


def open_table(given: Input, options: TableOptions, names: Names, ledger: Ledger, lists_allowed: bool = True) -> Table:
    name = name_of(given)
    start, chunks = peeked(read_bytes(given))
    if start.startswith(_WORKBOOK_MARKS):
        return _from_workbook(chunks, Source(name, "row"), options, names, ledger)
    source, lines = Source(name), Lines(text_blocks(chunks, options.encoding, name, ledger))
    if options.sheet is not None:
        ledger.notice(f"{name} is no workbook, so --sheet does not apply to it.")
    if (first := lines.peek(1)) and (declared := layout.declared_delimiter(first[0][1])):
        lines.continuation()
        options = options._replace(delimiter=options.delimiter or declared)
    head = lines.peek(HEAD_ROWS)
    if not (content := [line for line in head if is_content(line[1])]):
        return one_column(source, layout.split_rows(lines, Delimited(NO_DELIMITER), source, ledger))
    if options.as_list or (lists_allowed and not options.delimiter and lists.is_list(content, options, source)):
        return one_column(source, lists.list_rows(layout.content_lines(lines, source, ledger), options, source, ledger))
    split = layout.detect_splitter(head, options, names)
    table = _headed(
        source, layout.trial_rows(head, split), layout.split_rows(lines, split, source, ledger), names, ledger
    )
    if not isinstance(split, Delimited):
        return table
    by_position = not split.framed and (table.names is None or table.names[-1])
    return table._replace(lines=lines if by_position else None, delimiter=split.delimiter)


def _from_workbook(
    chunks: Iterator[bytes], source: Source, options: TableOptions, names: Names, ledger: Ledger
) -> Table:
    from gtank.reading.formats.workbook import workbook_rows

    if options.delimiter:
        raise UsageError(f"{source.name} is a workbook, which has no delimiter. Leave out --delimiter.")

    def content(rows: Iterable[Row]) -> Iterator[Row]:
        for number, row in rows:
            if is_content(text := "\t".join(row).strip()):
                yield number, row
            else:
                ledger.note("Left out a comment", Cell(source, number, text))

    rows = content(workbook_rows(chunks, options.sheet, source.name, ledger))
    head = list(islice(rows, HEAD_ROWS))
    in_a_line = len(head) == 1 and options.column is None and all(cells.has_digit(c) or not c for c in head[0][1])
    if options.as_list or in_a_line:
        body = islice(chain(head, rows), 1 if options.header else 0, None)
        return one_column(source, ((number, [cell]) for number, row in body for cell in row if cell.strip()))
    return _headed(source, head, chain(head, rows), names, ledger)


def _headed(source: Source, head: list[Row], rows: Iterator[Row], names: Names, ledger: Ledger) -> Table:
    if not head:
        return one_column(source, rows)
    if (index := find_header(head, names)) is None:
        require_no_name(head[0], names, source.at(head[0][0]))
        if names.present is None:
            ledger.openers.add((source, head[0][0]))
        width = max(len(row) for _, row in head)
        return Table(source, None, width, head, _fitted(rows, width, None, source, ledger))
    for number, title in islice(rows, index):
        ledger.note("Left out a title", Cell(source, number, " ".join(title)))
    number, header = next(rows)
    if len(header) == 1 and cells.has_digit(header[0]) and names.present is None and names.column_in(header) is None:
        ledger.note("Took a line with digits for the header (see --no-header)", Cell(source, number, header[0]))
    body = _fitted(rows, len(header), header, source, ledger)
    return Table(source, [cells.cleaned(name) for name in header], len(header), head[index + 1 :], body)


def _fitted(rows: Iterable[Row], width: int, header: list[str] | None, source: Source, ledger: Ledger) -> Iterator[Row]:
    """Rows of exactly `width` cells. A filled cell past the header may be half of a number, so it is an error."""
    named = max((i + 1 for i, name in enumerate(header or []) if name.strip()), default=width)
    suspect = source.unit == "line" and named < width
    for number, row in rows:
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise _too_wide(source.at(number), row, width, header is not None)
            row = row[:width] + [""] * (width - len(row))
        if suspect and re.fullmatch("[0-9]{1,3},[0-9]{3}", ",".join(row[named - 1 : named + 1])):
            raise _too_wide(source.at(number), row, named, True)
        if row == header:
            ledger.note("Left out a repeated header", Cell(source, number, " ".join(row)))
        else:
            yield number, row


def _too_wide(place: str, row: Sequence[str], width: int, header: bool) -> DataError:
    extra = next(cell for cell in row[width:] if cell.strip())
    remedy = "Put quotes around a cell that holds the delimiter, or name the right one with --delimiter."
    if width == 1:
        remedy = (
            "Add --thousands , if commas group thousands, --delimiter ';' if they are decimal commas, "
            "or --list if the lines hold several serials."
        )
    return DataError(
        f"{place}: {quoted(extra)} lies beyond the {counted(width, 'column')} of "
        f"{'the header' if header else 'the first rows'}. {remedy}"
    )
