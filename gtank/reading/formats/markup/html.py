"""Tables in a web page. What a reader would not see as part of a cell is left out, such as footnote marks."""

import re
from html.parser import HTMLParser

from gtank.errors import DataError
from gtank.reading.formats.content import Content, Opening
from gtank.reading.formats.markup.tables import BREAK, Builder, chosen, span
from gtank.reading.formats.text.decoding import whole_text
from gtank.reading.table import Table

_UNSEEN = ("script", "style", "sup", "template")
_BREAKS = ("br", "p", "div", "li")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)


class _Open:
    """A table that is being read, and its open cell."""

    def __init__(self, table: Builder) -> None:
        self.table = table
        self.cell: tuple[int, int, int] | None = None
        self.text: list[str] = []

    def close_cell(self) -> None:
        if self.cell:
            line, rows, columns = self.cell
            self.table.add(line, "".join(self.text), rows, columns)
        self.cell, self.text = None, []


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.tables: list[Builder] = []
        self.open: list[_Open] = []
        self._unseen: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes, line = dict(attrs), self.getpos()[0]
        if tag == "table":
            self.tables.append(Builder(self.name))
            self.open.append(_Open(self.tables[-1]))
        elif tag in ("tr", "td", "th") and self.open:
            self._unseen.clear()
            self.open[-1].close_cell()
            if tag == "tr":
                self.open[-1].table.start_row(line)
            else:
                self.open[-1].cell = line, span(attributes.get("rowspan")), span(attributes.get("colspan"))
        elif (
            tag in _UNSEEN
            or tag in self._unseen[-1:]
            or (tag == "span" and _HIDDEN.search(attributes.get("style") or ""))
        ):
            self._unseen.append(tag)
        elif tag in _BREAKS:
            self.handle_data(BREAK)

    def handle_endtag(self, tag: str) -> None:
        if tag in self._unseen[-1:]:
            self._unseen.pop()
        elif tag in ("td", "th", "tr", "table") and self.open:
            self.open[-1].close_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].cell and not self._unseen:
            self.open[-1].text.append(data)


def read(content: Content, opening: Opening) -> Table:
    page = _Page(content.name)
    try:
        page.feed(whole_text(content, opening, "a web page"))
        page.close()
    except AssertionError:
        raise DataError(f"{content.name} is not well-formed HTML. Copy its table into a text file.") from None
    for table in page.open:
        table.close_cell()
    return chosen(page.tables, content.name, opening)
