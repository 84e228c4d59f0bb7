"""The ways in which a column of codes can be split into a counter and other fields."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gtank.arguments import MAX_DIGITS
from gtank.errors import counted, quoted
from gtank.numerals import Numerals
from gtank.reading.ledger import BadCell
from gtank.reading.values import cells
from gtank.reading.values.codes import Grammar, affix_key
from gtank.request import shell
from gtank.request.flags import Request

# A split must fit this share of the cells.
_LEAST_FIT = 0.85
_LONGEST, _MOST_RUNS = 100, 8
_VIN = re.compile("[A-HJ-NPR-Z0-9]{12}[A-Z0-9][0-9]{4}", re.IGNORECASE)
_END_OF_VIN = "the end of the VIN"
_DIGITS, _TEXT = r"\d+", r"\D*?"


class Piece(NamedTuple):
    """Part of a pattern. A piece with a `name` is a field that varies, and any other is passed over."""

    expression: str
    name: str = ""
    # Whether it is known to separate series or known not to, and whether it comes before the counter.
    separates: bool | None = None
    leads: bool = True


class Split(NamedTuple):
    """For each cell, its counter and the values of the `fields`, or None if it does not fit.

    `pieces` spell the pattern, with None for the counter. A split without them needs no pattern.
    """

    rows: list[tuple[int, tuple[str, ...]] | None]
    fields: list[Piece]
    pieces: list[Piece | None]
    counter: str
    base: int = 10

    def flags_for(self, separate: Sequence[Piece]) -> dict[str, Any]:
        """The flags that read this counter, with a series for each value of some fields."""
        skipping = {"skip_bad": True} if None in self.rows else {}
        if self.pieces:
            return {"pattern": _pattern(self.pieces, separate)} | skipping
        mode = {"prefixes": "separate" if separate else "shared"} if self.fields else {}
        return ({"base": self.base} if self.base != 10 else {}) | mode | skipping


def _pattern(pieces: Sequence[Piece | None], separate: Sequence[Piece]) -> str:
    """Fields of the series that have nothing varying between them share a group."""
    text, groups, pending, is_open = "^", 0, "", False
    last = max(i for i, piece in enumerate(pieces) if piece is None or piece in separate or piece.expression[-1] == "$")
    for piece in pieces[: last + 1]:
        if piece is not None and piece in separate:
            groups += not is_open
            text += pending + f"(?P<series{groups if groups > 1 else ''}>" * (not is_open) + piece.expression
            pending, is_open = "", True
        elif piece is not None and not piece.name:
            pending += piece.expression
        else:
            text += ")" * is_open + pending + (piece.expression if piece else r"(?P<serial>\d+)")
            pending, is_open = "", False
    return text + ")" * is_open + pending


def _applied(pieces: list[Piece | None], texts: Sequence[str], counter: str) -> Split | None:
    """The split that some pieces make. Fields that turn out to be constant are no fields."""
    everything = re.compile("".join(f"({piece.expression if piece else _DIGITS})" for piece in pieces), re.IGNORECASE)
    found = [match.groups() if (match := everything.match(text)) else None for text in texts]
    fitting, at = [groups for groups in found if groups], pieces.index(None)
    if len(fitting) < _LEAST_FIT * len(texts) or max(len(groups[at]) for groups in fitting) > MAX_DIGITS:
        return None
    varying = [
        i for i, piece in enumerate(pieces) if piece and piece.name and len({g[i].casefold() for g in fitting}) > 1
    ]
    kept = [
        piece and (piece._replace(leads=i < at) if i in varying else Piece(piece.expression))
        for i, piece in enumerate(pieces)
    ]
    rows = [groups and (int(groups[at]), tuple(groups[i].casefold() for i in varying)) for groups in found]
    return Split([row or None for row in rows], [piece for piece in kept if piece and piece.name], kept, counter)


def _ordinal(number: int) -> str:
    return ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"][number]


def _by_position(texts: Sequence[str]) -> Iterator[Split | None]:
    """Each run of digits as the counter, counted from the left; and the last one, whatever comes before it."""
    counts = Counter(len(re.findall(_DIGITS, text)) for text in texts)
    runs = max((n for n in counts if sum(c for m, c in counts.items() if m >= n) >= _LEAST_FIT * len(texts)), default=0)
    runs = min(runs, _MOST_RUNS)
    between = list(
        zip(*(re.split(_DIGITS, text)[:runs] for text in texts if len(re.findall(_DIGITS, text)) >= runs), strict=True)
    )
    template: list[Piece] = []
    for i, gaps in enumerate(between):
        name = "prefix" if i == 0 else f"text before the {_ordinal(i)} number"
        if len({re.sub(r"[\W_]", "", gap.casefold()) for gap in gaps}) == 1:
            template += [Piece(r"\D+" if i else r"\D*")] * any(gaps)
        else:
            # Punctuation is no part of a name, but something must stand between two numbers.
            parted = all(re.match(r"\W", gap) for gap in gaps)
            template += [Piece(r"\W+" if parted else r"(?=\D)\W*")] * (i > 0) + [Piece(_TEXT, name), Piece(r"\W*")]
        template.append(Piece(_DIGITS, f"{_ordinal(i)} number"))
    ending = [Piece(r"\W*"), Piece(".*", "ending")]
    for piece in (piece for piece in template if piece.expression == _DIGITS):
        counter = "the number" if runs == 1 else f"the {piece.name}"
        yield _applied([*(None if other == piece else other for other in template), *ending], texts, counter)
    if len(counts) > 1:
        yield _applied([Piece(".*?", "prefix"), Piece(r"\W*"), None, Piece(r"\D*$")], texts, "the last number")


def _vins(texts: Sequence[str]) -> Split | None:
    """A VIN counts in its last digits, for each maker, model year and plant (ISO 3779)."""
    if sum(bool(_VIN.fullmatch(text)) for text in texts) < _LEAST_FIT * len(texts):
        return None
    pieces = [
        Piece(".{3}", "maker", separates=True),
        Piece(".{6}", "model", separates=False),
        Piece(".", "model year"),
        Piece(".[A-Z]{0,2}", "plant", separates=True),
    ]
    return _applied([*pieces, None, Piece("$")], texts, _END_OF_VIN)


def _base(texts: Sequence[str]) -> int:
    """16 or 36 if letters stand among the last digits as digits do, and otherwise 10."""
    ends = [match[0] for text in texts if (match := re.search("[0-9a-z]{3,}$", text.lower().removeprefix("0x")))]
    shares = [sum(end[place].isalpha() for end in ends) / len(texts) for place in (-1, -2)]
    if len(ends) < _LEAST_FIT * len(texts) or not all(0.15 < share < 0.95 for share in shares):
        return 10
    return 16 if sum(Numerals.of_base(16).spell(end) for end in ends) >= _LEAST_FIT * len(ends) else 36


def _by_prefix(texts: Sequence[str], base: int, thousands: str | None) -> Split | None:
    """The split that needs no pattern: one number, after a prefix that may vary."""
    grammar = Grammar(Request(base=base, thousands=thousands))

    def parts(text: str) -> tuple[int, str, str] | None:
        with suppress(BadCell):
            if (code := grammar.parse(text)) and len(code.runs) == 1:
                return grammar.counter(code.runs[0], text), affix_key(code.texts[0]), affix_key(code.texts[1])
        return None

    parsed = list(map(parts, texts))
    ending = Counter(row[2] for row in parsed if row).most_common(1)
    good = [row if row and row[2] == ending[0][0] else None for row in parsed]
    if len(good) - good.count(None) < _LEAST_FIT * len(texts):
        return None
    fields = [Piece("", "prefix")] * (len({row[1] for row in good if row}) > 1)
    rows = [row and (row[0], (row[1],) * len(fields)) for row in good]
    counter = "the number" if base == 10 else f"a number in base {base}"
    return Split([row or None for row in rows], fields, [], counter, base)


def is_code(text: str) -> bool:
    """Whether a cell may hold a counter. Dates, amounts and numbers that have lost digits do not."""
    try:
        cells.require_all_digits(text, False)
        cells.require_no_quantity(text)
    except BadCell:
        return False
    return len(text) <= _LONGEST


def _counts_rows(split: Split) -> bool:
    counters = [row[0] for row in split.rows if row]
    return len(counters) > 2 and counters == list(range(1, len(counters) + 1))


def _is_date(split: Split) -> bool:
    """Whether the counters are all years, or years with a month and perhaps a day."""
    counters = {str(row[0]) for row in split.rows if row}
    return any(
        all(re.fullmatch(form, counter) for counter in counters)
        for form in ("(19|20)..", "(19|20)?..(0[1-9]|1[0-2])([0-2].|3[01])?")
    )


def splits(texts: Sequence[str], thousands: str | None) -> list[Split]:
    """The splits that deserve to be weighed. `texts` are cleaned cells that are not blank."""
    if not texts:
        return []
    codes = [text if is_code(text) else "" for text in texts]
    if vin := _vins(codes):
        return [vin]
    if (base := _base(codes)) != 10 and (split := _by_prefix(codes, base, thousands)):
        return [split]
    simple = _by_prefix(codes, 10, thousands)
    if simple and None not in simple.rows:
        return [simple]
    found = [split for split in _by_position(codes) if split]
    # A few odd cells are likelier mistakes than another form, unless a pattern reads many more of them.
    if simple and all(split.rows.count(None) + max(2, len(texts) // 25) >= simple.rows.count(None) for split in found):
        return [simple]
    for unwanted in (_counts_rows, _is_date):
        found = [split for split in found if not unwanted(split)] or found
    variety = [len({row[0] for row in split.rows if row}) for split in found]
    likely = [split for split, count in zip(found, variety, strict=True) if 3 * count >= max(variety)]
    return [split for i, split in enumerate(likely) if _counters(split) not in map(_counters, likely[:i])]


def _counters(split: Split) -> list[int | None]:
    return [row and row[0] for row in split.rows]


def suggestion(texts: Sequence[str]) -> str:
    """Advice for codes whose counter is unclear, with a pattern that has been tried on them."""
    texts = [text for text in map(cells.cleaned, texts) if text.lower() not in cells.BLANKS]
    found = splits(texts, None)
    if not found or not (split := max(reversed(found), key=lambda split: len(set(_counters(split))))).pieces:
        return "Add --auto to have the numbering worked out, or mark the counter with --pattern."
    pattern = split.flags_for([field for field in split.fields if field.leads and field.separates is not False])[
        "pattern"
    ]
    example, (counter, _) = next((text, row) for text, row in zip(texts, split.rows, strict=True) if row)
    missed = f", and fits all but {counted(split.rows.count(None), 'cell')}" * (None in split.rows)
    return "These look like VINs. " * (split.counter == _END_OF_VIN) + (
        f"Add --auto to have the numbering worked out, or mark the counter yourself: "
        f"{shell.line(['--pattern', pattern])} takes {counter} from {quoted(example)}{missed}."
    )
