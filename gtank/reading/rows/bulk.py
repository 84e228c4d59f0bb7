"""A fast path for long files: the regular lines of a block are read at once, as arrays of bytes.

A line is regular if it has the table's width, and its cell is the usual prefix, up to 18 digits and the usual
suffix. Every other line goes back to the general path, so results and errors are the same.
"""

from array import array

import numpy as np
from numpy.typing import NDArray

from gtank.reading.rows.collector import Collector, Shape
from gtank.reading.table import TOTALS_LABELS

_MOST_DIGITS = 18
_PADDING = b"\n" * 32
_LINE_FEED, _QUOTE = b'\n"'
_TOTALS_OPENINGS = {int.from_bytes(label[:3].encode(), "little") for label in TOTALS_LABELS}
_EACH_BYTE = 0x0101010101010101
# _KEPT[count] masks the last `count` of eight bytes, read as a little-endian word.
_KEPT = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], dtype=np.uint64)

# Once glibc has freed a large buffer, it keeps smaller ones for reuse. Without this it hands every block's arrays
# back to the system and faults them in again, which takes a quarter of the time.
np.empty(2**24, dtype=np.uint8)


def _usual_shape(collector: Collector) -> tuple[Shape, bytes, bytes] | None:
    """The commonest shape with its prefix and suffix, if any digits between those two would have that shape."""
    shape = max(collector.shapes.values(), key=len, default=None)
    if shape is None or len(shape.varying) != 1 or shape.code.dot == "open" or not isinstance(shape.values, array):
        return None
    prefix, suffix = shape.affixes(min(shape.varying))
    if (prefix or suffix) and not collector.grammar.is_stable(prefix, suffix):
        return None
    return shape, prefix.encode(), suffix.encode()


def _unquoted(data: bytes, delimiter: int) -> bytes | None:
    """The block without its quotes, if each pair wraps one whole cell that has no delimiter or line break."""
    text = np.frombuffer(data, dtype=np.uint8)
    ends, quotes = (text == delimiter) | (text == _LINE_FEED), np.flatnonzero(text == _QUOTE)
    opening, closing, stops = quotes[::2], quotes[1::2], np.flatnonzero(ends)
    if len(quotes) % 2 or not ends[opening - 1].all() or (stops[np.searchsorted(stops, opening)] != closing + 1).any():
        return None
    return data.replace(b'"', b"")


def _numbers(
    words: NDArray[np.uint64], stops: NDArray[np.intp], lengths: NDArray[np.intp]
) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
    """The values of the fields that end at `stops`, and which are all digits. Eight digits are read as one word."""
    values, faults = np.zeros((2, len(stops)), dtype=np.uint64)
    for done in range(0, min(int(lengths.max()), _MOST_DIGITS), 8):
        word = (words[stops - (done + 8)] ^ (0x30 * _EACH_BYTE)) & _KEPT.take(lengths - done, mode="clip")
        faults |= word | (word + 0x76 * _EACH_BYTE)  # a byte above 9 sets its top bit
        word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF
        word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF
        values += (word * (10_000 << 32 | 1) >> 32) * 10**done
    return values, (faults & (0x80 * _EACH_BYTE) == 0) & (lengths > 0) & (lengths <= _MOST_DIGITS)


def read_block(
    block: str, delimiter: str, width: int, column: int, collector: Collector
) -> tuple[int, list[int]] | None:
    """Collect the regular lines of a block. This is a `Shortcut`."""
    if not delimiter.isascii() or (usual := _usual_shape(collector)) is None:
        return None
    shape, prefix, suffix = usual
    data: bytes | None = _PADDING + block.encode()
    if data and b'"' in data:
        data = _unquoted(data, ord(delimiter))
    if data is None:
        return None
    text = np.frombuffer(data, dtype=np.uint8)
    words = np.ndarray(len(data) - 7, dtype="<u8", buffer=data, strides=(1,))  # eight bytes from every offset

    # Cell ends, from the line feed before the block on.
    ends = np.flatnonzero((text == ord(delimiter)) | (text == _LINE_FEED))[len(_PADDING) - 1 :]
    line_ends = np.flatnonzero(text[ends] == _LINE_FEED)
    regular = np.diff(line_ends) == width
    before = line_ends[:-1] + column
    starts, stops = ends.take(before, mode="clip") + 1, ends.take(before + 1, mode="clip")
    if b"#" in data:
        # Any line that might be a comment is left alone.
        marks = np.flatnonzero(text[:-1] == ord("#"))
        marks = marks[(text[marks + 1] <= ord(" ")) | (text[marks + 1] > ord("~"))]
        regular[np.searchsorted(ends[line_ends], marks) - 1] = False
    if column:
        # So is any that might be labelled as a total: by its first three letters, or after an empty start.
        opening = words[np.minimum(ends[line_ends[:-1]] - 4, len(words) - 1)] >> 40
        regular &= ((opening & 0xFF) != ord(" ")) & ((opening & 0xFF) != ord(delimiter))
        opening |= 0x202020
        for label in _TOTALS_OPENINGS:
            regular &= opening != label
    for offset, byte in enumerate(prefix):
        regular &= text.take(starts + offset, mode="clip") == byte
    for offset, byte in enumerate(suffix, -len(suffix)):
        regular &= text.take(stops + offset, mode="clip") == byte

    stops = np.maximum(stops - len(suffix), len(_PADDING))
    values, digits = _numbers(words, stops, stops - starts - len(prefix))
    regular &= digits
    taken = values[regular]
    collector.tally(len(taken))
    assert isinstance(shape.values, array)
    shape.values.frombytes(taken.data.cast("B"))
    return len(regular), np.flatnonzero(~regular).tolist()
