"""What the user says about a file, where detection is not wanted."""

import codecs
import re
from typing import NamedTuple

from gtank import arguments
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
    by: str | None = None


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


def checked_code(
    pattern: str | None, base: int, check_digit: str | None, prefixes: str | None, by: str | None
) -> CodeOptions:
    if not 2 <= (base := arguments.integer(base, "--base", least=0)) <= 36:
        raise UsageError(f"--base must be from 2 to 36, not {base}.")
    if check_digit not in (None, "any", *SCHEMES):
        raise UsageError(f"--check-digit is luhn, gs1 or any, not {check_digit!r}.")
    if check_digit in SCHEMES and base != 10:
        raise UsageError(f"--check-digit {check_digit} is decimal. With --base {base}, use --check-digit any.")
    if prefixes not in (None, "separate", "shared"):
        raise UsageError(f"--prefixes is separate or shared, not {prefixes!r}.")
    compiled = None if pattern is None else _compiled(pattern)
    if compiled and prefixes == "shared" and "series" in compiled.groupindex:
        raise UsageError("The pattern's series group separates what --prefixes shared would join. Drop one of them.")
    return CodeOptions(compiled, base, check_digit, prefixes, None if by is None else str(by))


def counter_group(pattern: re.Pattern[str]) -> int | None:
    """The group named serial, or else the only one that is not the series."""
    others = set(range(1, pattern.groups + 1)) - {pattern.groupindex.get("series")}
    return pattern.groupindex.get("serial") or (others.pop() if len(others) == 1 else None)


def _compiled(pattern: str) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern, re.IGNORECASE)
    except (re.error, OverflowError) as error:
        raise UsageError(f"--pattern is not a regular expression: {error}. An example is 'SN-(\\d+)'.") from None
    if counter_group(compiled) is None:
        raise UsageError("--pattern must mark the counter: with one group, as in 'SN-(\\d+)', or as (?P<serial>\\d+).")
    return compiled
