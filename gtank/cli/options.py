"""Options that several commands share."""

import sys
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gtank.cli import parsers
from gtank.errors import UsageError

READING, OUTPUT = "Reading", "Output"


def option(*names: str, metavar: str = " ", help: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False, **more)


def count_option(*names: str, metavar: str, help: str, panel: str | None = None) -> Any:
    return option(*names, metavar=metavar, help=help, panel=panel, parser=parsers.count)


def refuse_together(flag: str, others: dict[str, object]) -> None:
    """Refuse any of `others` that was given with `flag`."""
    for other, value in others.items():
        if value is not None and value is not False:
            raise UsageError(f"{other} does not go with {flag}. Leave out one of them.")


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
Level = Annotated[
    Fraction, option("--level", metavar="L", help="The confidence level; 95% by default.", parser=parsers.share)
]

PopulationSize = Annotated[
    int | None, count_option("--N", "--population-size", metavar="N", help="The number of units, numbered from 1.")
]
SampleSize = Annotated[int, count_option("--n", "--sample-size", metavar="N", help="The number of units in a sample.")]
PopulationFile = Annotated[
    str | None, option("--population", metavar="FILE", help="Arbitrary values in place of 1..N; - is stdin.")
]

Column = Annotated[
    str | None, option("--column", "-c", metavar="NAME", help="The column, by name or by number from 1.", panel=READING)
]
Delimiter = Annotated[
    str | None, option("--delimiter", metavar="CHAR", help="What separates cells, or 'tab' or 'space'.", panel=READING)
]
Encoding = Annotated[str | None, option("--encoding", metavar="NAME", help="The text's encoding.", panel=READING)]
Sheet = Annotated[
    str | None, option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number.", panel=READING)
]
Header = Annotated[bool | None, option("--header/--no-header", help="Whether a row names the columns.", panel=READING)]
AsList = Annotated[bool, option("--list", help="Read every number, however they are laid out.", panel=READING)]
Thousands = Annotated[
    str | None, option("--thousands", metavar="CHAR", help="What groups thousands, or 'space'.", panel=READING)
]
SkipBad = Annotated[bool, option("--skip-bad", help="Count and report bad cells, and go on.", panel=READING)]
