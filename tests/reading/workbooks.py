"""Workbooks for tests, from libraries that write them and by hand."""

import io
import struct
import zipfile

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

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


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


LINKS = '<Relationships><Relationship Target="worksheets/sheet1.{}" Id="r1" Type="x/worksheet"/></Relationships>'


def raw_xlsx(sheet, book=""):
    return zipped(
        {
            "xl/workbook.xml": f'<workbook xmlns:q="r"><sheets><sheet q:id="r1" name="a"/></sheets>{book}</workbook>',
            "xl/_rels/workbook.xml.rels": LINKS.format("xml"),
            "xl/worksheets/sheet1.xml": sheet,
        }
    )


def raw_ods(*tables, styles=""):
    return zipped({"content.xml": f'<o:doc xmlns:o="o" xmlns:t="t">{styles}{"".join(tables)}</o:doc>'})


def xlsb(cells):
    """`cells` are (row, column, number), by the records of Microsoft's [MS-XLSB]."""

    def record(kind, body=b""):
        return bytes([kind & 127 | 128, kind >> 7] if kind > 127 else [kind]) + bytes([len(body)]) + body

    def text(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    rows = (record(0, struct.pack("<I13x", r)) + record(5, struct.pack("<IId", c, 0, v)) for r, c, v in cells)
    return zipped(
        {
            "xl/workbook.bin": record(156, struct.pack("<II", 0, 1) + text("r1") + text("a"))
            + record(144)
            + record(132),
            "xl/_rels/workbook.bin.rels": LINKS.format("bin"),
            "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + b"".join(rows) + record(146),
        }
    )
