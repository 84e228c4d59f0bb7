"""Rows whose columns are set apart by spaces."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gtank.errors import DataError
from gtank.reading.formats.text.lines import Line, Lines
from gtank.reading.header import Names, find_header, serial_likeness
from gtank.reading.ledger import Ledger, Source
from gtank.reading.values import cells

_WIDEST = 2000


def _at_wide_gaps(text: str) -> list[str]:
    return re.split("  +", text.strip())


def _at_spaces(text: str) -> list[str]:
    return re.split(" +", text.strip())


class Aligned:
    """Splits at wide gaps, else by position, else at every space: the first that gives `width` cells."""

    def __init__(self, width: int, cuts: Sequence[int], first_line: int) -> None:
        self.width, self.cuts, self.first_line = width, cuts if len(cuts) == width - 1 else [], first_line

    def __call__(self, line: Line, lines: Lines, source: Source, ledger: Ledger) -> list[str]:
        number, text = line
        if number < self.first_line:
            return [text]
        if len(parts := _at_wide_gaps(text)) == self.width:
            return parts
        if self.cuts and all(text[cut - 1 : cut] in ("", " ") for cut in self.cuts):
            return [text[start:stop] for start, stop in pairwise([0, *self.cuts, len(text)])]
        if len(parts := _at_spaces(text)) == self.width:
            return parts
        raise DataError(
            f"{source.at(number)} does not line up with the {self.width} columns above it. "
            "Align it, or separate the cells with commas or tabs."
        )


def _cuts(texts: Sequence[str], header: bool) -> list[int]:
    """Where columns begin: after a strip that is blank in every line, unless it lies within a name or a value."""
    if (length := max(map(len, texts))) > _WIDEST:
        return []
    by_position = zip(*(text.ljust(length) for text in texts), strict=True)
    blocks = list(re.finditer("x+", "".join(" " if set(marks) == {" "} else "x" for marks in by_position)))
    gutters = [0, *(after.start() - before.end() for before, after in pairwise(blocks))]
    if not header:
        return [block.start() for block, gutter in zip(blocks, gutters, strict=True) if gutter > 1]
    named = [bool(texts[0][block.start() : block.end()].strip()) for block in blocks]
    filled = [any(text[block.start() : block.end()].strip() for text in texts[1:]) for block in blocks]
    # One space parts two names only if the rows show more columns than the header's wide gaps do.
    names = len(_at_wide_gaps(texts[0]))
    tight = names == 1 or any(len(_at_wide_gaps(text)) > names for text in texts)
    # Text without a name above it joins the nearer name. At the far left it may be an index of its own.
    is_indexed = cells.are_row_labels([text[: blocks[0].end()].strip() for text in texts[1:]])
    anchors = [i for i in range(len(blocks)) if named[i] or (i == 0 and is_indexed)]
    cuts = []
    for left, right in pairwise(anchors):
        widest = max(range(left + 1, right + 1), key=gutters.__getitem__)
        apart = len(_at_wide_gaps(texts[0][blocks[left].start() : blocks[right].end()])) > 1
        if apart or gutters[widest] > 1 or (tight and filled[widest - 1] and filled[widest]):
            cuts.append(blocks[widest].start())
    return cuts


def detect_aligned(content: Sequence[Line], names: Names, forced: bool) -> Aligned | None:
    """Columns in the first lines. Single spaces alone are weak evidence, since serials and names contain them."""
    for split in (_at_wide_gaps, _at_spaces):
        rows = [(number, split(text)) for number, text in content]
        header = find_header(rows, names)
        top, texts = rows[header or 0], [text for _, text in content[header or 0 :]]
        if len(top[1]) < 2 or serial_likeness(texts[0]) == 2:
            continue
        cuts = _cuts(texts, header is not None)
        if split is _at_wide_gaps:
            return Aligned(max(len(top[1]), len(cuts) + 1), cuts, top[0])
        body = rows[0 if header is None else header + 1 :]
        spaced = any("  " in text.strip() for text in texts)
        if header is not None and spaced and cuts:
            return Aligned(len(cuts) + 1, cuts, top[0])
        if header is None:
            telling = spaced or all(cells.is_number(cell) for _, row in body for cell in row)
        else:
            telling = bool(names.columns_in(top[1])) and not all(map(cells.is_grouped, texts[1:]))
        if forced or (telling and all(len(row) == len(top[1]) for _, row in body)):
            return Aligned(len(top[1]), cuts, top[0])
    return None
