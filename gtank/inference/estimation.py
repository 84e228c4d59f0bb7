"""Assembling the result for one sample or for several series."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from gtank.errors import DataError, UsageError
from gtank.inference.exact import interval, likelihood
from gtank.inference.exact.statistic import Statistic
from gtank.inference.numbering import advice, checks, unseen
from gtank.inference.numbering.advice import Adviser
from gtank.inference.numbering.spelling import Spelling
from gtank.inference.records import (
    AssumptionWarning,
    Estimate,
    Groups,
    Interval,
    LikelihoodInterval,
    Posterior,
    ProfileRow,
    TooFew,
    Total,
)
from gtank.inference.samples.sample import Sample, end_serials
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, parts_of
from gtank.inference.settings import Settings
from gtank.progress import track
from gtank.request.kinds import MAX_PROFILE_ROWS

# A default profile runs at least this far past the minimum, so that a sharp peak still shows its fall.
_SHORTEST_PROFILE = 4
_BARE = Spelling()


@lru_cache(maxsize=4096)
def _ranges(
    statistic: Statistic, level: Fraction, tails: str, least: int, cap: int | None
) -> tuple[Interval, LikelihoodInterval, tuple[ProfileRow, ...]]:
    """Both intervals and the default profile. Simulated series repeat their statistics, hence the cache."""

    def capped(N: int) -> int:
        return max(least, min(N, cap or N))

    below, above = interval.risks(level, tails)
    low, high = capped(interval.lower_limit(statistic, below)), capped(interval.upper_limit(statistic, above))
    likely = LikelihoodInterval(*map(capped, likelihood.likelihood_interval(statistic)))
    last = capped(max(high, likely.high, least + _SHORTEST_PROFILE))
    sizes = likelihood.plausible_sizes(statistic, min(low, likely.low), last)
    return Interval(float(level), low, high, tails), likely, likelihood.profile(statistic, sizes)


def _posterior(part: Part, statistic: Statistic, settings: Settings) -> Posterior | None:
    if settings.prior is None:
        return None
    from gtank.inference.posterior.summary import posterior

    try:
        prior = settings.prior
        if part.least > statistic.minimum:
            prior = prior._replace(low=max(prior.low, part.least))
        return posterior(statistic, prior, settings.level, settings.exceeds, part.cap)
    except DataError as error:
        raise error.within(part.name) from None


def _estimate(
    part: Part, name: str | None, statistic: Statistic, settings: Settings, warnings: list[AssumptionWarning]
) -> Estimate:
    (x, k, n), least = statistic, part.least
    # A sample that only counts as an even one cannot rule out any N that its serials allow.
    tails = settings.tails or ("upper" if part.counts_as else interval.default_tails(k, n))
    limits, likely, profile = _ranges(statistic, settings.level, tails, least, part.cap)
    if settings.profile is not None:
        profile = likelihood.profile(statistic, track(settings.profile, "Profile", len(settings.profile)))
    point, variance = statistic.estimate, statistic.variance
    first, last = end_serials(part.sample, part.numbering, statistic)
    return Estimate(
        name=name,
        n=part.sample.n,
        k=k,
        statistic=x,
        start=part.numbering.start,
        step=part.numbering.step,
        estimate=float(point),
        estimate_exact=point,
        variance=float(variance),
        variance_unbiased=float(statistic.variance_unbiased),
        standard_error=math.sqrt(variance),
        minimum=least,
        mle=max(least, statistic.mle),
        interval=limits._replace(approximate=part.fitted),
        likelihood_interval=likely,
        first_serial=float(first),
        first_serial_exact=first,
        last_serial=float(last),
        last_serial_exact=last,
        profile=profile,
        posterior=_posterior(part, statistic, settings),
        warnings=warnings,
        sightings=None if part.counts_as is None else n,
        _series=part.series,
        _serials=part.sample.values,
    )


def _nothing_to_estimate(numbering: Numbering, subject: str) -> DataError:
    if numbering.drop_top or numbering.drop_bottom:
        return DataError("Too few serials are left after --drop-top and --drop-bottom. Drop fewer, or add serials.")
    if numbering.start is None:
        return DataError(
            f"With an unknown start, {subject} needs two different serials. "
            "Add serials (to a summary, --min), or give the first serial with --start."
        )
    return DataError("There are no serials. Give at least one.")


def _checked(parts: Sequence[Part], numbering: Numbering, alone: bool) -> list[tuple[Part, checks.Fault]]:
    """The faults of all parts, which share one false-alarm rate. One with a single serial cannot raise an alarm."""
    share = 1.0 if alone else (1 - checks.POOLED_SHARE) / max(1, sum(len(part.sightings) > 1 for part in parts))
    tested = [part for part in parts if part.statistic]
    found = [(part, f) for part in track(tested, "Checks", len(tested)) for f in checks.faults(part, numbering, share)]
    if not (alone or numbering.uneven or any(fault.code == "start" for _, fault in found)):
        found += filter(None, [checks.common_late_start(tested)])
    return found


def estimate_one(sample: Sample, numbering: Numbering, settings: Settings, spelling: Spelling = _BARE) -> Estimate:
    """The estimate from a sample that is one series."""
    (part,) = parts_of({"": sample}, numbering)
    if (statistic := part.statistic) is None:
        raise _nothing_to_estimate(numbering, "an estimate")
    adviser = Adviser({"": sample}, numbering, [part], spelling, True)
    warnings = adviser.warnings(_checked([part], numbering, alone=True), True) if settings.checks else []
    if settings.checks and (contradiction := unseen.passed_over([part], settings.level)):
        warnings.append(contradiction)
    return _estimate(part, None, statistic, settings, warnings)


def estimate_series(
    samples: Mapping[str, Sample],
    numbering: Numbering,
    settings: Settings,
    total: bool,
    spelling: Spelling = _BARE,
    doubt_flags: bool = True,
) -> Groups:
    """An estimate per series, as a `Total` if they add up to one population.

    Without `doubt_flags` the numbering is known to be the best reading, so only a failed check can bring a warning.
    """
    parts = parts_of(samples, numbering)
    statistics = [part.statistic for part in parts]
    if not any(statistics):
        raise _nothing_to_estimate(numbering, "at least one series")
    if len(settings.profile or ()) * len(parts) > MAX_PROFILE_ROWS:
        raise UsageError(f"The profiles of all series have at most {MAX_PROFILE_ROWS:,} rows. Narrow --profile.")
    found = _checked(parts, numbering, alone=False) if settings.checks else []
    warnings = (
        Adviser(samples, numbering, parts, spelling, total).warnings(found, doubt_flags) if settings.checks else []
    )
    own = advice.by_part(found, warnings)
    groups = [
        _estimate(part, part.name, statistic, settings, own.get(part.name, []))
        if statistic
        else TooFew(
            name=part.name,
            n=part.sample.n,
            warnings=[unseen.too_few([part], total)],
            _series=part.series,
            _serials=part.sample.values,
        )
        for part, statistic in track(zip(parts, statistics, strict=True), "Series", len(parts))
    ]
    if small := [part for part, statistic in zip(parts, statistics, strict=True) if statistic is None]:
        warnings.append(unseen.too_few(small, total))
    if settings.checks and (contradiction := unseen.passed_over(parts, settings.level)):
        warnings.append(contradiction)
    if not total:
        return Groups(groups=groups, warnings=warnings)
    warnings += filter(None, [unseen.empty_blocks(parts, numbering) if settings.checks else None])
    estimable = [(statistic, part.cap) for part, statistic in zip(parts, statistics, strict=True) if statistic]
    return _total(groups, estimable, settings, warnings)


def _total(
    groups: list[Estimate | TooFew],
    estimable: Sequence[tuple[Statistic, int | None]],
    settings: Settings,
    warnings: list[AssumptionWarning],
) -> Total:
    estimates = [group for group in groups if isinstance(group, Estimate)]
    seen = sum(group.n for group in groups if isinstance(group, TooFew))
    limits = estimates[0].interval
    if len(estimates) > 1:
        from gtank.inference.exact.total import total_limits

        risks = (
            interval.risks(settings.level, settings.tails) if settings.tails else interval.total_risks(settings.level)
        )
        low, high = total_limits(estimable, *risks)
        least = sum(estimate.minimum for estimate in estimates)
        limits = Interval(float(settings.level), max(least, low), max(least, high), settings.tails or "unequal")
    point, variance = (
        sum(e.estimate_exact for e in estimates) + Fraction(seen),
        math.fsum(e.variance for e in estimates),
    )
    return Total(
        groups=groups,
        warnings=warnings,
        n=sum(group.n for group in groups),
        estimate=float(point),
        estimate_exact=point,
        variance=variance,
        variance_unbiased=math.fsum(e.variance_unbiased for e in estimates),
        standard_error=math.sqrt(variance),
        minimum=seen + sum(e.minimum for e in estimates),
        interval=limits._replace(
            low=limits.low + seen, high=limits.high + seen, approximate=len(groups) > 1 or limits.approximate
        ),
    )
