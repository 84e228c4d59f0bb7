"""A fast path for long files: the regular lines of a block are collected at once.

Cells that differ only in their digits have their counter in the same place, and rows that differ only in their
counter have the same shape. So the general rules are asked about one row of each sort, and their answer is applied
to the rest. Any line in doubt goes to the general path in its turn, so results and errors are the same.
"""

from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial
from typing import Any

import numpy as np

from gtank.errors import GtankError
from gtank.reading.formats.text.blocks import Block, Mask, Positions, classes
from gtank.reading.ledger import BadCell
from gtank.reading.rows.collector import EXAMPLES, Collector, Shape
from gtank.reading.rows.extras import LAST_ROWS, TOTALS_LABELS
from gtank.reading.rows.plans.plan import Plan, label_of
from gtank.reading.table import Table
from gtank.reading.values.codes import BARE

# Fewer lines than this are quicker to read one at a time.
_SHORTEST_STRETCH = 8
_NOWHERE = (0, 0, 0, 0)


def _attempt(f: Callable[[str], int], text: str) -> int | None:
    try:
        return f(text)
    except (BadCell, GtankError):
        return None


class Bulk:
    """The shortcut for one table. Serials among `watched` are left to the general path."""

    def __init__(self, table: Table, plan: Plan, collector: Collector, watched: Collection[int]) -> None:
        self.table, self.plan, self.collector, self.grammar = table, plan, collector, collector.grammar
        self._watched = [value for value in watched if value < 2**63]
        self._is_stable = lru_cache(2**16)(self.grammar.is_stable)
        self._shapes: dict[tuple[bytes, ...], Shape] = {}

    def __call__(self, lines: str, first_line: int) -> tuple[int, Iterator[int]] | None:
        block = Block(lines, self.table.delimiter, self.table.width)
        return (len(block.regular), _Pass(self, block, first_line).rows_left()) if block.sound else None

    def spans(self, text: str) -> tuple[int, int, int, int]:
        """Where the counter lies in a cell, and the text before it that can name its series."""
        if self.grammar.request.pattern:
            return (('"' not in text) and self.grammar.spans(text)) or _NOWHERE
        try:
            code = self.grammar.parse(text)
        except BadCell:
            return _NOWHERE
        if code is None or code.masked or '"' in text:
            return _NOWHERE
        settled = (s for s in self.collector.shapes.values() if len(s.code.runs) == len(code.runs) and s.varying)
        index = 0 if len(code.runs) == 1 else next((min(shape.varying) for shape in settled), 0)
        prefix, suffix = code.affixes(index)
        if prefix + code.runs[index] + suffix != text.strip():
            return _NOWHERE
        start = len((text[: len(text) - len(text.lstrip())] + prefix).encode())
        return start, start + len(code.runs[index]), 0, start

    def shape(self, key: tuple[bytes, ...], text: str) -> Shape | None:
        """The shape of all rows like this one, once it has its examples and it is known where its counter is."""
        if (shape := self._shapes.get(key)) is not None:
            return shape
        try:
            code = self.grammar.parse(text)
        except BadCell:
            return None
        labels = tuple(label_of(cell.decode().replace('""', '"')) for cell in key[2:])
        shape = code and self.collector.shape_of(code, labels)
        if not code or shape is None or len(shape.varying) != 1 or len(shape.examples) < EXAMPLES or not all(labels):
            return None
        if not self.grammar.request.pattern:
            affixes = (key[0].decode().lstrip(), key[1].decode().rstrip())
            if shape.affixes(min(shape.varying)) != affixes or not (affixes == BARE or self._is_stable(*affixes)):
                return None
        self._shapes[key] = shape
        return shape

    def is_watched(self, values: Any) -> Mask | bool:
        return np.isin(values.view(np.int64), self._watched) if self._watched else False


class _Pass:
    """One block. Each row is `removed` by --where, or `usable` here, or left to the general path."""

    def __init__(self, bulk: Bulk, block: Block, first_line: int) -> None:
        self.bulk, self.block, self.first_line = bulk, block, first_line
        plan = bulk.plan
        self.cells = block.cells(plan.serial)
        self.naming = self._read_counters()
        self.naming += [block.cells(column) for column in plan.by]
        passed = np.ones(len(self.usable), dtype=bool)
        for column, test in plan.tests:
            verdicts, clear = block.mapped(column, partial(_attempt, test))
            passed &= verdicts != 0
            self.usable &= clear
        self.fields = []
        for field in plan.fields:
            values, clear = field.in_bulk(block, field.column) if field.in_bulk else (None, passed & False)
            if values is None or 10 * np.count_nonzero(clear) < 9 * len(clear):
                values, clear = block.mapped(field.column, partial(_attempt, field.parse))
            self.fields.append(values)
            self.usable &= clear | ~passed
        self.usable &= block.regular & ~(bulk.is_watched(self.values) & passed)
        if plan.serial:
            self.usable &= ~block.may_open_with(TOTALS_LABELS)
            self.usable[block.holding(b"otal", b"OTAL")] = False
        # The block may be the last, and end in a summary.
        self.usable[-LAST_ROWS:] = False
        self.removed = self.usable & ~passed
        self.usable &= passed
        self._sort_rows()

    def _read_counters(self) -> list[tuple[Positions, Positions]]:
        """Read each row's counter, and return the two stretches around it that decide its shape."""
        block, (starts, stops) = self.block, self.cells
        patterned = self.bulk.grammar.request.pattern is not None
        if not patterned and block.data[starts[len(starts) // 2] : stops[len(starts) // 2]].isdigit():
            self.values, self.usable = block.numbers(starts, stops)
            if 20 * np.count_nonzero(~self.usable) < len(starts):
                return [(stops, stops)] * 2
        leaders, numbers = classes(block.keys(starts, stops, digits_alike=True))
        spans = np.array([self.bulk.spans(block.text(starts[row], stops[row])) for row in leaders])
        begin, end, name_begin, name_end = (starts + offsets.take(numbers) for offsets in spans.T)
        self.values, self.usable = block.numbers(begin, end)
        return [(name_begin, name_end), (stops, stops) if patterned else (end, stops)]

    def _sort_rows(self) -> None:
        """Sort the usable rows by what names their shape."""
        keys = [key for starts, stops in self.naming if starts is not stops for key in self.block.keys(starts, stops)]
        if keys:
            # No cell is all such bytes, so the rows that are not usable make sorts of their own.
            keys[0][~self.usable] = 2**64 - 1
            self.leaders, self.sort = classes(keys)
        else:
            self.leaders, self.sort = np.array([self.usable.argmax()]), np.zeros(len(self.usable), dtype=np.intp)
        self.shapes: list[Shape | None] = [None] * len(self.leaders)
        self.kinds = np.zeros(len(self.leaders), dtype=np.intp)
        for row in self.leaders[self.usable[self.leaders]].tolist():
            self._look_up(row)

    def _look_up(self, row: int) -> None:
        key = tuple(self.block.data[starts[row] : stops[row]] for starts, stops in self.naming)
        if (shape := self.bulk.shape(key, self.block.text(self.cells[0][row], self.cells[1][row]))) is not None:
            self.shapes[self.sort[row]], self.kinds[self.sort[row]] = shape, shape.kind

    def _newcomers(self) -> Positions:
        """The first rows of each sort that has no shape yet. The general path gives it one."""
        rows = np.flatnonzero(self.usable & (self.kinds.take(self.sort) == 0))
        rows = rows[np.argsort(self.sort[rows], kind="stable")]
        sorts = self.sort[rows]
        return rows[np.arange(len(rows)) - np.searchsorted(sorts, sorts) < EXAMPLES]

    def rows_left(self) -> Iterator[int]:
        left = ~(self.usable | self.removed)
        if not self.kinds[self.usable[self.leaders]].all():
            left[self._newcomers()] = True
        done = 0
        for row in np.flatnonzero(left).tolist():
            yield from self._collect(done, row)
            yield row
            done = row + 1
            if self.usable[row]:
                self._look_up(row)
        yield from self._collect(done, len(left))

    def _collect(self, start: int, stop: int) -> range:
        """Store a stretch of rows, or return it if that cannot be done here."""
        if stop - start < _SHORTEST_STRETCH:
            return range(start, stop)
        collector, filtering = self.bulk.collector, bool(self.bulk.plan.tests)
        rows = start + np.flatnonzero(self.usable[start:stop]) if filtering else slice(start, stop)
        sorts = self.sort[rows]
        counts = np.bincount(sorts) if len(self.shapes) > 1 else np.array([len(sorts)])
        if not self.kinds[present := np.flatnonzero(counts)].all():
            return range(start, stop)
        for sort, count in zip(present.tolist(), counts[present].tolist(), strict=True):
            self.shapes[sort].count += count  # type: ignore[union-attr]
        collector.serial.extend(self.values[rows])
        collector.kind.extend(self.kinds.astype(np.min_scalar_type(self.kinds.max())).take(sorts))
        for column, values in zip(collector.fields.values(), self.fields, strict=True):
            column.extend(values[rows])
        if isinstance(rows, slice):
            collector.line.append(self.first_line + start, len(sorts))
        else:
            collector.line.extend(self.first_line + rows)
        collector.ledger.filtered += stop - start - len(sorts)
        collector.require_room()
        return range(0)
