"""Collecting rows into columns. Codes are sorted by their shape until it is known which of their runs counts."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from gtank.arguments import MAX_SERIALS, MAX_SERIES
from gtank.errors import DataError
from gtank.reading.ledger import BadCell, Cell, Ledger, NotWhole
from gtank.reading.rows.storage import Column, LineNumbers
from gtank.reading.values.codes import BARE, Code, Grammar

MAX_SHAPES = 10**6
# So many cells are kept as they were written, to quote them and to try patterns on them.
TEXTS_KEPT = 2000
EXAMPLES = 5
# The kind of a row that turned out to be bad after it was stored.
DISCARDED = 0
_PLAIN = Code(BARE, ()).form


class Shape:
    """The cells of one series that have the same text around their runs of digits. `kind` is its number."""

    def __init__(self, kind: int, code: Code, labels: tuple[str, ...]) -> None:
        self.kind, self.code, self.labels = kind, code, labels
        self.varying: set[int] = {0} if len(code.runs) == 1 else set()
        self.count = 0
        self.examples: list[Cell] = []
        # The rows of cells that are all the same so far, which do not show where their counter is.
        self.waiting: list[tuple[int, Cell]] = []

    def __len__(self) -> int:
        return self.count

    def affixes(self, index: int) -> tuple[str, str]:
        return self.code.affixes(index)


class Collector:
    """Takes one row at a time. `fields` names the integers that come with each serial, such as its rank."""

    def __init__(self, grammar: Grammar, ledger: Ledger, most_series: int = MAX_SERIES) -> None:
        self.grammar, self.ledger, self._most_series = grammar, ledger, most_series
        self.serial, self.kind, self.line = Column(), Column(), LineNumbers()
        self.fields: dict[str, Column] = {}
        self.shapes: dict[Any, Shape] = {}
        self.texts: list[str] = []
        self.dots: set[str | None] = set()
        self._series: set[tuple[str, ...]] = set()

    def __len__(self) -> int:
        return len(self.line)

    def shape_of(self, code: Code, labels: tuple[str, ...]) -> Shape | None:
        return self.shapes.get((labels, code.form))

    def add(self, cell: Cell, labels: tuple[str, ...] = (), fields: Sequence[int] = ()) -> bool:
        """Store a serial with the labels of its series, or account for its cell. Says whether it was stored."""
        text = cell.text
        if len(self.texts) >= TEXTS_KEPT and len(text) < 19 and text.isdigit() and text.isascii():
            # The common case, without the cost of the grammar.
            shape = self.shapes.get((labels, _PLAIN)) if self.grammar.plain else None
            if shape is not None and len(shape.examples) == EXAMPLES:
                self._store(shape, int(text), cell, fields)
                return True
        try:
            if (code := self.grammar.parse(text)) is not None:
                self._file(cell, code, labels, fields)
                return True
            self.ledger.leave_blank(cell.source, cell.line)
        except BadCell as error:
            if isinstance(error, NotWhole) and "." in text and "," not in text:
                self.dots.add("decimal")
            self.ledger.reject(cell, str(error))
        return False

    def require_room(self) -> None:
        if len(self) > MAX_SERIALS:
            raise DataError(f"There are over {MAX_SERIALS:,} serials. Count them elsewhere, and give --n and --max.")

    def _new_shape(self, cell: Cell, code: Code, labels: tuple[str, ...]) -> Shape:
        shape = Shape(len(self.shapes) + 1, code, labels)
        self.shapes[labels, code.form] = shape
        if len(self.shapes) > MAX_SHAPES:
            raise DataError(f"{cell} is one of over {MAX_SHAPES:,} kinds of serial. Check --column and --by.")
        prefix = code.texts[0].strip(" -_./:") if self.grammar.request.prefixes == "separate" else ""
        self._series.add(tuple(part.casefold() for part in (*labels, code.series, prefix, str(code.edition))))
        if len(self._series) > self._most_series:
            raise DataError(
                f"{cell.source.at(cell.line)}: there are more than {self._most_series:,} series. "
                "Use a coarser --by or --pattern."
            )
        return shape

    def _file(self, cell: Cell, code: Code, labels: tuple[str, ...], fields: Sequence[int]) -> None:
        self.dots.add(code.dot)
        if (shape := self.shape_of(code, labels)) is None:
            shape = self._new_shape(cell, code, labels)
        value, settled = 0, len(shape.varying) < 2
        if len(code.runs) > 1:
            shape.varying.update(i for i, run in enumerate(code.runs) if run != shape.code.runs[i])
        if not shape.varying:
            shape.waiting.append((len(self), cell))
        elif len(shape.varying) == 1:
            (index,) = shape.varying
            self.release(shape, index)
            value = self.grammar.counter(code.runs[index], cell.text)
        elif settled:
            shape.examples.insert(1, cell)  # the one that shows the doubt
        if len(shape.examples) < EXAMPLES and cell not in shape.examples:
            shape.examples.append(cell)
        if len(self.texts) < TEXTS_KEPT:
            self.texts.append(cell.text)
        self._store(shape, value, cell, fields)

    def _store(self, shape: Shape, value: int, cell: Cell, fields: Sequence[int]) -> None:
        shape.count += 1
        self.serial.append(value)
        self.kind.append(shape.kind)
        self.line.append(cell.line)
        if fields:
            for column, field in zip(self.fields.values(), fields, strict=True):
                column.append(field)
        self.require_room()

    def discard(self, row: int, cell: Cell, reason: str) -> None:
        """Make a bad cell of a row that was stored."""
        shape = next(islice(self.shapes.values(), self.kind.values[row] - 1, None))
        shape.count -= 1
        shape.waiting = [entry for entry in shape.waiting if entry[0] != row]
        self.kind.put(row, DISCARDED)
        self.ledger.reject(cell, reason)

    def release(self, shape: Shape, index: int) -> None:
        """Fill in the rows that waited to learn which run is the counter."""
        while shape.waiting:
            row, cell = shape.waiting.pop()
            try:
                self.serial.put(row, self.grammar.counter(shape.code.runs[index], cell.text))
            except BadCell as error:
                self.ledger.reject(cell, str(error))
                self.kind.put(row, DISCARDED)
                shape.count -= 1
