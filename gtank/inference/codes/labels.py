"""The probability of labels, in natural logarithms.

A label is one that came before, the likelier the more often it did, or else new and spelled out: a Chinese restaurant
process. A new label is made of words and numbers that recur in the same way.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from itertools import pairwise, zip_longest

from gtank.inference.spacings.strays import log_beta

# The rates at which new labels may turn up. Each is as likely as the others.
_RATES = (0.3, 1, 3, 10, 30, 100, 1000, 1e5)
# An even counter is as random as a label that is new in every cell. So that the counter wins, labels get more room.
_ROOM = 1.2
_SHORTEST_PIECE = 8
_PARTS = re.compile(r"\d+|[^\W\d]+")


@lru_cache(maxsize=4096)
def _at_the_best_rate(different: int, count: int) -> float:
    return max(different * math.log(rate) + math.lgamma(rate) - math.lgamma(count + rate) for rate in _RATES)


def recurrence(labels: Sequence[Hashable]) -> float:
    """That the labels recur as they do, whatever they are."""
    if len(counts := Counter(labels)) < 2:
        return 0.0
    repeats = sum(map(math.lgamma, counts.values()))
    return repeats + _at_the_best_rate(len(counts), len(labels)) - math.log(len(_RATES)) / 2


def by_characters(text: str) -> float:
    """Any text, with two ways to go on or to end after each part."""
    letters = 6 if re.fullmatch("[0-9a-f]*", text) else 26
    sizes = [10 if part.isdecimal() else letters for part in _PARTS.findall(text) for _ in part]
    return -sum(map(math.log, sizes)) - math.log(2) * (len(_PARTS.findall(text)) + 1)


def _of_parts(parts: Collection[str]) -> float:
    """Different words or numbers. Numbers are either small, or spread over a range."""
    numbers = [int(part) for part in parts if part.isdecimal() and len(part) < 100]
    words = sum(by_characters(part) for part in parts if not (part.isdecimal() and len(part) < 100))
    if not numbers:
        return words
    in_range = -len(numbers) * math.log(_ROOM * (max(numbers) - min(numbers) + 1)) - math.log(min(numbers) + 2)
    small = -sum(math.log((number + 1) * 2 * math.log(max(numbers) + 3)) for number in numbers)
    return words + max(in_range, small)


@lru_cache(maxsize=64)
def spelling(distinct: frozenset[str]) -> float:
    """Different labels: part by part, or character by character if that is likelier."""
    if len(distinct) < 2:
        return 0.0
    by_parts = 0.0
    for column in zip_longest(*map(_PARTS.findall, distinct), fillvalue=""):
        if len(set(column)) > 1:
            by_parts += recurrence(column) + _of_parts(set(column))
    if not all(re.fullmatch("[0-9a-z]*", label) for label in distinct):
        return by_parts
    varying = sum(len(set(column)) > 1 for column in zip_longest(*distinct))
    base = 16 if all(re.fullmatch("[0-9a-f]*", label) for label in distinct) else 36
    return max(by_parts, -len(distinct) * (varying * math.log(base) + math.log(_ROOM)))


def mixed(labels: Sequence[str]) -> float:
    """Labels that have nothing to do with the counter."""
    return recurrence(labels) + spelling(frozenset(labels))


def in_stretches(series: Sequence[Sequence[str]]) -> float:
    """Labels that stay the same for a while along the counter of each series, as a year does."""
    changes = [after for labels in series for before, after in pairwise(labels) if before != after]
    steps = sum(map(len, series)) - len(series)
    return mixed([*(labels[0] for labels in series), *changes]) + log_beta(len(changes) + 1, steps - len(changes) + 1)


def drifting(labels: Sequence[str]) -> float:
    """Labels whose mixture changes along the list. It is halved for as long as the halves are likelier apart."""
    choice = math.log(len(set(labels)))

    def of_piece(piece: Sequence[str]) -> float:
        whole = recurrence(piece) - choice * len(set(piece))
        if len(piece) < _SHORTEST_PIECE or len(set(piece)) == 1:
            return whole
        return max(whole, of_piece(piece[: len(piece) // 2]) + of_piece(piece[len(piece) // 2 :])) - math.log(2)

    # The first use of each label is free, since it is spelled out.
    return of_piece(labels) + math.lgamma(len(set(labels)) + 1) + spelling(frozenset(labels))
