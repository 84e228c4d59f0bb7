"""What the user says about a file, where detection is not wanted."""

import codecs
import re
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from gtank import arguments
from gtank.arguments import several
from gtank.checkdigits import SCHEMES
from gtank.errors import UsageError

_NAMED_CHARACTERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "bar": "|", "dot": "."}


class TableOptions(NamedTuple):
    """How a file is laid out, and how its numbers are written."""

    column: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header: bool | None = None
    as_list: bool = False
    thousands: str | None = None
    skip_bad: bool = False
    # Set for values that need not be whole, where a comma may be a decimal mark.
    decimals: bool = False


class CodeOptions(NamedTuple):
    """Where the counter and the series are in a row."""

    pattern: re.Pattern[str] | None = None
    base: int = 10
    check_digit: str | None = None
    prefixes: str | None = None


class RowOptions(NamedTuple):
    """Which rows count, and the columns that name their series."""

    by: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    date_format: str | None = None


class ReadingOptions(NamedTuple):
    table: TableOptions = TableOptions()
    code: CodeOptions = CodeOptions()
    rows: RowOptions = RowOptions()

    @property
    def grouped(self) -> bool:
        """Whether they ask for series."""
        return bool(self.rows.by or self.code.prefixes == "separate" or series_groups(self.code.pattern))


FLAGS = frozenset([*TableOptions._fields, *CodeOptions._fields, *RowOptions._fields]) - {"decimals"}


def checked_reading(flags: Mapping[str, Any]) -> ReadingOptions:
    """The options among a caller's keywords, or an error."""
    table, code = ({k: flags[k] for k in kind._fields if k in flags} for kind in (TableOptions, CodeOptions))
    table |= {name: str(table[name]) for name in ("column", "sheet") if table.get(name) is not None}
    by, where, exclude = (tuple(map(str, several(flags.get(name)))) for name in ("by", "where", "exclude"))
    return ReadingOptions(
        checked_table(TableOptions(**table)),
        _checked_code(**code),
        RowOptions(tuple(dict.fromkeys(by)), where, exclude, flags.get("date_format")),
    )


def checked_table(options: TableOptions) -> TableOptions:
    """The options with their characters spelled out, or an error."""
    delimiter, thousands = (
        text and _NAMED_CHARACTERS.get(text.lower(), text) for text in (options.delimiter, options.thousands)
    )
    if delimiter is not None and (len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\r\n'):
        raise UsageError(f"--delimiter takes one punctuation mark, 'tab' or 'space', not {delimiter!r}.")
    if thousands and thousands.isspace():
        thousands = " "
    if thousands not in (None, ",", ".", " ", "'", "_"):
        raise UsageError(
            f"--thousands takes a comma, a dot, an apostrophe, an underscore or 'space', not {thousands!r}."
        )
    if options.as_list and (options.column is not None or delimiter):
        raise UsageError("--list reads every number in the file, so it cannot go with --column or --delimiter.")
    if options.encoding is not None:
        try:
            "".encode(codecs.lookup(options.encoding).name)
        except (LookupError, UnicodeError):
            raise UsageError(f"--encoding {options.encoding!r} is unknown. Try utf-8, utf-16 or cp1252.") from None
    return options._replace(delimiter=delimiter, thousands=thousands)


def _checked_code(
    pattern: str | None = None, base: int = 10, check_digit: str | None = None, prefixes: str | None = None
) -> CodeOptions:
    if not 2 <= (base := arguments.integer(base, "--base", least=0)) <= 36:
        raise UsageError(f"--base must be from 2 to 36, not {base}.")
    if check_digit not in (None, "any", *SCHEMES):
        raise UsageError(f"--check-digit is luhn, gs1 or any, not {check_digit!r}.")
    if check_digit in SCHEMES and base != 10:
        raise UsageError(f"--check-digit {check_digit} is decimal. With --base {base}, use --check-digit any.")
    if prefixes not in (None, "separate", "shared"):
        raise UsageError(f"--prefixes is separate or shared, not {prefixes!r}.")
    expression = None if pattern is None else compiled(pattern, "--pattern")
    if expression and counter_group(expression) is None:
        raise UsageError("--pattern must mark the counter: with one group, as in 'SN-(\\d+)', or as (?P<serial>\\d+).")
    if prefixes == "shared" and series_groups(expression):
        raise UsageError("The pattern's series group separates what --prefixes shared would join. Drop one of them.")
    return CodeOptions(expression, base, check_digit, prefixes)


def series_groups(pattern: re.Pattern[str] | None) -> list[int]:
    """The group named series, and with it any named series2, series3 and so on."""
    names = pattern.groupindex if pattern and "series" in pattern.groupindex else {}
    return sorted(group for name, group in names.items() if re.fullmatch("series[0-9]*", name))


def counter_group(pattern: re.Pattern[str]) -> int | None:
    """The group named serial, or else the only one that is not the series or part of a date."""
    others = set(range(1, pattern.groups + 1)) - {*series_groups(pattern)}
    others = others - {pattern.groupindex.get(name) for name in ("year", "month", "week", "day")} or others
    return pattern.groupindex.get("serial") or (others.pop() if len(others) == 1 else None)


def compiled(pattern: str, flag: str) -> re.Pattern[str]:
    """A user's regular expression, which ignores case."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about what the pattern might mean to a later Python
            return re.compile(pattern, re.IGNORECASE)
    except (re.error, OverflowError, RecursionError) as error:
        raise UsageError(f"{flag} is not a regular expression: {error}. An example is 'SN-(\\d+)'.") from None
