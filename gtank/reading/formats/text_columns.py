"""Many stretches of UTF-8 text at once: their numbers, and which of them are alike."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Positions: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Words: TypeAlias = NDArray[np.uint64]

_MOST_DIGITS, _SLOTS = 18, 2**16
LONGEST_CELL = 200
PADDING = b"\n" * 32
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
    if len(keys) == 1 and (most := int(keys[0].max())) < _SLOTS:
        # Small keys are their own slots.
        table = np.full(most + 1, -1, dtype=np.intp)
        table[(slots := keys[0].view(np.intp))[::-1]] = rows[::-1]
        return table[table >= 0], slots if table.min() >= 0 else (np.cumsum(table >= 0) - 1).take(slots)
    first, factor = rows.copy(), 0x9E3779B97F4A7C15
    while len(rows):
        hashed = np.zeros(len(rows), dtype=np.uint64)
        for key in keys:
            hashed ^= key.view(np.uint64)
            hashed *= np.uint64(factor)
            hashed ^= hashed >> 29
        slots, table = (hashed * np.uint64(factor) >> 48).view(np.intp), np.empty(_SLOTS, dtype=np.intp)
        table[slots[::-1]] = np.arange(len(rows))[::-1]
        met = table.take(slots)
        first[rows] = rows.take(met)
        collided = np.flatnonzero(np.logical_or.reduce([key != key.take(met) for key in keys]))
        rows, keys, factor = rows[collided], [key[collided] for key in keys], factor + 2 * 0x5851F42D
    leaders = np.flatnonzero(first == np.arange(len(first)))
    numbers = np.empty(len(first), dtype=np.intp)
    numbers[leaders] = np.arange(len(leaders))
    return leaders, numbers.take(first)


class Text:
    """UTF-8 bytes that begin with the PADDING, and what can be read from many stretches of them at once."""

    def __init__(self, data: bytes) -> None:
        self.data, self.bytes, self.words = data, np.frombuffer(data, dtype=np.uint8), _words(data)

    def text(self, start: int, stop: int) -> str:
        return self.data[start:stop].decode()

    @cached_property
    def _skeleton(self) -> Words:
        return _words(self.data.translate(_DIGITS_ALIKE))

    def keys_between(self, starts: Positions, stops: Positions, digits_alike: bool = False) -> list[Words]:
        """Words that are equal for equal text. No cell holds a zero byte, so they tell its length too."""
        words, lengths = self._skeleton if digits_alike else self.words, stops - starts
        return [
            words[np.maximum(stops - (done + 8), 0)] & _KEPT.take(lengths - done, mode="clip")
            for done in range(0, max(1, int(lengths.max())), 8)
        ]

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


class TextColumn(NamedTuple):
    """Where each cell of a column starts and stops in a text."""

    within: Text
    starts: Positions
    stops: Positions

    def text(self, row: int) -> str:
        return self.within.text(self.starts[row], self.stops[row])

    def keys(self, digits_alike: bool = False) -> list[Words]:
        return self.within.keys_between(self.starts, self.stops, digits_alike)
