"""`gtank.estimate_from`: all that `gtank estimate` does, up to the report."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, cast, overload

from gtank import arguments
from gtank.errors import UsageError
from gtank.inference import settings as asked
from gtank.inference.estimation import estimate_one, estimate_series
from gtank.inference.records import Estimate, Groups, Total
from gtank.inference.samples.sample import Sample, trimmed
from gtank.inference.samples.scheme import Numbering, checked_numbering
from gtank.pipeline import amendments
from gtank.pipeline.samples import account_of, placed, samples_of, spelling_of
from gtank.reading import options as reading
from gtank.reading.formats.memory import TypedSummary
from gtank.reading.observations import Observations
from gtank.reading.rows import masks
from gtank.reading.rows.reader import Reader, observe

_FLAGS = frozenset([*reading.FLAGS, *asked.FLAGS, *Numbering._fields, "auto", "n", "ranks", "min", "max", "total"])


@overload
def estimate_from(*sources: Any, total: Literal[True] | None = None, **flags: Any) -> Estimate | Total: ...
@overload
def estimate_from(*sources: Any, total: bool | None, **flags: Any) -> Estimate | Groups: ...
def estimate_from(*sources: Any, **flags: Any) -> Estimate | Groups:
    """Read serials and estimate how many units there are, as `gtank estimate` does.

    A source is a path, a binary or text stream, a list of serials as they are written, or a pandas or polars frame.
    The keywords are the command's flags with underscores; one that may be repeated takes a list.

    >>> estimate_from(["SN-19", "SN-40", "SN-42", "SN-60"]).estimate
    74.0
    >>> table = {"model": ["A", "A", "B", "B", "B"], "serial": [3, 9, 14, 40, 51]}
    >>> estimate_from(table, by="model").to_dict()["groups"][1]["estimate"]
    67.0

    The result is an `Estimate`, or with series or `auto` a `Total`. With `total=False` or `by="sim"` it is `Groups`.
    """
    arguments.require_known(flags, _FLAGS)
    prior, notices = _prior(flags.get("prior"))
    options, _ = reading.checked_reading(flags), checked_numbering(flags)
    settings = asked.checked_settings(flags | {"prior": prior})
    if flags.get("ranks") is not None:
        flags["ranks"] = list(flags["ranks"])
    given = _sources(sources, flags, options)
    result: Estimate | Groups
    if flags.get("auto"):
        from gtank.pipeline.auto import estimate_auto

        result = estimate_auto(
            given, flags, settings, lambda seen, chosen: cast(Total, _estimated(seen, chosen, settings, True))
        )
    else:
        result = _estimated(observe(given, Reader(options, n_given=flags.get("n") is not None)), flags, settings)
    assert result.input
    result.input.notices[:0] = notices
    return result


def _estimated(
    seen: Observations, flags: Mapping[str, Any], settings: asked.Settings, auto: bool = False
) -> Estimate | Groups:
    """The result under explicit flags. If `auto` chose them, it is a total even for one run."""
    options, numbering, n, ranks = (
        reading.checked_reading(flags),
        checked_numbering(flags),
        flags.get("n"),
        flags.get("ranks"),
    )
    spelling, grouped = spelling_of(seen, options), auto or options.grouped or numbering.splits or len(seen.names) > 1

    def estimate(samples: Mapping[str, Sample], settings: asked.Settings) -> Estimate | Groups:
        if grouped:
            return estimate_series(samples, numbering, settings, auto or _adds_up(flags, options), spelling, not auto)
        return estimate_one(samples[""], numbering, settings, spelling)

    with placed(seen):
        result = estimate(samples := samples_of(seen, n, ranks), settings)
        if seen.masked:
            extremes = (replace(seen, serial=masks.placed(seen, *ends), masked=None) for ends in ((1, 0), (0, 1)))
            plain = settings._replace(checks=False, prior=None, profile=[])
            result = amendments.with_extremes(
                result, *(estimate(samples_of(each, n, ranks), plain) for each in extremes)
            )
    result = amendments.with_editions(result, seen.stated) if seen.stated else result
    result = replace(result, warnings=[*amendments.doubts_of(seen) * settings.checks, *result.warnings])
    # Serials behind a summary count as used, and so does all of a sample that --ranks chose from.
    whole = seen.origin.summary or (n is None and ranks is not None)
    kept = [trimmed(sample, numbering) for sample in samples.values()]
    distinct, used = (sum(s.n if whole else len(s.values) for s in group) for group in (samples.values(), kept))
    return replace(result, input=account_of(seen, options, distinct, used))


def _adds_up(flags: Mapping[str, Any], options: reading.ReadingOptions) -> bool:
    """Simulations are samples of one population, not parts of it."""
    total = flags.get("total")
    return "sim" not in (name.strip().lower() for name in options.rows.by) if total is None else bool(total)


def _prior(prior: Any) -> tuple[Any, list[str]]:
    """A prior, read from its file if it has one, and the notices of that."""
    if not isinstance(prior, str | os.PathLike) or prior == "flat" or str(prior).startswith("power:"):
        return prior, []
    if not os.path.exists(prior):
        raise UsageError(f"--prior takes flat, power:A or a file, and there is no file {prior}. Check its spelling.")
    from gtank.reading.quantities import read_prior

    return read_prior(prior)


def _sources(sources: Sequence[Any], flags: Mapping[str, Any], options: reading.ReadingOptions) -> Sequence[Any]:
    """The sources, or the summary in n, min and max."""
    n, low, high = map(flags.get, ("n", "min", "max"))
    if low is None and high is None:
        if not sources:
            raise UsageError("Give one or more paths, streams, lists or data frames, or a summary as n and max.")
        return sources
    if n is None or high is None:
        raise UsageError("A summary needs --n, the number of different serials, and --max, the highest of them.")
    others = {"INPUT": sources, "--ranks": flags.get("ranks"), "--column": options.table.column}
    for other, given in (others | {"--where": options.rows.where, "A series": options.grouped}).items():
        if given:
            raise UsageError(f"{other} does not go with --max. Leave out one of them.")
    return [TypedSummary(arguments.integer(n, "The sample size (--n)"), low, high)]
