"""The rows of an xlsx, xls or ods workbook, as text."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from gtank.errors import DataError, UsageError, listed, quoted
from gtank.reading.formats.content import Content, Request
from gtank.reading.formats.text.lines import is_content
from gtank.reading.ledger import Cell, Ledger, Row, Source
from gtank.reading.table import HEAD_ROWS, Table, headed, one_column
from gtank.reading.values import cells

MAX_WORKBOOK_BYTES = 2**28
MAX_UNPACKED_BYTES = 2**30
MAX_SHEET_CELLS = 5 * 10**7
# A spreadsheet keeps 15 digits of a number, and puts zeros in place of the rest.
_FIRST_ROUNDED = 10**15
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})([0-9]{1,9})"[^>]*(?<!/)>')
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def _text(value: Any) -> str:
    """A cell as text that says no more and no less than its value."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if not abs(value) < _FIRST_ROUNDED:
        return f"{Decimal(repr(value)).normalize():E}"
    if value == int(value):
        return str(int(value))
    # A fourth decimal keeps 1.204 from being read as grouped thousands.
    return re.sub(r"(?<=\.[0-9]{3})$", "0", repr(value))


def _too_large(name: str, limit: str) -> DataError:
    return DataError(f"{name} is past a workbook's limit of {limit}. Save the column of serials as CSV.")


def _inspect(content: bytes, name: str, ledger: Ledger) -> None:
    """Look through a zipped workbook for what the parser would not report.

    It loads a sheet as one rectangle, so a single cell in a far corner could exhaust the memory. It also reads
    a formula that was never computed as an empty cell.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(name, "1 GiB unpacked")
        for member in archive.namelist():
            if member.startswith("xl/worksheets/") and member.endswith(".xml"):
                letters, last, rest = {b"A"}, 0, b""
                with archive.open(member) as stream:
                    while chunk := stream.read(2**22):
                        if found := _FILLED_CELL.findall(rest + chunk):
                            letters.update(column for column, _ in found)
                            last = max(last, int(found[-1][1]))
                        if _UNCOMPUTED.search(rest + chunk):
                            ledger.notice(f"{name} has formulas without a value, which count as empty. Recalculate it.")
                        rest = chunk[-200:]
                widest = max(letters, key=lambda column: (len(column), column))
                if last * sum((letter - 64) * 26**i for i, letter in enumerate(widest[::-1])) > MAX_SHEET_CELLS:
                    raise _too_large(name, f"{MAX_SHEET_CELLS:,} cells from A1 to a sheet's last row and column")


def _sheet(book: CalamineWorkbook, wanted: str | None, name: str) -> Any:
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is not None:
        matches = [sheet for sheet in names if sheet.strip().casefold() == wanted.strip().casefold()]
        matches += [sheet for number, sheet in enumerate(names, 1) if str(number) == wanted]
        if not matches:
            raise DataError(
                f"{name} has no sheet {quoted(wanted)}. --sheet can be {listed([*map(quoted, names)], 20)}."
            )
        return book.get_sheet_by_name(matches[0])
    filled = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
    if len(filled) > 1:
        choices = listed([quoted(sheet.name) for sheet in filled], 20)
        raise DataError(f"{name} has data on several sheets: {choices}. Choose one with --sheet.")
    return filled[0] if filled else None


def _rows(given: Content, sheet: str | None, ledger: Ledger) -> Iterator[Row]:
    """The filled rows of one sheet, numbered as in the spreadsheet, with column A first."""
    name, content = given.name, given.whole(MAX_WORKBOOK_BYTES, "a workbook")
    try:
        if content.startswith(b"PK"):
            _inspect(content, name, ledger)
        chosen = _sheet(CalamineWorkbook.from_filelike(io.BytesIO(content)), sheet, name)
    except (DataError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in the Rust parser is no Exception
        raise DataError(
            f"{name} is damaged, locked with a password, or not an xlsx, xls or ods workbook. "
            "Save it again, or export it as CSV."
        ) from None
    if chosen is None or not chosen.height:
        return
    margin = [""] * chosen.start[1]
    for number, values in enumerate(chosen.iter_rows(), 1):
        row = margin + list(map(_text, values))
        if "".join(row).strip():
            yield number, row
        elif chosen.width == 1 and number > chosen.start[0]:
            ledger.leave_blank(Source(name, "row"), number)  # it may hold an error, such as #REF!


def read(content: Content, request: Request) -> Table:
    source, (options, names, ledger, _) = Source(content.name, "row"), request
    if options.delimiter:
        raise UsageError(f"{source.name} is a workbook, which has no delimiter. Leave out --delimiter.")

    def uncommented(rows: Iterable[Row]) -> Iterator[Row]:
        for number, row in rows:
            if is_content(text := "\t".join(row).strip()):
                yield number, row
            else:
                ledger.note("Left out a comment", Cell(source, number, text))

    rows = uncommented(_rows(content, options.sheet, ledger))
    head = list(islice(rows, HEAD_ROWS))
    in_a_line = len(head) == 1 and options.column is None and all(cells.has_digit(c) or not c for c in head[0][1])
    if options.as_list or in_a_line:
        body = islice(chain(head, rows), 1 if options.header else 0, None)
        return one_column(source, ((number, [cell]) for number, row in body for cell in row if cell.strip()))
    return headed(source, head, chain(head, rows), names, ledger)
