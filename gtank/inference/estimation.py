"""Assembling the result for one sample or for several series."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from gtank.errors import DataError, UsageError
from gtank.inference.exact import interval, likelihood
from gtank.inference.exact.statistic import Statistic
from gtank.inference.numbering import advice, checks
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
from gtank.inference.samples.sample import Sample, end_serials, reduce
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, parts_of
from gtank.inference.settings import MAX_PROFILE_ROWS, Settings
from gtank.progress import track

# The estimate of a total errs mostly on the low side, so most of the risk goes above the interval.
_TOTAL_RISK_BELOW = Fraction(1, 10)
# A default profile runs at least this far past the minimum, so that a sharp peak still shows its fall.
_SHORTEST_PROFILE = 4


@lru_cache(maxsize=4096)
def _ranges(
    statistic: Statistic, level: Fraction, tails: str, cap: int | None
) -> tuple[Interval, LikelihoodInterval, tuple[ProfileRow, ...]]:
    """Both intervals and the default profile. Simulated series repeat their statistics, hence the cache."""

    def capped(N: int) -> int:
        return min(N, cap or N)

    below, above = interval.risks(level, tails)
    low, high = capped(interval.lower_limit(statistic, below)), capped(interval.upper_limit(statistic, above))
    likely = LikelihoodInterval(*map(capped, likelihood.likelihood_interval(statistic)))
    last = capped(max(high, likely.high, statistic.minimum + _SHORTEST_PROFILE))
    sizes = likelihood.plausible_sizes(statistic, min(low, likely.low), last)
    return Interval(float(level), low, high, tails), likely, likelihood.profile(statistic, sizes)


def _posterior(part: Part, statistic: Statistic, settings: Settings) -> Posterior | None:
    if settings.prior is None:
        return None
    from gtank.inference.posterior.summary import posterior

    try:
        return posterior(statistic, settings.prior, settings.level, settings.exceeds, part.cap)
    except DataError as error:
        raise error.within(part.name) from None


def _estimate(
    part: Part, name: str | None, statistic: Statistic, settings: Settings, warnings: list[AssumptionWarning]
) -> Estimate:
    x, k, n = statistic
    limits, likely, profile = _ranges(
        statistic, settings.level, settings.tails or interval.default_tails(k, n), part.cap
    )
    if settings.profile is not None:
        profile = likelihood.profile(statistic, track(settings.profile, "Profile", len(settings.profile)))
    point, variance = statistic.estimate, statistic.variance
    first, last = end_serials(part.sample, part.numbering, statistic)
    return Estimate(
        name=name,
        n=n,
        k=k,
        statistic=x,
        start=part.numbering.start,
        step=part.numbering.step,
        estimate=float(point),
        estimate_exact=point,
        variance=float(variance),
        variance_unbiased=float(statistic.variance_unbiased),
        standard_error=math.sqrt(variance),
        minimum=statistic.minimum,
        mle=statistic.mle,
        interval=limits,
        likelihood_interval=likely,
        first_serial=float(first),
        first_serial_exact=first,
        last_serial=float(last),
        last_serial_exact=last,
        profile=profile,
        posterior=_posterior(part, statistic, settings),
        warnings=warnings,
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


def estimate_one(sample: Sample, numbering: Numbering, settings: Settings) -> Estimate:
    """The estimate from a sample that is one series."""
    (part,) = parts_of({"": sample}, numbering)
    if (statistic := reduce(part.sample, part.numbering)) is None:
        raise _nothing_to_estimate(numbering, "an estimate")
    found = checks.faults(part.sample, part.numbering, 1.0, gaps=True) if settings.checks else []
    return _estimate(part, None, statistic, settings, [advice.warning(part, fault, numbering) for fault in found])


def estimate_series(samples: Mapping[str, Sample], numbering: Numbering, settings: Settings, total: bool) -> Groups:
    """An estimate per series, as a `Total` if they add up to one population."""
    parts = parts_of(samples, numbering)
    statistics = [reduce(part.sample, part.numbering) for part in parts]
    if not any(statistics):
        raise _nothing_to_estimate(numbering, "at least one series")
    if len(settings.profile or ()) * len(parts) > MAX_PROFILE_ROWS:
        raise UsageError(f"The profiles of all series have at most {MAX_PROFILE_ROWS:,} rows. Narrow --profile.")
    # The series share one false-alarm rate. One with a single serial cannot raise an alarm.
    share = (1 - checks.POOLED_SHARE) / max(1, sum(len(part.sample.values) > 1 for part in parts))
    groups: list[Estimate | TooFew] = []
    found: list[tuple[Part, checks.Fault]] = []
    for part, statistic in track(zip(parts, statistics, strict=True), "Series", len(parts)):
        if statistic is None:
            groups.append(TooFew(name=part.name, n=part.sample.n, warnings=[advice.too_few([part], total)]))
            continue
        faults = (
            list(checks.faults(part.sample, part.numbering, share, not numbering.split_gaps)) if settings.checks else []
        )
        found += [(part, fault) for fault in faults]
        groups.append(_estimate(part, part.name, statistic, settings, [advice.warning(part, f, None) for f in faults]))

    if settings.checks and not any(fault.code == "start" for _, fault in found):
        found += filter(None, [checks.common_late_start(parts)])
    warnings = advice.summarised(found, samples, numbering, len(parts), total)
    if small := [part for part, statistic in zip(parts, statistics, strict=True) if statistic is None]:
        warnings.append(advice.too_few(small, total))
    if not total:
        return Groups(groups=groups, warnings=warnings)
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

        alpha = 1 - settings.level
        uneven = (alpha * _TOTAL_RISK_BELOW, alpha * (1 - _TOTAL_RISK_BELOW))
        risks = interval.risks(settings.level, settings.tails) if settings.tails else uneven
        low, high = total_limits(estimable, *risks)
        limits = Interval(float(settings.level), low, high, settings.tails or "unequal", approximate=True)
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
        interval=limits._replace(low=limits.low + seen, high=limits.high + seen, approximate=len(groups) > 1),
    )
