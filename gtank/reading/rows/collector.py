"""Collecting codes by their shape, until it is known which of their runs is the counter."""

from array import array
from collections.abc import MutableSequence
from typing import Any

from gtank.errors import DataError
from gtank.reading.ledger import BadCell, Cell, Ledger, NotWhole, Source
from gtank.reading.values.codes import BARE, Code, Grammar

MAX_SERIALS = 10**8
MAX_SHAPES = 10**6
# The places of this many serials are kept, so that a later error can name the line.
_PLACES_KEPT = 50_000
_EXAMPLES = 5


class Shape:
    """The cells of one series that have the same text around their runs of digits."""

    def __init__(self, code: Code, series: tuple[str, str]) -> None:
        self.code, self.series = code, series
        self.varying: set[int] = {0} if len(code.runs) == 1 else set()
        self.values: MutableSequence[int] = array("q")
        self.tags: list[Any] = []
        self.examples: list[Cell] = []
        # Cells that are all the same so far, and a count of those that came after several runs had varied.
        self.waiting: list[tuple[Cell, Any]] = []
        self.unsettled = 0

    def __len__(self) -> int:
        return len(self.values) + len(self.waiting) + self.unsettled

    def affixes(self, index: int) -> tuple[str, str]:
        """The text before and after the run at `index`."""
        texts, runs = self.code.texts, self.code.runs
        parts = [part for pair in zip(texts, [*runs, ""], strict=True) for part in pair]
        return "".join(parts[: 2 * index + 1]), "".join(parts[2 * index + 2 :])


class Collector:
    """Takes cells one at a time. A tag, such as a rank, stays with its serial."""

    def __init__(self, grammar: Grammar, ledger: Ledger) -> None:
        self.grammar, self.ledger = grammar, ledger
        self.shapes: dict[Any, Shape] = {}
        self.places: dict[int, Cell] = {}
        self.dots: set[str | None] = set()
        self.count = 0

    def add(self, source: Source, line: int, text: str, by: str = "", tag: Any = None) -> None:
        if self.count > _PLACES_KEPT and len(text) < 19 and text.isdigit() and text.isascii() and self.grammar.plain:
            # The common case, without the cost of the grammar.
            shape = self.shapes.get((by, "", BARE, False))
            if shape is not None and tag is None:
                shape.values.append(int(text))
                self.tally(1)
                return
        cell = Cell(source, line, text)
        try:
            if (code := self.grammar.parse(text)) is None:
                self.ledger.leave_blank(source, line)
            else:
                self._file(cell, code, by, tag)
        except BadCell as error:
            if isinstance(error, NotWhole) and "." in text and "," not in text:
                self.dots.add("decimal")
            self.ledger.reject(cell, str(error))

    def tally(self, serials: int) -> None:
        self.count += serials
        if self.count > MAX_SERIALS:
            raise DataError(f"There are over {MAX_SERIALS:,} serials. Count them elsewhere, and give --n and --max.")

    def _file(self, cell: Cell, code: Code, by: str, tag: Any) -> None:
        self.dots.add(code.dot)
        key = (by, code.series, code.texts, code.dot == "open")
        if (shape := self.shapes.get(key)) is None:
            shape = self.shapes[key] = Shape(code, (by, code.series))
            if len(self.shapes) > MAX_SHAPES:
                raise DataError(f"{cell} is one of over {MAX_SHAPES:,} kinds of serial. Check --column and --by.")
        self.tally(1)
        if len(code.runs) > 1:
            shape.varying.update(i for i, run in enumerate(code.runs) if run != shape.code.runs[i])
        if not shape.varying:
            shape.waiting.append((cell, tag))
        elif len(shape.varying) > 1:
            if not shape.unsettled:
                shape.examples.insert(1, cell)
            shape.unsettled += 1
            return
        else:
            (index,) = shape.varying
            self.release(shape, index)
            self._store(shape, code.runs[index], cell, tag)
        if len(shape.examples) < _EXAMPLES:
            shape.examples.append(cell)

    def release(self, shape: Shape, index: int) -> None:
        """Store the cells that waited to learn which run is the counter."""
        while shape.waiting:
            cell, tag = shape.waiting.pop()
            try:
                self._store(shape, shape.code.runs[index], cell, tag)
            except BadCell as error:
                self.ledger.reject(cell, str(error))

    def _store(self, shape: Shape, run: str, cell: Cell, tag: Any) -> None:
        value = self.grammar.counter(run, cell.text)
        if value >= 2**63 and isinstance(shape.values, array):
            shape.values = list(shape.values)
        shape.values.append(value)
        if tag is not None:
            shape.tags.append(tag)
        if self.count <= _PLACES_KEPT:
            self.places.setdefault(value, cell)
