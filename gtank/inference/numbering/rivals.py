"""--auto: the best reading's answer, with an interval and a warning that allow for its rivals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

from gtank.distribution.kernel.search import first_reaching
from gtank.inference.exact import interval
from gtank.inference.numbering.aspects.every import findings, question
from gtank.inference.numbering.ranking import Ranked
from gtank.inference.numbering.readings import Case
from gtank.inference.numbering.unseen import allowance
from gtank.inference.records import AssumptionWarning, Auto, Interval, Rival, Total
from gtank.inference.samples.series import Part, point_estimate
from gtank.inference.settings import Settings
from gtank.request.printing import Change

_MOST_RIVALS, _LEAST_WEIGHT = 6, 0.003
# Rivals this far from the answer, with this much weight between them, get a warning.
_FAR, _REAL_WEIGHT = 1.5, 0.1
# Lots and short runs give the same serials, so only priors set them apart. Neither may fall under this weight.
_TWIN_WEIGHT = 0.02
_SMALL_BOX, _LARGEST_LOT = 12, 50
# The shares of the risk that may lie below the interval.
_SPLITS = (0.02, 0.1, 0.3, 0.5, 0.7, 0.9)
_NORMAL = NormalDist()


class Contender(NamedTuple):
    """A reading with all its arguments. `doubt` is the question that it raises about how the cells were split."""

    words: list[str]
    ranked: Ranked
    weight: float
    doubt: str = ""
    # Whether the serials could never tell it from the best reading.
    twin: bool = False


def short_runs_instead(best: Ranked, ranked: Sequence[Ranked]) -> Ranked | None:
    """The reading of batches as runs. Nobody makes runs of a few units, all of which are then seen."""
    reading, batchings = best.case.reading, [part.batching for part in best.case.parts]
    joined, inside = sum(b.joined for b in batchings), sum(b.inside for b in batchings)
    if not joined or (inside == joined < _SMALL_BOX * sum(len(part.sightings) for part in best.case.parts)):
        return None
    twins = (e for e in ranked if e.case.reading.numbering.split_gaps and not e.case.reading.numbering.batches)
    return next(
        (e for e in twins if e.case.reading.aside <= reading.aside and len(e.case.parts) > len(best.case.parts)), None
    )


def _lots_instead(best: Ranked, ranked: Sequence[Ranked]) -> Ranked | None:
    if not best.case.reading.numbering.split_gaps or len(best.case.parts) < 3 * len(best.case.samples):
        return None
    if max(part.sample.n for part in best.case.parts) > _LARGEST_LOT:
        return None
    return next(
        (e for e in ranked if len(e.case.parts) == len(e.case.samples) and e.case.parts[0].batching.joined), None
    )


def contenders(ranked: Sequence[Ranked]) -> list[tuple[Ranked, bool]]:
    """The readings that deserve a mention, and whether the serials cannot tell each from the best."""
    twin = short_runs_instead(ranked[0], ranked) or _lots_instead(ranked[0], ranked)
    chosen = [
        (entry, False) for entry in ranked[: _MOST_RIVALS + 1] if entry.weight >= _LEAST_WEIGHT and entry is not twin
    ]
    if twin is None:
        return chosen
    raised = max(0.0, _TWIN_WEIGHT - twin.weight)
    scaled = [(entry._replace(weight=entry.weight * (1 - raised)), False) for entry, _ in chosen]
    return [*scaled, (twin._replace(weight=twin.weight + raised), True)]


class _Spread(NamedTuple):
    """One reading's uncertainty. The cube root of log(N / least) is nearly normal (Wilson and Hilferty)."""

    least: int
    centre: float
    width: float

    def below(self, N: int) -> float:
        return (
            _NORMAL.cdf((math.log1p((N - self.least) / self.least) ** (1 / 3) - self.centre) / self.width)
            if N >= self.least
            else 0.0
        )


def _spread(parts: Sequence[Part], level: Fraction) -> _Spread:
    series = [(statistic, part.cap) for part in parts if (statistic := part.statistic)]
    seen, (below, above) = sum(part.sample.n for part in parts if not part.statistic), interval.total_risks(level)
    if len(series) > 1:
        from gtank.inference.exact.total import total_limits

        limits = total_limits(series, below, above)
    else:
        limits = interval.lower_limit(series[0][0], below), interval.upper_limit(series[0][0], above)
    least = seen + sum(statistic.minimum for statistic, _ in series)
    low, high = (math.log1p(max(0, N + seen - least) / least) ** (1 / 3) for N in limits)
    z_low, z_high = _NORMAL.inv_cdf(float(below)), -_NORMAL.inv_cdf(float(above))
    width = max(1e-30, (high - low) / (z_high - z_low))
    return _Spread(least, low - z_low * width, width)


def _mixed(own: Interval, field: Sequence[Contender], settings: Settings) -> tuple[int, int]:
    """The narrowest interval with the level's share of the readings' mixture, and with the best reading's own."""
    alpha, total = 1 - settings.level, sum(contender.weight for contender in field)
    spreads = [(contender.weight / total, _spread(contender.ranked.parts, settings.level)) for contender in field]

    def quantile(p: float) -> int:
        def gap(N: int) -> float:
            return sum(weight * spread.below(N) for weight, spread in spreads) - p + 1e-15

        return first_reaching(gap, min(spread.least for _, spread in spreads), stride=own.high - own.low)

    splits = {"upper": [0.0], "equal": [0.5]}.get(settings.tails or "", _SPLITS)
    ends = [(quantile(share * alpha), quantile(1 - (1 - share) * alpha)) for share in splits]
    return min(((min(low, own.low), max(high, own.high)) for low, high in ends), key=lambda pair: pair[1] - pair[0])


def _warning(best: Contender, rivals: Sequence[tuple[Contender, Rival]], estimate: float) -> AssumptionWarning | None:
    far = [pair for pair in rivals if not 1 / _FAR < pair[1].estimate / estimate < _FAR]
    if sum(rival.weight for _, rival in far) < _REAL_WEIGHT:
        far = [pair for pair in far if pair[0].twin]
    if not far:
        return None
    contender, rival = far[0]
    asked = contender.doubt or question(best.ranked.case, contender.ranked.case)
    other = Change.between(best.words, contender.words)
    text = (
        f"The serials alone cannot decide. {asked} The other reading, {other}, gives about {round(rival.estimate):,}."
    )
    return AssumptionWarning("rival", text, None)


def allowing_for_rivals(result: Total, field: Sequence[Contender], found: Sequence[str], settings: Settings) -> Total:
    """The result of the first contender, as --auto reports it. `found` is what was learnt about the cells."""
    best, *others = field
    others = sorted(others, key=lambda contender: -contender.weight)[:_MOST_RIVALS]
    rivals = [(each, Rival(each.words, each.weight, float(point_estimate(each.ranked.parts)))) for each in others]
    low, high = _mixed(result.interval, [best, *others], settings) if others else result.interval[1:3]
    case: Case = best.ranked.case
    more, unseen = allowance(case.parts, case.reading.numbering)
    warnings = [*filter(None, [_warning(best, rivals, result.estimate)]), *result.warnings]
    warnings += [unseen] if unseen and all(warning.code != "unseen" for warning in warnings) else []
    sentences = [*found, *(finding.text for finding in findings(case))]
    return replace(
        result,
        interval=Interval(result.interval.level, low, high + math.ceil(high * more), settings.tails or "unequal", True),
        warnings=warnings,
        auto=Auto(best.words, best.weight, [rival for _, rival in rivals], sentences, sorted(case.reading.aside)),
    )
