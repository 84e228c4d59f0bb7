"""A code as pieces of a regular expression, one of which is its counter."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

DIGITS = r"\d+"


class Piece(NamedTuple):
    """A piece with a `name` is a field, and `prior` is the chance that each of its values has a counter of its own.

    A piece that is `needed` says where the counter ends, so a pattern cannot stop before it.
    """

    expression: str
    name: str = ""
    prior: float = 0.0
    is_counter: bool = False
    needed: bool = False


def matcher(pieces: Sequence[Piece]) -> re.Pattern[str]:
    """An expression with a group for each piece."""
    return re.compile("".join(f"({piece.expression})" for piece in pieces), re.IGNORECASE)


def pattern(pieces: Sequence[Piece], series: Collection[Piece], names: dict[Piece, str] | None = None) -> str:
    r"""The --pattern with a series for some fields. Those that have no other field between them share a group.

    >>> year, plant = Piece(DIGITS, "year"), Piece("[A-Z]", "plant")
    >>> print(pattern([year, Piece("-"), plant, Piece(DIGITS, is_counter=True), Piece(".*", "end")], [year, plant]))
    ^(?P<series>\d+-[A-Z])(?P<serial>\d+)
    """
    names = names or {}
    last = max(i for i, piece in enumerate(pieces) if piece.is_counter or piece.needed or piece in [*series, *names])
    text, pending, groups, is_open = "^", "", 0, False
    for piece in pieces[: last + 1]:
        if piece in series:
            if not is_open:
                groups += 1
                pending += "(?P<series>" if groups == 1 else f"(?P<series{groups}>"
            text, pending, is_open = text + pending + piece.expression, "", True
        elif piece.name or piece.is_counter:
            written = f"(?P<serial>{piece.expression})" if piece.is_counter else names.get(piece, piece.expression)
            text += (")" if is_open else "") + pending + written
            pending, is_open = "", False
        else:
            pending += piece.expression
    return text + (")" if is_open else "") + pending
