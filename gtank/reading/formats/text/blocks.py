"""Many lines of delimited text at once, as arrays of the positions of their cells."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Positions: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Words: TypeAlias = NDArray[np.uint64]

_MOST_DIGITS = 18
_LONGEST_CELL = 200
_PADDING = b"\n" * 32
_LINE_FEED, _QUOTE = b'\n"'
_EACH_BYTE = 0x0101010101010101
_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)
# _KEPT[count] masks the last `count` of eight bytes, read as a little-endian word.
_KEPT = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], dtype=np.uint64)
# Neighbouring digits are joined into numbers of two, then four, then eight.
_PAIRINGS = ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF))

# Once glibc has freed a large buffer, it keeps smaller ones for reuse. Without this it hands every block's arrays
# back to the system and faults them in again, which takes a quarter of the time.
np.empty(2**24, dtype=np.uint8)


def _words(data: bytes) -> Words:
    """Eight bytes from every offset."""
    return np.ndarray(len(data) - 7, dtype="<u8", buffer=data, strides=(1,))


def classes(keys: Sequence[NDArray[Any]]) -> tuple[Positions, Positions]:
    """The first row of each set of rows that agree in every key, and for each row the number of its set.

    Rows meet in a hash table and are then compared in full. Those that only collided try again.
    """
    rows = np.arange(len(keys[0]))
    first, factor = rows.copy(), 0x9E3779B97F4A7C15
    while len(rows):
        hashed = np.zeros(len(rows), dtype=np.uint64)
        for key in keys:
            hashed ^= key.view(np.uint64)
            hashed *= np.uint64(factor)
            hashed ^= hashed >> 29
        slots, table = (hashed * np.uint64(factor) >> 48).view(np.intp), np.empty(2**16, dtype=np.intp)
        table[slots[::-1]] = np.arange(len(rows))[::-1]
        met = table.take(slots)
        first[rows] = rows.take(met)
        collided = np.flatnonzero(np.logical_or.reduce([key != key.take(met) for key in keys]))
        rows, keys, factor = rows[collided], [key[collided] for key in keys], factor + 2 * 0x5851F42D
    leaders = np.flatnonzero(first == np.arange(len(first)))
    numbers = np.empty(len(first), dtype=np.intp)
    numbers[leaders] = np.arange(len(leaders))
    return leaders, numbers.take(first)


class Block:
    """`regular` marks the lines that have the table's width and cannot be a comment."""

    def __init__(self, lines: str, delimiter: str, width: int) -> None:
        self.data, self._delimiter = _PADDING + lines.encode(), ord(delimiter)
        self.bytes, self.words = np.frombuffer(self.data, dtype=np.uint8), _words(self.data)
        # Cell ends, from the line feed before the block on.
        breaks = self.bytes == _LINE_FEED
        ends = np.flatnonzero(breaks | (self.bytes == self._delimiter))[len(_PADDING) - 1 :]
        self._quoted = b'"' in self.data
        # Whether every line is a row of its own. If not, nothing here may be used.
        self.sound, self._ends = self._outside_quotes(ends) if self._quoted else (True, ends)
        self._line_ends = np.flatnonzero(breaks.take(self._ends))
        self.regular: Mask = np.diff(self._line_ends) == width
        self._stride = width if self.regular.all() else 0
        if b"#" in self.data:
            marks = np.flatnonzero(self.bytes[:-1] == ord("#"))
            after = self.bytes[marks + 1]
            marks = marks[(after <= ord(" ")) | (after > ord("~"))]
            self.regular[np.searchsorted(self._ends[self._line_ends], marks) - 1] = False

    def _outside_quotes(self, ends: Positions) -> tuple[bool, Positions]:
        """Whether each pair of quotes wraps a cell within its line, and the ends that lie in no such pair."""
        quotes = np.flatnonzero(self.bytes == _QUOTE)
        inside = np.searchsorted(quotes, ends) % 2 == 1
        beside = np.concatenate([self.bytes[quotes[::2] - 1], self.bytes[quotes[1::2] + 1]])
        # A quote that is a cell by itself may be a ditto mark.
        alone = np.isin(self.bytes[quotes - 1], edges := [self._delimiter, _LINE_FEED]) & np.isin(
            self.bytes[quotes + 1], edges
        )
        sound = not alone.any() and np.isin(beside, [self._delimiter, _LINE_FEED, _QUOTE]).all()
        return (True, ends[~inside]) if sound and (self.bytes[ends[inside]] != _LINE_FEED).all() else (False, ends)

    def cells(self, column: int) -> tuple[Positions, Positions]:
        """Where a column's cells start and stop, without their quotes. A very long one makes its line irregular."""
        if self._stride:
            starts, stops = self._ends[column : -1 : self._stride] + 1, self._ends[column + 1 :: self._stride]
        else:
            before = self._line_ends[:-1] + column
            starts, stops = self._ends.take(before, mode="clip") + 1, self._ends.take(before + 1, mode="clip")
        if self._quoted:
            wrapped = self.bytes.take(starts, mode="clip") == _QUOTE
            starts, stops = starts + wrapped, stops - wrapped
        self.regular &= stops - starts <= _LONGEST_CELL
        return (starts, stops) if self.regular.all() else (np.where(self.regular, starts, stops), stops)

    def text(self, start: int, stop: int) -> str:
        return self.data[start:stop].decode().replace('""', '"')

    @cached_property
    def _skeleton(self) -> Words:
        return _words(self.data.translate(_DIGITS_ALIKE))

    def keys(self, starts: Positions, stops: Positions, digits_alike: bool = False) -> list[Words]:
        """Words that are equal for equal text. No cell holds a zero byte, so they tell its length too."""
        words, lengths = self._skeleton if digits_alike else self.words, stops - starts
        return [
            words[np.maximum(stops - (done + 8), 0)] & _KEPT.take(lengths - done, mode="clip")
            for done in range(0, max(1, int(lengths.max())), 8)
        ]

    def mapped(self, column: int, f: Callable[[str], int | None]) -> tuple[NDArray[np.int64], Mask]:
        """`f` of each cell, called once for each different one, and the rows where it gave a 64-bit integer."""
        starts, stops = self.cells(column)
        leaders, numbers = classes(self.keys(starts, stops))
        values = [f(self.text(*span)) for span in zip(starts[leaders].tolist(), stops[leaders].tolist(), strict=True)]
        valid = [value is not None and abs(value) < 2**63 for value in values]
        known = [value if ok else 0 for value, ok in zip(values, valid, strict=True)]
        return np.array(known, dtype=np.int64).take(numbers), np.array(valid).take(numbers)

    def numbers(self, starts: Positions, stops: Positions) -> tuple[Words, Mask]:
        """The values of stretches of digits, and which are such. Eight digits are read as one word."""
        lengths = stops - starts
        values, faults = np.zeros((2, len(stops)), dtype=np.uint64)
        for done in range(0, min(int(lengths.max()), _MOST_DIGITS), 8):
            word = self.words[stops - (done + 8)]
            word ^= 0x30 * _EACH_BYTE
            word &= _KEPT.take(lengths - done, mode="clip")
            faults |= word
            faults |= word + 0x76 * _EACH_BYTE  # a byte above 9 sets its top bit
            for digits, mask in _PAIRINGS:
                word *= 10**digits << 8 * digits | 1
                word >>= 8 * digits
                word &= mask
            word *= 10**done
            values += word
        return values, (faults & (0x80 * _EACH_BYTE) == 0) & (lengths > 0) & (lengths <= _MOST_DIGITS)

    def holding(self, *words: bytes) -> Positions:
        """The lines that hold one of some rare words."""
        # Single bytes are found many times as fast as words.
        possible = [word for word in words if all(byte in self.data for byte in word)]
        found = [match.start() for word in possible for match in re.finditer(word, self.data)]
        return np.searchsorted(self._ends[self._line_ends], found) - 1 if found else np.empty(0, dtype=np.intp)

    def may_open_with(self, labels: Sequence[str]) -> Mask:
        """The lines whose first filled cell may be one of `labels`: by three bytes, or after an empty start."""
        starts = self._ends[self._line_ends[:-1]] + 1
        if self._quoted:
            starts += self.bytes[starts] == _QUOTE
        opening = self.words[np.minimum(starts - 5, len(self.words) - 1)] >> 40
        first, opening = opening.astype(np.uint8), opening.astype(np.uint32) | 0x202020
        found: Mask = (first == ord(" ")) | (first == self._delimiter) | (first == _QUOTE)
        for label in {int.from_bytes(label.encode()[:3], "little") | 0x202020 for label in labels}:
            found |= opening == label
        return found
