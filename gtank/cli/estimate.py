"""`gtank estimate`."""

from fractions import Fraction
from itertools import islice
from typing import Annotated, Any, Literal, NamedTuple

import typer

from gtank.cli import inputs, options, parsers, stderr
from gtank.cli.options import NUMBERING, OUTPUT, SERIES, count_option, option
from gtank.errors import UsageError
from gtank.inference.records import Estimate, Groups
from gtank.pipeline.estimate import estimate_from
from gtank.reading.options import checked_reading
from gtank.report import exports
from gtank.report.estimate import data

SAMPLE, PRIOR = "Order statistics and summaries", "Posterior"
_MOST_PROFILE_ROWS_SHOWN = 5000


class Confidence(NamedTuple):
    auto: Annotated[
        bool, option("--auto", help="Work out the numbering from the serials, and show the flags that repeat it.")
    ] = False
    level: options.Level = Fraction(95, 100)
    tails: Annotated[
        Literal["upper", "equal"] | None,
        option("--tails", metavar="TAILS", help="Where the interval's risk goes: upper or equal."),
    ] = None
    checks: Annotated[bool, option("--checks/--no-checks", help="Test the assumptions; on by default.")] = True


class Cuts(NamedTuple):
    drop_top: Annotated[
        int | None, count_option("--drop-top", metavar="J", help="Leave out the J highest serials.", panel=NUMBERING)
    ] = None
    drop_bottom: Annotated[
        int | None, count_option("--drop-bottom", metavar="J", help="Leave out the J lowest serials.", panel=NUMBERING)
    ] = None
    round: Annotated[
        int | None,
        count_option(
            "--round", metavar="UNIT", help="Every run starts just above a multiple of UNIT.", panel=NUMBERING
        ),
    ] = None
    batches: Annotated[
        bool, option("--batches", help="Close serials were seen together, and count as one sighting.", panel=NUMBERING)
    ] = False
    uneven: Annotated[
        bool, option("--uneven", help="The chance of being seen drifts along the numbering.", panel=NUMBERING)
    ] = False
    block_size: Annotated[
        int | None,
        count_option("--block-size", metavar="B", help="A series for each block of B serials.", panel=SERIES),
    ] = None
    split_gaps: Annotated[bool, option("--split-gaps", help="A series for each run between gaps.", panel=SERIES)] = (
        False
    )
    total: Annotated[
        bool | None, option("--total/--no-total", help="Add up the series; on, except for --by sim.", panel=SERIES)
    ] = None


class Ranks(NamedTuple):
    n: Annotated[
        int | None,
        count_option("--n", "--sample-size", metavar="SIZE", help="The size of the whole sample.", panel=SAMPLE),
    ] = None
    ranks: Annotated[
        str | None,
        option("--ranks", metavar="K,K", help="The serials' ranks; without --n, the ranks to use.", panel=SAMPLE),
    ] = None
    max: Annotated[str | None, option("--max", metavar="X", help="With --n, the highest serial.", panel=SAMPLE)] = None
    min: Annotated[str | None, option("--min", metavar="X", help="With --max, the lowest serial.", panel=SAMPLE)] = None


class Prior(NamedTuple):
    prior: Annotated[
        str | None,
        option("--prior", metavar="PRIOR", help="flat, power:A for N^-A, or a file of N,weight.", panel=PRIOR),
    ] = None
    prior_min: Annotated[
        int | None, count_option("--prior-min", metavar="N", help="The fewest there can be.", panel=PRIOR)
    ] = None
    prior_max: Annotated[
        int | None, count_option("--prior-max", metavar="N", help="The most there can be.", panel=PRIOR)
    ] = None
    exceeds: Annotated[int | None, count_option("--exceeds", metavar="M", help="Also give P(N > M).", panel=PRIOR)] = (
        None
    )


class Output(NamedTuple):
    output: options.Format = None
    table: Annotated[
        Literal["summary", "profile"] | None,
        option("--table", metavar="TABLE", help="What the CSV holds: summary or profile.", panel=OUTPUT),
    ] = None
    profile: Annotated[
        str | None,
        option("--profile", metavar="LO:HI", help="The profile's rows, as LO:HI or LO:HI:STEP.", panel=OUTPUT),
    ] = None
    get: options.Get = None
    plot: options.Plot = None


def estimate(
    *,
    given: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INPUT", help="Files, - for stdin, or serials. Together they are one sample.", show_default=False
        ),
    ] = None,
    confidence: Confidence,
    strict: options.Strict = False,
    code: options.Code,
    rows: options.Rows,
    cuts: Cuts,
    sample: Ranks,
    prior: Prior,
    reading: options.Reading,
    out: Output,
) -> None:
    """Estimate how many units there are from their serial numbers.

    Example: gtank estimate 19 40 42 60
    """
    target, style = options.plot_target(out.plot), options.style(out.output, out.table, out.get, "summary")
    flags = options.given(code.parsed(), *(group._asdict() for group in (confidence, rows, cuts, prior, reading)))
    checked = checked_reading(flags)
    flags |= options.given(
        {"n": sample.n, "ranks": parsers.several(parsers.count, sample.ranks, "--ranks")},
        {"min": inputs.one_serial(sample.min, checked.code), "max": inputs.one_serial(sample.max, checked.code)},
        {"profile": _profile(out.profile, style)},
    )
    summary = sample.min is not None or sample.max is not None
    result = estimate_from(*(given or [] if summary else inputs.serial_inputs(given or [], checked)), **flags)
    stderr.notes(result.input.notices if result.input else ())
    if target:
        from gtank.report.plots.estimate import plot

        plot(target, result)
    _write(result, style, out.get, given or [])
    stderr.warn(result.warnings, strict)


def _profile(text: str | None, style: str) -> Any:
    if style == "table" and next(islice(parsers.profile(text) or (), _MOST_PROFILE_ROWS_SHOWN, None), None):
        raise UsageError(
            f"A table shows at most {_MOST_PROFILE_ROWS_SHOWN:,} rows of --profile. Add --table profile for CSV."
        )
    return parsers.profile(text)


def _write(result: Estimate | Groups, style: str, get: str | None, given: list[str]) -> None:
    stderr.before_output()
    if style == "json":
        exports.write_json(exports.look_up(result.to_dict(), get or ""))
    elif style == "summary":
        data.write_summary(result)
    elif style == "profile":
        data.write_profile(result)
    else:
        from gtank.report.estimate import tables

        tables.show(result, given)
