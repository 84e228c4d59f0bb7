"""`gtank timeline`."""

from fractions import Fraction
from typing import Annotated, Literal, NamedTuple

import typer

from gtank.cli import inputs, options, stderr
from gtank.cli.options import OUTPUT, option
from gtank.reading.options import checked_reading
from gtank.report import exports


class Questions(NamedTuple):
    date: Annotated[
        str | None, option("--date", metavar="COLUMN", help="The dates; by default the only column of dates.")
    ] = None
    per: Annotated[
        Literal["day", "week", "month", "quarter", "year"] | None,
        option("--per", metavar="PERIOD", help="day, week, month, quarter or year; by default up to 25 rows."),
    ] = None
    at: Annotated[
        list[str] | None,
        option("--at", metavar="DATE", help="How far the numbering had got by a date, or 'today'. May be repeated."),
    ] = None
    serial: Annotated[
        list[str] | None,
        option("--serial", metavar="SERIAL", help="When a serial was made, or will be. May be repeated."),
    ] = None
    anchor: Annotated[
        list[str] | None,
        option("--anchor", metavar="DATE=COUNT", help="A known total, to turn numbers into units. May be repeated."),
    ] = None
    resets: Annotated[
        Literal["day", "week", "month", "year"] | None,
        option("--resets", metavar="PERIOD", help="The counter starts again each day, week, month or year."),
    ] = None
    level: options.Level = Fraction(95, 100)


def timeline(
    *,
    given: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INPUT", help="Files, or - for stdin. Together they are one sample.", show_default=False
        ),
    ] = None,
    questions: Questions,
    strict: options.Strict = False,
    code: options.Code,
    rows: options.Rows,
    reading: options.Reading,
    output: options.Format = None,
    table: Annotated[
        Literal["periods", "series", "at", "serials"] | None,
        option("--table", metavar="TABLE", help="What the CSV holds: periods, series, at or serials.", panel=OUTPUT),
    ] = None,
    get: options.Get = None,
    plot: options.Plot = None,
) -> None:
    """Production over time, from serials with dates: how many a month, how many by now, and when one was made.

    Example: gtank timeline orders.csv --per month --at today
    """
    from gtank.pipeline.timeline import timeline_from
    from gtank.report import timeline as report

    target, style = options.plot_target(plot), options.style(output, table, get, "periods")
    flags = options.given(code.parsed(), *(group._asdict() for group in (questions, rows, reading)))
    line = timeline_from(*inputs.serial_inputs(given or [], checked_reading(flags)), **flags)
    stderr.notes(line.input.notices if line.input else ())
    if target:
        from gtank.report.plots.timeline import plot as draw

        draw(target, line)
    stderr.before_output()
    if style == "json":
        exports.write_json(exports.look_up(line.to_dict(), get or ""))
    elif style == "table":
        report.show(line)
    else:
        report.write_csv(line, style)
    stderr.warn(line.warnings, strict)
