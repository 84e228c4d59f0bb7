"""Options that several commands share."""

import inspect
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import typer

from gtank.cli import parsers
from gtank.errors import UsageError

NUMBERING, SERIES, ROWS, READING, OUTPUT = "Numbering", "Series", "Rows", "Reading", "Output"


def option(*names: str, metavar: str = " ", help: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False, **more)


def count_option(*names: str, metavar: str, help: str, panel: str | None = None) -> Any:
    return option(*names, metavar=metavar, help=help, panel=panel, parser=parsers.count)


def refuse_together(flag: str, others: dict[str, object]) -> None:
    """Refuse any of `others` that was given with `flag`."""
    for other, value in others.items():
        if value is not None and value is not False:
            raise UsageError(f"{other} does not go with {flag}. Leave out one of them.")


def style(output: str | None, table: str | None, get: str | None, usual_table: str) -> str:
    """table, json, or for CSV the name of its table."""
    if get is not None:
        refuse_together("--get", {"--table": table, f"--format {output}": output not in (None, "json")})
        return "json"
    if table is not None:
        refuse_together("--table", {f"--format {output}": output not in (None, "csv")})
    return table or (usual_table if output == "csv" else output or "table")


def plot_target(name: str | None) -> Path | None:
    if name is None:
        return None
    from gtank.report.plots.target import checked_target

    return checked_target(name)


def table_or_csv() -> str:
    """The default format of bulk data: a terminal gets tables and a pipe gets CSV."""
    return "table" if sys.stdout.isatty() else "csv"


Format = Annotated[
    Literal["table", "json", "csv"] | None,
    option("--format", metavar="FORMAT", help="table, json or csv.", panel=OUTPUT, case_sensitive=False),
]
Plot = Annotated[str | None, option("--plot", metavar="FILE", help="Draw to a PNG, SVG or PDF file.", panel=OUTPUT)]
Get = Annotated[
    str | None, option("--get", metavar="KEY", help="Print one JSON value, such as interval.high.", panel=OUTPUT)
]
Strict = Annotated[bool, option("--strict", help="Exit with status 3 if there is a warning.")]
Level = Annotated[
    Fraction, option("--level", metavar="L", help="The confidence level; 95% by default.", parser=parsers.share)
]

PopulationSize = Annotated[
    int | None, count_option("--N", "--population-size", metavar="N", help="The number of units, numbered from 1.")
]
SampleSize = Annotated[
    int, count_option("--n", "--sample-size", metavar="SIZE", help="The number of units in a sample.")
]
PopulationFile = Annotated[
    str | None, option("--population", metavar="FILE", help="Arbitrary values in place of 1..N; - is stdin.")
]


class Reading(NamedTuple):
    """How a file is laid out."""

    column: Annotated[
        str | None,
        option("--column", "-c", metavar="NAME", help="The column, by name or by number from 1.", panel=READING),
    ] = None
    delimiter: Annotated[
        str | None,
        option("--delimiter", metavar="CHAR", help="What separates cells, or 'tab' or 'space'.", panel=READING),
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", metavar="NAME", help="The text's encoding.", panel=READING)
    ] = None
    sheet: Annotated[
        str | None, option("--sheet", metavar="NAME", help="The sheet or table, by name or number.", panel=READING)
    ] = None
    header: Annotated[
        bool | None, option("--header/--no-header", help="Whether a row names the columns.", panel=READING)
    ] = None
    as_list: Annotated[bool, option("--list", help="Read every number, however they are laid out.", panel=READING)] = (
        False
    )
    thousands: Annotated[
        str | None, option("--thousands", metavar="CHAR", help="What groups thousands, or 'space'.", panel=READING)
    ] = None
    skip_bad: Annotated[bool, option("--skip-bad", help="Count and report bad cells, and go on.", panel=READING)] = (
        False
    )


class Rows(NamedTuple):
    """Which rows count, and their series."""

    where: Annotated[
        list[str] | None,
        option(
            "--where",
            metavar="TEST",
            help="Keep rows such as model=A; also != < <= > >= and ~ for a regular expression. May be repeated.",
            panel=ROWS,
        ),
    ] = None
    exclude: Annotated[
        list[str] | None,
        option("--exclude", metavar="SERIAL", help="Leave out a serial, as written. May be repeated.", panel=ROWS),
    ] = None
    date_format: Annotated[
        str | None,
        option(
            "--date-format",
            metavar="FORMAT",
            help="dmy, mdy, excel or a strptime format, if the dates do not tell.",
            panel=ROWS,
        ),
    ] = None
    by: Annotated[
        list[str] | None,
        option("--by", metavar="COLUMN", help="A series for each value of a column. May be repeated.", panel=SERIES),
    ] = None
    prefixes: Annotated[
        Literal["separate", "shared"] | None,
        option(
            "--prefixes", metavar="MODE", help="separate: a series for each prefix; shared: one counter.", panel=SERIES
        ),
    ] = None


class Code(NamedTuple):
    """How a serial is written, and how its counter runs."""

    start: Annotated[
        str | None,
        option("--start", metavar="S", help="The first serial, or 'unknown'; 1 by default.", panel=NUMBERING),
    ] = None
    step: Annotated[
        int | None, count_option("--step", metavar="D", help="The stride between serials.", panel=NUMBERING)
    ] = None
    pattern: Annotated[
        str | None,
        option(
            "--pattern",
            metavar="REGEX",
            help="Its group 'serial' or only group is the counter; 'series' separates series.",
            panel=NUMBERING,
        ),
    ] = None
    base: Annotated[
        int | None, count_option("--base", metavar="B", help="The counter's base, from 2 to 36.", panel=NUMBERING)
    ] = None
    check_digit: Annotated[
        Literal["luhn", "gs1", "any"] | None,
        option(
            "--check-digit",
            metavar="KIND",
            help="Remove a last digit: luhn and gs1 verify it, any does not.",
            panel=NUMBERING,
        ),
    ] = None

    def parsed(self) -> dict[str, Any]:
        base = self.base if self.base and 2 <= self.base <= 36 else 10
        return self._asdict() | {"start": None if self.start is None else parsers.start(self.start, base)}


def given(*flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that the user gave, as keywords for the library."""
    return {name: value for group in flags for name, value in group.items() if value is not None}


def spliced(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer needs it: a parameter that is a named tuple of options gives way to those options."""
    declared = inspect.signature(command).parameters
    groups = {name: each.annotation for name, each in declared.items() if hasattr(each.annotation, "_fields")}
    flat = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in declared.items()
        for each in (inspect.signature(groups[name]).parameters.values() if name in groups else [parameter])
    ]

    def call(**values: Any) -> None:
        gathered = {name: group(*map(values.pop, group._fields)) for name, group in groups.items()}
        command(**values, **gathered)

    vars(call).update(__signature__=inspect.Signature(flat))
    call.__doc__, call.__annotations__ = command.__doc__, {each.name: each.annotation for each in flat}
    return call
