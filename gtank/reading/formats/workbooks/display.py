"""A stored number as its cell shows it. Only what bears on a serial or a date is applied: never a rounding."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gtank.reading.values.cells import stored_text

# A spreadsheet keeps 15 digits of a number, and puts zeros in place of the rest.
_DIGITS = 15
_TOKEN = re.compile(r'"[^"]*"?|\\.|\[[^\]]*\]?|[_*].|general|.', re.IGNORECASE | re.DOTALL)
_PLACES = ("0", "#", "?")
_UNSHOWABLE = "########"
# The formats that have a number in place of a code, as far as they are dates and times.
BUILT_IN = dict.fromkeys([14, 15, 16, 22, *range(27, 32), 36, *range(50, 59)], "ymd h") | {17: "ym", 46: "[h]"}
BUILT_IN |= dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47], "h")


class _Format(NamedTuple):
    """`pieces` are literal text, or None for a place of a digit. `calendar` holds its letters of dates and times."""

    pieces: tuple[str | None, ...]
    zeros: int
    calendar: str


@lru_cache(maxsize=1024)
def _parsed(code: str) -> _Format:
    pieces: list[str | None] = []
    tokens, calendar = _TOKEN.findall(code[:255]), ""
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    for token in tokens:
        if token in _PLACES or token.lower() in ("general", "@"):
            pieces.append(None)
        elif token[0] in '"\\':
            pieces.append(token[1:].removesuffix('"'))
        elif token.lower() in ("y", "m", "d", "h", "s") or re.fullmatch(r"\[[hms]+\]", token.lower()):
            calendar += token.lower()
        elif token[0] not in "[_*,":
            pieces.append(token)
    # Decimals, fractions and exponents are ways to round, and currencies are no part of a serial.
    literal = "".join(filter(None, pieces))
    inner = "".join(piece or "0" for piece in pieces).strip(" -()$€£¥")
    plain = (
        {".", "%", "E", "e"} & set(tokens)
        or "?" in tokens
        or (not re.search(r"\w", literal) and not re.search("0[-/]0", inner))
    )
    return _Format(() if plain or None not in pieces else tuple(pieces), tokens.count("0"), calendar)


def _moment(value: float, letters: str, from_1904: bool) -> str:
    try:
        length = timedelta(seconds=round(value * 86_400))
        if "[" in letters or (value < 1 and not {"y", "d"} & set(letters)):
            return f"{length // timedelta(hours=1)}:{length.seconds // 60 % 60:02}:{length.seconds % 60:02}"
        # Spreadsheets count a 29 February 1900.
        moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if 0 <= value < 60 else 30)) + length
    except OverflowError:
        return _UNSHOWABLE
    if "y" in letters and not {"d", "h"} & set(letters):
        return f"{moment.year}-{moment.month:02}" if "m" in letters else str(moment.year)
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def dressed(text: str, code: str) -> str:
    """Digits, or text, within the literal text of a format such as "A-"0000."""
    pieces, zeros, _ = _parsed(code)
    if not pieces or (not text.isdigit() and "@" not in code):
        return text
    rest, first, shown = text.zfill(zeros), pieces.index(None), []
    for index in reversed(range(len(pieces))):
        if (piece := pieces[index]) is None:
            piece, rest = (rest, "") if index == first else (rest[-1:], rest[:-1])
        shown.append(piece)
    return "".join(reversed(shown)).strip()


def number(value: float, code: str = "", from_1904: bool = False, bare: bool = False) -> str:
    """A `bare` number gets none of the format's text."""
    if not math.isfinite(value):
        return _UNSHOWABLE
    if letters := _parsed(code).calendar:
        return _moment(value, letters, from_1904)
    if abs(value) >= 10**_DIGITS:
        return f"{Decimal(repr(value)).normalize():E}"
    text = str(int(value)) if value == int(value) else stored_text(float(f"{value:.{_DIGITS}g}"))
    return text if bare else dressed(text, code)
