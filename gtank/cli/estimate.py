"""`gtank estimate`."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gtank.cli import inputs, options, parsers, samples, stderr
from gtank.cli.options import OUTPUT, count_option, option, refuse_together
from gtank.errors import DataError, UsageError, counted
from gtank.inference.estimation import estimate_one, estimate_series
from gtank.inference.records import Estimate, Groups
from gtank.inference.samples.sample import Sample, trimmed
from gtank.inference.samples.scheme import Numbering, checked_numbering
from gtank.inference.settings import Settings, checked_settings
from gtank.reading.options import TableOptions, checked_code, checked_table
from gtank.reading.serials import read_inputs
from gtank.report import exports
from gtank.report.estimate import data
from gtank.report.estimate.data import Account

SAMPLE, NUMBERING, SERIES, PRIOR = "Order statistics and summaries", "Numbering", "Series", "Posterior"
_WARNED = 3
_MOST_PROFILE_ROWS_SHOWN = 5000


def estimate(
    given: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INPUT",
            help="Files, - for stdin, or serials. Together they are one sample.",
            show_default=False,
        ),
    ] = None,
    level: options.Level = Fraction(95, 100),
    tails: Annotated[
        Literal["upper", "equal"] | None,
        option("--tails", metavar="TAILS", help="Where the interval's risk goes: upper or equal."),
    ] = None,
    checks: Annotated[bool, option("--checks/--no-checks", help="Test the assumptions; on by default.")] = True,
    strict: Annotated[bool, option("--strict", help="Exit with status 3 if there is a warning.")] = False,
    n: Annotated[
        int | None,
        count_option("--n", "--sample-size", metavar="N", help="The size of the whole sample.", panel=SAMPLE),
    ] = None,
    ranks: Annotated[
        str | None,
        option("--ranks", metavar="K,K", help="The serials' ranks; without --n, the ranks to use.", panel=SAMPLE),
    ] = None,
    highest: Annotated[
        str | None, option("--max", metavar="X", help="With --n, the highest serial.", panel=SAMPLE)
    ] = None,
    lowest: Annotated[
        str | None, option("--min", metavar="X", help="With --max, the lowest serial.", panel=SAMPLE)
    ] = None,
    start: Annotated[
        str, option("--start", metavar="S", help="The first serial, or 'unknown'; 1 by default.", panel=NUMBERING)
    ] = "1",
    step: Annotated[int, count_option("--step", metavar="D", help="The stride between serials.", panel=NUMBERING)] = 1,
    pattern: Annotated[
        str | None,
        option(
            "--pattern",
            metavar="REGEX",
            help="Its group 'serial' or only group is the counter; 'series' separates series.",
            panel=NUMBERING,
        ),
    ] = None,
    base: Annotated[
        int, count_option("--base", metavar="B", help="The counter's base, from 2 to 36.", panel=NUMBERING)
    ] = 10,
    check_digit: Annotated[
        Literal["luhn", "gs1", "any"] | None,
        option(
            "--check-digit",
            metavar="KIND",
            help="Remove a last digit: luhn and gs1 verify it, any does not.",
            panel=NUMBERING,
        ),
    ] = None,
    drop_top: Annotated[
        int, count_option("--drop-top", metavar="J", help="Leave out the J highest serials.", panel=NUMBERING)
    ] = 0,
    drop_bottom: Annotated[
        int, count_option("--drop-bottom", metavar="J", help="Leave out the J lowest serials.", panel=NUMBERING)
    ] = 0,
    by: Annotated[
        str | None, option("--by", metavar="COLUMN", help="A series for each value of a column.", panel=SERIES)
    ] = None,
    prefixes: Annotated[
        Literal["separate", "shared"] | None,
        option(
            "--prefixes", metavar="MODE", help="separate: a series for each prefix; shared: one counter.", panel=SERIES
        ),
    ] = None,
    block_size: Annotated[
        int | None,
        count_option("--block-size", metavar="B", help="A series for each block of B serials.", panel=SERIES),
    ] = None,
    split_gaps: Annotated[
        bool, option("--split-gaps", help="A series for each run between gaps.", panel=SERIES)
    ] = False,
    total: Annotated[
        bool | None, option("--total/--no-total", help="Add up the series; on, except for --by sim.", panel=SERIES)
    ] = None,
    prior: Annotated[
        str | None,
        option("--prior", metavar="PRIOR", help="flat, power:A for N^-A, or a file of N,weight.", panel=PRIOR),
    ] = None,
    prior_min: Annotated[
        int | None, count_option("--prior-min", metavar="N", help="The fewest there can be.", panel=PRIOR)
    ] = None,
    prior_max: Annotated[
        int | None, count_option("--prior-max", metavar="N", help="The most there can be.", panel=PRIOR)
    ] = None,
    exceeds: Annotated[
        int | None, count_option("--exceeds", metavar="M", help="Also give P(N > M).", panel=PRIOR)
    ] = None,
    column: options.Column = None,
    delimiter: options.Delimiter = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    header: options.Header = None,
    as_list: options.AsList = False,
    thousands: options.Thousands = None,
    skip_bad: options.SkipBad = False,
    output: options.Format = None,
    table: Annotated[
        Literal["summary", "profile"] | None,
        option("--table", metavar="TABLE", help="What the CSV holds: summary or profile.", panel=OUTPUT),
    ] = None,
    profile: Annotated[
        str | None,
        option("--profile", metavar="LO:HI", help="The profile's rows, as LO:HI or LO:HI:STEP.", panel=OUTPUT),
    ] = None,
    get: Annotated[
        str | None, option("--get", metavar="KEY", help="Print one JSON value, such as interval.high.", panel=OUTPUT)
    ] = None,
    plot: options.Plot = None,
) -> None:
    """Estimate how many units there are from their serial numbers.

    Example: gtank estimate 19 40 42 60
    """
    target = options.plot_target(plot)
    style = _style(output, table, get)
    layout = checked_table(TableOptions(column, delimiter, encoding, sheet, header, as_list, thousands, skip_bad))
    code = checked_code(pattern, base, check_digit, prefixes, by)
    numbering = checked_numbering(parsers.start(start, base), step, drop_top, drop_bottom, block_size, split_gaps)
    settings = checked_settings(
        level, tails, parsers.profile(profile), checks, _prior(prior), prior_min, prior_max, exceeds
    )
    if style == "table" and len(settings.profile or ()) > _MOST_PROFILE_ROWS_SHOWN:
        raise UsageError(
            f"A table shows at most {_MOST_PROFILE_ROWS_SHOWN:,} rows of --profile. Add --table profile for CSV."
        )
    picked = parsers.several(parsers.count, ranks, "--ranks")
    grouped = by is not None or prefixes == "separate" or bool(code.pattern and "series" in code.pattern.groupindex)
    if summary := highest is not None or lowest is not None:
        refuse_together("--max", {"INPUT": given or None, "--ranks": ranks, "--column": column, "A series": grouped})
        reading, sample = samples.read_summary(n, lowest, highest, layout, code)
        named = {"": sample}
    else:
        sources = inputs.serial_inputs(given or [], layout, code)
        reading = read_inputs(sources, layout, code, n is not None and picked is not None, n is not None)
    stderr.notes(reading.notices)

    result: Estimate | Groups
    try:
        named = named if summary else samples.samples_of(reading, n, picked)
        if grouped or numbering.splits:
            adds_up = (by or "").strip().lower() != "sim" if total is None else total
            result = estimate_series(named, numbering, settings, adds_up)
        else:
            result = estimate_one(named[""], numbering, settings)
    except DataError as error:
        place = reading.place(error.serial)
        raise DataError(f"{place}: {error}") if place else error from None
    account = samples.account_of(reading, named, numbering, code, n is None and picked is not None, summary)
    if account.repeated:
        suspicious = by is None and reading.column is not None and account.repeated > max(1, account.used / 10)
        hint = " If numbers recur because there are several series, add --by." * suspicious
        stderr.say("Note", f"Left out {counted(account.repeated, 'repeat')}: a serial seen twice is one unit.{hint}")
    if target:
        _plot(target, result, named, numbering, settings)
    _write(result, account, style, get)
    for warning in result.warnings:
        stderr.blank_line()
        stderr.say("Warning", warning.message, warning.code)
    if strict and result.warnings:
        raise typer.Exit(_WARNED)


def _style(output: str | None, table: str | None, get: str | None) -> str:
    """table, json, or for CSV the name of its table."""
    if get is not None:
        refuse_together("--get", {"--table": table, f"--format {output}": output not in (None, "json")})
        return "json"
    if table is not None:
        refuse_together("--table", {f"--format {output}": output not in (None, "csv")})
    return table or ("summary" if output == "csv" else output or "table")


def _prior(text: str | None) -> str | Mapping[int, Any] | None:
    if text is None or text == "flat" or text.startswith("power:"):
        return text
    if not Path(text).exists():
        raise UsageError(f"--prior takes flat, power:A or a file, and there is no file {text}. Check its spelling.")
    from gtank.reading.quantities import read_prior

    weights, notices = read_prior(text)
    stderr.notes(notices)
    return weights


def _plot(
    path: Path, result: Estimate | Groups, named: Mapping[str, Sample], numbering: Numbering, settings: Settings
) -> None:
    from gtank.inference.curves import curves
    from gtank.report.plots.estimate import plot_one, plot_series

    if isinstance(result, Groups):
        plot_series(path, result)
    else:
        listed = (settings.prior and settings.prior.weights) or ()
        plot_one(path, result, trimmed(named[""], numbering).values, curves(result, listed))


def _write(result: Estimate | Groups, account: Account, style: str, get: str | None) -> None:
    stderr.before_output()
    if style == "json":
        exports.write_json(exports.look_up(data.record(result, account), get or ""))
    elif style == "summary":
        data.write_summary(result)
    elif style == "profile":
        data.write_profile(result)
    else:
        from gtank.report.estimate import tables

        tables.show(result, account)
