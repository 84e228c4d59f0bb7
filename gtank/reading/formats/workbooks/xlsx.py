"""Office Open XML workbooks."""

import posixpath
import re
from functools import lru_cache, partial
from zipfile import ZipFile

from gtank.reading.formats.content import Opening
from gtank.reading.formats.workbooks import display
from gtank.reading.formats.workbooks.sheets import Grid, Sheet, guarded, read_sheet, sums_its_column
from gtank.reading.formats.workbooks.xml import Attributes, Handler, unprefixed
from gtank.reading.table import Table
from gtank.reading.values import cells

_TRUE = ("1", "true")
_LAST_COLUMN = 16_383
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


@lru_cache(maxsize=_LAST_COLUMN + 1)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(letters.upper()[::-1])) - 1


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as B7."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


class _Strings(Handler):
    """Text in runs, without the phonetic guides that may follow it."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self._runs: list[str] = []
        self._phonetic = False

    def start_rPh(self, _: Attributes) -> None:
        self._phonetic = True

    def end_rPh(self) -> None:
        self._phonetic = False

    def start_t(self, _: Attributes) -> None:
        self.text = None if self._phonetic else self._runs

    def end_t(self) -> None:
        self.text = None

    def string(self) -> str:
        text, self._runs = "".join(self._runs), []
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text

    def end_si(self) -> None:
        self.strings.append(self.string())


class _Book(_Strings):
    """All the small parts: the list of sheets, the links to them, the number formats and the shared strings."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Attributes] = []
        self.links: dict[str, Attributes] = {}
        self.formats: list[str] = []
        self._codes: dict[int, str] = dict(display.BUILT_IN)
        self.from_1904 = self.recalculates = self._in_cell_styles = False

    def start_sheet(self, attributes: Attributes) -> None:
        self.sheets.append(unprefixed(attributes))

    def start_Relationship(self, attributes: Attributes) -> None:
        self.links[attributes["Id"]] = attributes

    def start_workbookPr(self, attributes: Attributes) -> None:
        self.from_1904 |= attributes.get("date1904") in _TRUE

    def start_calcPr(self, attributes: Attributes) -> None:
        self.recalculates = attributes.get("fullCalcOnLoad") in _TRUE

    def start_numFmt(self, attributes: Attributes) -> None:
        self._codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")

    def start_cellXfs(self, _: Attributes) -> None:
        self._in_cell_styles = True

    def end_cellXfs(self) -> None:
        self._in_cell_styles = False

    def start_xf(self, attributes: Attributes) -> None:
        if self._in_cell_styles:
            self.formats.append(self._codes.get(int(attributes.get("numFmtId", 0)), ""))


class _Cells(_Strings):
    def __init__(self, book: _Book, bare: bool) -> None:
        super().__init__()
        self.book, self.bare, self.grid, self.row, self.column = book, bare, Grid(), 0, -1
        self._formats = {str(index): code for index, code in enumerate(book.formats)}
        # Where formulas show 0, as long as none shows anything else.
        self.zeros: list[tuple[int, int]] | None = []

    def start_row(self, attributes: Attributes) -> None:
        self.row, self.column = int(attributes.get("r", self.row + 1)), -1
        if attributes.get("hidden") in _TRUE:
            self.grid.hidden.add(self.row)

    def start_c(self, attributes: Attributes) -> None:
        self.row, self.column = _place(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
        self._cell = attributes
        self._value: list[str] | None = None
        self._formula: list[str] | None = None

    def start_v(self, _: Attributes) -> None:
        self.text = self._value = []

    def start_f(self, _: Attributes) -> None:
        self.text = self._formula = []

    end_v = end_f = _Strings.end_t

    def end_c(self) -> None:
        text = self._shown(value := "".join(self._value or ()))
        if self._formula is not None:
            if not (value or text) and (self._value is None or self._cell.get("t") != "str"):
                text = cells.UNCALCULATED
            elif value != "0":
                self.zeros = None
            elif self.zeros is not None:
                self.zeros.append((self.row, self.column))
            if sums_its_column("".join(self._formula), self.column):
                text = cells.SUMMED + text
        if text.strip():
            self.grid.put(self.row, self.column, text)

    def _shown(self, value: str) -> str:
        kind, code = self._cell.get("t", "n"), self._formats.get(self._cell.get("s", "0"), "")
        if kind == "n":
            return value and display.number(float(value), code, self.book.from_1904, self.bare)
        if kind in ("b", "e"):
            return str(value in _TRUE) if kind == "b" else "#N/A"
        text = self.book.strings[int(value)] if kind == "s" and value else self.string() or value
        return display.dressed(text, code) if "@" in code and text else text

    def start_mergeCell(self, attributes: Attributes) -> None:
        corners = [_place(corner) for corner in attributes["ref"].split(":")]
        self.grid.merged.append((corners[0][0], corners[-1][0], corners[0][1]))


def _is_filled(archive: ZipFile, part: str, book: _Book) -> bool:
    reader = _Cells(book, bare=True)
    return any(reader.grid.rows for _ in reader.feed(archive.open(part))) or bool(reader.grid.rows)


def _load(archive: ZipFile, part: str, book: _Book, bare: bool) -> Grid:
    reader = _Cells(book, bare)
    reader.parse(archive.open(part))
    # Libraries that cannot calculate store 0, and ask the spreadsheet to do it on opening.
    for row, column in reader.zeros if reader.zeros and book.recalculates else ():
        reader.grid.put(row, column, cells.UNCALCULATED)
    return reader.grid


def _sheets(archive: ZipFile, bare: bool) -> list[Sheet]:
    book, parts = _Book(), {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedstrings.xml"):
        if name in parts:
            book.parse(archive.open(parts[name]))
    sheets = []
    for sheet in book.sheets:
        if (link := book.links[sheet["id"]])["Type"].endswith("/worksheet"):
            part = parts[posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/").lower()]
            readers = partial(_is_filled, archive, part, book), partial(_load, archive, part, book, bare)
            sheets.append(Sheet(sheet["name"], sheet.get("state", "visible") == "visible", *readers))
    return sheets


def read(archive: ZipFile, name: str, opening: Opening) -> Table:
    with guarded(name):
        sheets = _sheets(archive, opening.decimals)
    return read_sheet(sheets, name, opening)
