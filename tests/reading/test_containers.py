import datetime
import gzip
import io
import os

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

import gtank
from gtank.reading.formats import containers
from gtank.reading.formats.text import decoding
from gtank.reading.rows import collector
from tests.reading.helpers import SERIALS, read, serials

TEXT = "Stätte,Serial\nÅrhus,987\nBesançon,1204\nÅrhus,15030\nÉvora,20417\n"
ROWS = [
    ["Stock of 2024"],
    [],
    ["", "owner", "S/N"],
    ["", "a", 987],
    ["", "b", "01204"],
    ["", "c", 15030.0],
    ["", "d", 20417],
]


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"tab {index + 1}")
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("tab")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell != "":
                sheet.write(i, j, cell)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(rows):
    book, table = OpenDocumentSpreadsheet(), Table(name="tab")
    for row in rows:
        table.addElement(line := TableRow())
        for value in row or [""]:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := TableCell(**({} if value == "" else kind)))
            cell.addElement(P(text=str(value)))
    book.spreadsheet.addElement(table)
    book.write(buffer := io.BytesIO())
    return buffer.getvalue()


WRITERS = [xlsx, xls, ods]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end, monkeypatch):
    monkeypatch.setattr(containers, "_FIRST_CHUNK", 16)
    monkeypatch.setattr(containers, "_CHUNK", 3)
    reading = read(TEXT.replace("\n", line_end).encode(encoding), by="STÄTTE")
    assert {name: list(values) for name, values in reading.groups.items()} == {
        "Besançon": [1204],
        "Århus": [987, 15030],
        "Évora": [20417],
    }
    assert any("--encoding" in notice for notice in reading.notices) == (encoding == "cp1252")


def test_a_named_code_page():
    assert list(read("город,serial\nТула,5\n".encode("cp1251"), encoding="cp1251", by="город").groups) == ["Тула"]


def test_files_joined_end_to_end():
    first, second = "\ufeffserial\n987\n1204\n", "\ufeffserial\n15030\n20417\x1a"
    assert serials(gzip.compress(first.encode()) + gzip.compress(second.encode()) + bytes(9)) == SERIALS


def test_gzip_in_small_pieces(monkeypatch):
    monkeypatch.setattr(containers, "_FIRST_CHUNK", 7)
    monkeypatch.setattr(containers, "_CHUNK", 5)
    assert serials(gzip.compress(b"7\n" * 3000)) == [7] * 3000


@pytest.mark.parametrize(
    "content", [TEXT.encode(), gzip.compress(TEXT.encode()), xlsx(ROWS)], ids=["text", "gzip", "xlsx"]
)
def test_a_pipe_is_read_without_seeking(content):
    source, sink = os.pipe()
    os.write(sink, content)
    os.close(sink)
    with open(source, "rb") as pipe:
        assert sorted(gtank.read_serials(pipe).serials) == SERIALS


@pytest.mark.parametrize("writer", WRITERS)
def test_workbooks(writer):
    assert serials(writer(ROWS)) == serials(writer(ROWS), column=3) == serials(writer([SERIALS])) == SERIALS
    assert serials(writer([["serial"], [str(10**30 + 1)], [10**15 - 1]])) == [10**15 - 1, 10**30 + 1]
    with pytest.raises(gtank.DataError, match=r"row 8: '1.2040' is not a whole"):
        read(writer([*ROWS, ["", "e", 1.204]]))
    with pytest.raises(gtank.DataError, match="loses digits"):
        read(writer([["serial"], [9912140000000001]]))


def test_a_date_in_a_workbook_is_no_serial():
    with pytest.raises(gtank.DataError, match="date"):
        read(xlsx([["serial"], [datetime.date(2024, 1, 5)], [datetime.date(2024, 1, 9)]]))


def test_formulas_without_a_value_get_a_notice():
    assert "formulas" in read(xlsx([["serial"], [5], ["=A2+100"]])).notices[0]
    assert read(xlsx([[], ["serial"], [5], ["#REF!"], [9]])).blank == 1


def test_several_sheets_need_a_choice():
    book = xlsx([["serial"], [5]], ROWS)
    assert serials(book, sheet="TAB 2") == serials(book, sheet=3) == SERIALS
    for options in ({}, {"sheet": "other"}):
        with pytest.raises(gtank.DataError, match="--sheet"):
            read(book, **options)


def test_a_cell_in_the_far_corner_is_refused_before_it_is_loaded():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 5, 9
    book.save(buffer := io.BytesIO())
    with pytest.raises(gtank.DataError, match="limit"):
        read(buffer.getvalue())


@pytest.mark.parametrize(
    ("content", "naming"),
    [
        (gzip.compress(b"1\n" * 999)[:-3], "truncated"),
        (gzip.compress(b"1\n") + b"rubbish", "damaged"),
        ("1\n2\n".encode("utf-16")[:-1], "truncated"),
        (xlsx(ROWS)[:-50], "damaged"),
        (xls(ROWS)[:700], "damaged"),
        (b"5\n9\n\0\0\0\0", "not text"),
        (bytes(range(1, 256)), "not text"),
    ],
    ids=range(7),
)
def test_broken_files(content, naming):
    with pytest.raises(gtank.DataError, match=naming):
        read(content)


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (containers, "MAX_UNPACKED_BYTES", gzip.compress(b"\n" * 200)),
        (decoding, "MAX_LINE", b"1 " * 200),
        (collector, "MAX_SERIALS", b"1\n" * 200),
    ],
    ids=["unpacked", "line", "serials"],
)
def test_limits_are_enforced(module, limit, content, monkeypatch):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(gtank.DataError, match=r"more than|over 100"):
        read(content)


def test_missing_and_unreadable_paths(tmp_path):
    for path, naming in [(tmp_path / "gone.csv", "no file"), (tmp_path, "Cannot read")]:
        with pytest.raises(gtank.DataError, match=naming):
            gtank.read_serials(path)
