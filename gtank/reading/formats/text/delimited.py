"""Rows whose cells are separated by one character, with the quoting of the standard csv module."""

import csv
from collections.abc import Iterator

from gtank.errors import DataError
from gtank.reading.formats.text.lines import Line, Lines
from gtank.reading.ledger import Cell, Ledger, Source

MAX_QUOTED_CELL = 10**7
# For a file of one column: a control character that ordinary text does not hold.
NO_DELIMITER = "\x1f"


class Delimited:
    """Splits a line, and reads on in `lines` while a quote is open."""

    def __init__(self, delimiter: str, framed: bool = False) -> None:
        self.delimiter, self.framed = delimiter, framed
        csv.field_size_limit(max(csv.field_size_limit(), MAX_QUOTED_CELL))

    def __call__(self, line: Line, lines: Lines, source: Source, ledger: Ledger) -> list[str]:
        number, text = line
        if self.framed:
            # Markdown has bars at both ends, no quoting, and a backslash before a bar that is text.
            return text.replace("\\|", "/").strip().removeprefix("|").removesuffix("|").split("|")
        if '"' not in text:
            return text.split(self.delimiter)
        taken = [text]

        def feed() -> Iterator[str]:
            yield text + "\n"
            while more := lines.continuation():
                taken.append(more[1])
                yield more[1] + "\n"

        try:
            cells = next(csv.reader(feed(), delimiter=self.delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            # Text after a closing quote is harmless as long as the row stays on its line.
            cells = (
                next(csv.reader([text + "\n"], delimiter=self.delimiter, skipinitialspace=True))
                if len(text) < MAX_QUOTED_CELL
                else []
            )
            if len(taken) > 1 or not cells or "\n" in cells[-1]:
                raise DataError(
                    f"{source.at(number)}: a quotation mark opens a cell that is never properly closed, or that is "
                    f"over {MAX_QUOTED_CELL:,} characters long. Close the quote, or write it twice if it is text."
                ) from None
        if len(taken) > 1:
            ledger.note("Read a quoted cell across several lines", Cell(source, number, text))
        return cells
