"""`gtank.estimate_from`: all that `gtank estimate` does, up to the report."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, cast, overload

from gtank.errors import UsageError
from gtank.inference import settings as asked
from gtank.inference.estimation import estimate_one, estimate_series
from gtank.inference.records import Estimate, Groups, Total
from gtank.inference.samples.sample import Sample, trimmed
from gtank.inference.samples.scheme import numbering_of
from gtank.pipeline import amendments
from gtank.pipeline.samples import account_of, placed, samples_of, spelling_of
from gtank.reading.formats.memory import TypedSummary
from gtank.reading.observations import Observations
from gtank.reading.rows import masks
from gtank.reading.rows.reader import Reader, observe
from gtank.request.checking import checked
from gtank.request.flags import Request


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
    return estimate_requested(sources, checked("estimate_from", flags))


def estimate_requested(sources: Sequence[Any], request: Request) -> Estimate | Groups:
    prior, notices = _prior(request.prior)
    settings, given = asked.settings_of(replace(request, prior=prior)), _sources(sources, request)
    result: Estimate | Groups
    if request.auto:
        from gtank.pipeline.auto import estimate_auto

        result = estimate_auto(
            given, request, settings, lambda seen, chosen: cast(Total, _estimated(seen, chosen, settings, True))
        )
    else:
        result = _estimated(observe(given, Reader(request)), request, settings)
    assert result.input
    result.input.notices[:0] = notices
    return result


def _estimated(seen: Observations, request: Request, settings: asked.Settings, auto: bool = False) -> Estimate | Groups:
    """The result under explicit flags. If `auto` chose them, it is a total even for one run."""
    numbering, n, ranks = numbering_of(request), request.n, request.ranks
    spelling, grouped = (
        spelling_of(seen, request),
        auto or request.names_series or numbering.splits or len(seen.names) > 1,
    )

    def estimate(samples: Mapping[str, Sample], settings: asked.Settings) -> Estimate | Groups:
        if grouped:
            return estimate_series(samples, numbering, settings, auto or request.adds_up, spelling, not auto)
        return estimate_one(samples[""], numbering, settings, spelling)

    with placed(seen):
        result = estimate(samples := samples_of(seen, request), settings)
        if seen.masked:
            extremes = (replace(seen, serial=serials, masked=None) for serials in masks.extremes(seen, request))
            plain = settings._replace(checks=False, prior=None, profile=())
            result = amendments.with_extremes(result, [estimate(samples_of(each, request), plain) for each in extremes])
    result = amendments.with_editions(result, seen.stated) if seen.stated else result
    result = replace(result, warnings=[*amendments.doubts_of(seen) * settings.checks, *result.warnings])
    # Serials behind a summary count as used, and so does all of a sample that --ranks chose from.
    whole = seen.origin.summary or (n is None and ranks is not None)
    kept = [trimmed(sample, numbering) for sample in samples.values()]
    distinct, used = (sum(s.n if whole else len(s.values) for s in group) for group in (samples.values(), kept))
    return replace(result, input=account_of(seen, request, distinct, used))


def _prior(prior: Any) -> tuple[Any, list[str]]:
    """A prior, read from its file if it has one, and the notices of that."""
    if not isinstance(prior, str | os.PathLike) or prior == "flat" or str(prior).startswith("power:"):
        return prior, []
    if not os.path.exists(prior):
        raise UsageError(f"--prior takes flat, power:A or a file, and there is no file {prior}. Check its spelling.")
    from gtank.reading.quantities import read_prior

    return read_prior(prior)


def _sources(sources: Sequence[Any], request: Request) -> Sequence[Any]:
    """The sources, or the summary in n, min and max."""
    if request.max is None:
        if not sources:
            raise UsageError("Give one or more paths, streams, lists or data frames, or a summary as n and max.")
        return sources
    if sources:
        raise UsageError("INPUT does not go with --max. Leave out one of them.")
    assert request.n
    return [TypedSummary(request.n, request.min, request.max)]
