"""The ways in which a column of codes can be split into a counter and other fields, each with its prior."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from gtank.arguments import MAX_DIGITS
from gtank.errors import counted, quoted
from gtank.numerals import Numerals
from gtank.reading.ledger import BadCell
from gtank.reading.survey import patterns
from gtank.reading.survey.patterns import DIGITS, Piece
from gtank.reading.values import cells, editions
from gtank.reading.values.codes import MASK, Grammar, affix_key
from gtank.request.flags import Request
from gtank.request.kinds import compiled

# The chance that a field has a counter for each of its values: one before the counter or a year; one after it;
# a prefix that some leave off; and an ending that most lack or have as 1, such as a revision or a part letter.
_LEADING, _TRAILING, _OPTIONAL, _REVISION = 0.92, 0.1, 0.1, 1e-7
# The counter is usually the last number and decimal. It is hardly ever a date, a revision or the number of the row.
_NOT_LAST, _OTHER_BASE, _OWN_ALPHABET, _NO_COUNTER = 0.3, 0.05, 0.005, 1e-4
# A split must fit this share of the cells that have digits.
_LEAST_FIT = 0.8
_LONGEST, _MOST_RUNS = 100, 8
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_YEAR = "(?:19[0-9][0-9]|20[0-3][0-9])"
_DATES = (_YEAR, "(19|20)?[0-9]{2}(0[1-9]|1[0-2])([0-2][0-9]|3[01])?")
_VIN = re.compile("[A-HJ-NPR-Z0-9]{12}[A-Z0-9][0-9]{4}", re.IGNORECASE)
END_OF_VIN = "the end of the VIN"


class Parsed(NamedTuple):
    """A cell's counter, the values of the split's fields, and the series that the user's own flags give it."""

    counter: int
    labels: tuple[str, ...]
    series: str = ""


class Split(NamedTuple):
    """`request` has the digits of the counter, which `counter` describes. Without `pieces`, it needs no pattern."""

    request: Request
    counter: str
    prior: float
    parse: Callable[[str], Parsed | None]
    fields: Sequence[Piece]
    pieces: Sequence[Piece] = ()

    @property
    def is_unlikely(self) -> bool:
        return self.prior <= _NO_COUNTER

    def request_for(self, series: Collection[Piece]) -> Request:
        """The request that reads this counter, with a series for each value of some fields."""
        if self.pieces:
            return self.request.but(pattern=compiled(patterns.pattern(self.pieces, series), "--pattern"))
        return self.request.but(prefixes="separate" if series else "shared") if self.fields else self.request


def _prior(piece: Piece, values: Counter[str], request: Request, leads: bool) -> float:
    if request.prefixes:
        return float(leads and request.prefixes == "separate")
    if piece.prior:
        return piece.prior
    if leads:
        return _OPTIONAL if len(values) == 2 and "" in values else _LEADING
    if all(re.fullmatch(_YEAR, value) for value in values):
        return _LEADING
    return _REVISION if 2 * max(values.values()) > values.total() and values.keys() & {"", "1"} else _TRAILING


def _share_like(form: str, values: Counter[str]) -> float:
    return sum(count for value, count in values.items() if re.fullmatch(form, value)) / values.total()


def _fits(parsed: Sequence[object], texts: Sequence[str]) -> bool:
    fitting = sum(row is not None for row in parsed)
    return fitting >= max(1, _LEAST_FIT * sum(map(cells.has_digit, texts)), len(texts) / 2)


@lru_cache(maxsize=4096)
def _is_code(text: str) -> bool:
    """Whether a cell may hold a counter. Dates, amounts and numbers that have lost digits do not."""
    try:
        cells.require_all_digits(text, decimal=False)
        cells.require_no_quantity(text)
    except BadCell:
        return False
    return len(text) <= _LONGEST


def by_pieces(pieces: list[Piece], texts: Sequence[str], request: Request, counter: str, prior: float) -> Split | None:
    """The split that some pieces make. Fields that turn out to be constant are no fields."""
    matcher, numerals = patterns.matcher(pieces), request.numerals
    at = next(index for index, piece in enumerate(pieces) if piece.is_counter)
    longest = MAX_DIGITS if numerals.base <= 10 else MAX_DIGITS // 2

    def groups_of(text: str) -> Sequence[str] | None:
        match = matcher.match(MASK.sub(lambda mask: "5".ljust(len(mask[0]), "0"), text)) if _is_code(text) else None
        return match.groups() if match and len(match[at + 1]) <= longest else None

    if not _fits(found := list(map(groups_of, texts)), texts):
        return None
    values = [Counter(map(str.casefold, column)) for column in zip(*filter(None, found), strict=True)]
    varying = [index for index, piece in enumerate(pieces) if piece.name and len(values[index]) > 1]
    pieces = [
        piece._replace(prior=_prior(piece, values[i], request, i < at)) if i in varying else piece._replace(name="")
        for i, piece in enumerate(pieces)
    ]

    def parse(text: str) -> Parsed | None:
        if (groups := groups_of(text)) is None:
            return None
        counter = numerals.value(groups[at].replace("?", "5")) // (numerals.base if request.check_digit else 1)
        return Parsed(counter, tuple(groups[index].casefold() for index in varying))

    if numerals.are_decimal:
        counters = [int(groups[at].replace("?", "5")) for groups in found if groups]
        is_date = any(_share_like(form, values[at]) > 0.98 for form in _DATES)
        is_revision = counters.count(1) > len(counters) / 2
        if is_date or is_revision or (varying and cells.counts_rows(counters, fewest=3)):
            prior *= _NO_COUNTER
    return Split(request, counter, prior, parse, [pieces[index] for index in varying], pieces)


def _as_it_stands(texts: Sequence[str], request: Request) -> Split | None:
    """The split that the user's flags make, or that needs no pattern: one number, after a prefix that may vary."""
    grammar = Grammar(request)
    grammar.editions = grammar.plain and editions.are_numbered(texts)
    codes = []
    for text in texts:
        with suppress(BadCell):
            codes.append(grammar.parse(text))
    usual = Counter((len(code.runs), affix_key(code.texts[-1])) for code in codes if code).most_common(1)
    if not usual:
        return None
    alike = [code for code in codes if code and (len(code.runs), affix_key(code.texts[-1])) == usual[0][0]]
    varying = [index for index in range(len(alike[0].runs)) if len({code.runs[index] for code in alike}) > 1]
    if len(alike[0].runs) > 1 and len(varying) != 1:
        return None
    index = varying[0] if varying else 0
    prefixes = Counter(affix_key(code.affixes(index)[0]) for code in alike)
    fields = [Piece("", "prefix", _prior(Piece(""), prefixes, request, leads=True))] if len(prefixes) > 1 else []

    def parse(text: str) -> Parsed | None:
        with suppress(BadCell):
            if (code := grammar.parse(text)) and (len(code.runs), affix_key(code.texts[-1])) == usual[0][0]:
                counter = grammar.counter(code.runs[index], text) + 10**code.masked // 2
                labels = (affix_key(code.affixes(index)[0]),) if fields else ()
                return Parsed(counter, labels, f"{code.series.casefold()} {code.edition}")
        return None

    return Split(request, "", 1.0, parse, fields) if _fits(list(map(parse, texts)), texts) else None


def _template(texts: Sequence[str]) -> list[Piece]:
    """The runs of digits that nearly all cells have, counted from the left, and the text before each."""
    counts = [len(re.findall(DIGITS, text)) for text in texts if cells.has_digit(text)]
    runs = min(_MOST_RUNS, sorted(counts)[int((1 - _LEAST_FIT) * len(counts))])
    before = (parts[:runs] for text in texts if len(parts := re.split(DIGITS, text)) > runs)
    template = []
    for index, gaps in enumerate(zip(*before, strict=True)):
        if len({re.sub(r"[\W_]", "", gap.casefold()) for gap in gaps}) > 1:
            # Punctuation is no part of a name, but something must stand between two numbers.
            if index:
                template.append(Piece(r"\W+" if all(re.match(r"\W", gap) for gap in gaps) else r"(?=\D)\W*"))
            name = f"text before the {_ORDINALS[index]} number" if index else "prefix"
            template += [Piece(r"\D*?", name), Piece(r"\W*")]
        elif any(gaps):
            template.append(Piece(r"\D+" if index else r"\D*"))
        template.append(Piece(DIGITS, f"{_ORDINALS[index]} number"))
    return template


def _optional(piece: Piece) -> Piece:
    return piece._replace(expression=piece.expression.replace("+", "*").removeprefix(r"(?=\D)"))


def _by_position(texts: Sequence[str], request: Request) -> Iterator[Split | None]:
    """Each run of digits as the counter: as it is, with a question mark for a digit, and with a year cut off it."""
    template, ending = _template(texts), [Piece(r"\W*"), Piece(".*", "ending")]
    numbers = [index for index, piece in enumerate(template) if piece.expression == DIGITS]
    is_ragged = sum(len(re.findall(DIGITS, text)) == len(numbers) for text in texts) < _LEAST_FIT * len(texts)
    for index in numbers:
        name = f"the {template[index].name}" if len(numbers) > 1 else "the number"
        prior = 1 if index == numbers[-1] else _NOT_LAST
        before, after = template[:index], ending if is_ragged else [*map(_optional, template[index + 1 :]), *ending]
        yield by_pieces([*before, Piece(DIGITS, is_counter=True), *after], texts, request, name, prior)
    before = template[:-1]
    if any(re.search(r"\d\?", text) for text in texts):
        counter = Piece(r"\d[\d?]*", is_counter=True)
        yield by_pieces([*before, counter, *ending], texts, request, "with ? for a hidden digit", 0.5)
    if sum(bool(re.search(rf"\d{_YEAR}\D*$", text)) for text in texts) >= _LEAST_FIT * len(texts):
        year = Piece(r"\d{4}", "year at the end", needed=True)
        yield by_pieces([*before, Piece(DIGITS, is_counter=True), year], texts, request, "before the year", _NOT_LAST)
    if len({len(re.findall(DIGITS, text)) for text in texts} - {0}) > 1:
        pieces = [
            # If nearly all cells have several numbers, one that stands alone is no counter.
            Piece(r".*?\d(?=\D)\D*?" if len(numbers) > 1 else ".*?", "prefix"),
            Piece(r"\W*"),
            Piece(DIGITS, is_counter=True),
            Piece(r"\D*$", "ending", needed=True),
        ]
        yield by_pieces(pieces, texts, request, "the last number", _NOT_LAST)


def _in_other_digits(texts: Sequence[str], request: Request) -> Iterator[Split | None]:
    """The last word as a counter in base 16, in base 36, or in just the digits that occur."""
    words = [match[0] for text in texts if (match := re.search("[0-9a-z]+$", MASK.sub("", text).lower()))]
    if not any(re.search("[0-9][a-z]|[a-z]$", word) for word in words):
        return
    seen = "".join(sorted(set("".join(words))))
    candidates = [(request.but(base=16), _OTHER_BASE), (request.but(base=36), _OTHER_BASE)]
    # Each digit must be so common that none can have been missed.
    varying = sum(len(set(column)) > 1 for column in zip(*(word[::-1] for word in words), strict=False))
    if (
        len(words) * (varying - 1) > 10 * len(seen)
        and 1 < len(seen) < 36
        and seen != Numerals.of_base(len(seen)).digits
    ):
        candidates.append((request.but(alphabet=seen.upper()), _OWN_ALPHABET))
    for other, prior in candidates:
        numerals = other.numerals
        counter = Piece(f"{numerals.expression}+", is_counter=True)
        pieces = [Piece(".*?", "prefix"), Piece(r"\W*"), counter, Piece("$", needed=True)]
        split = by_pieces(pieces, texts, other, f"a number in base {numerals.base}", prior)
        is_bare = all(numerals.spell(text) for text in texts if split and split.parse(text))
        yield split._replace(pieces=()) if split and is_bare else split


def _of_vins(texts: Sequence[str], request: Request) -> Split | None:
    """A VIN counts in its last digits, for each maker, model year and plant (ISO 3779)."""
    if sum(bool(_VIN.fullmatch(text)) for text in texts) < _LEAST_FIT * len(texts):
        return None
    pieces = [
        Piece(".{3}", "maker", prior=0.999),
        Piece(".{6}", "model", prior=1e-9),
        Piece(".", "model year"),
        Piece(".[A-Z]{0,2}", "plant"),
        Piece(DIGITS, is_counter=True),
        Piece("$", needed=True),
    ]
    return by_pieces(pieces, texts, request, END_OF_VIN, 1.0)


def splits(texts: Sequence[str], request: Request) -> list[Split]:
    """The splits that the request leaves open. `texts` are cleaned cells that are not blank."""
    plain = _as_it_stands(texts, request)
    if request.pattern or not request.numerals.are_decimal or (plain and editions.are_numbered(texts)):
        return [plain] if plain else []
    if vin := _of_vins(texts, request):
        return [vin]
    found = [plain]
    # Grouped thousands are one number.
    if any(map(cells.has_digit, texts)) and not (plain and any(map(cells.is_grouped, texts))):
        found += _by_position(texts, request)
    if "base" not in request.given:
        found += _in_other_digits(texts, request)
    distinct: dict[object, Split] = {}
    for split in filter(None, found):
        counters = [row and row.counter for row in map(split.parse, texts)]
        if len(set(counters) - {None}) > 1 or split is plain or len(set(texts)) == 1:
            distinct.setdefault(tuple(counters), split)
    return list(distinct.values())


def suggestion(texts: Sequence[str], request: Request) -> tuple[Request, str] | None:
    """A request with a pattern that has been tried on some codes, and what it takes from one of them."""
    texts = [text for text in map(cells.cleaned, texts) if text.lower() not in cells.BLANKS]
    found = [split for split in splits(texts, request.but(base=10).without("pattern")) if split.pieces]
    if not found:
        return None
    split = max(found, key=lambda each: each.prior * len({row.counter for row in map(each.parse, texts) if row}))
    example, row = next((text, row) for text in texts if (row := split.parse(text)))
    missed = sum(split.parse(text) is None for text in texts)
    what = f"to take {row.counter} from {quoted(example)}"
    what += ", since these look like VINs" if split.counter == END_OF_VIN else ""
    what += f", which fits all but {counted(missed, 'cell')}" if missed else ""
    return split.request_for([field for field in split.fields if field.prior > 0.5]), what
