"""The readings of a sample, by weight. Each is a request, and its estimate comes from running that request."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gtank.checkdigits import SCHEMES
from gtank.errors import DataError
from gtank.inference.samples import scans
from gtank.inference.samples.parts import Part, parts_of, point_estimate, signature
from gtank.inference.samples.sample import Sample, Spelling, trimmed, whole_sample
from gtank.inference.spacings import counters, digits, draws
from gtank.inference.spacings.counters import Floats
from gtank.inference.spacings.hypotheses import Hypothesis, Start
from gtank.inference.spacings.strays import MOST_AT_AN_END
from gtank.inference.spacings.views import View, views_of
from gtank.request import printing
from gtank.request.checking import conflict_in
from gtank.request.flags import Request

_DRAWS, _SEED = 1500, 1945
_MOST_RUN, _LEAST_WEIGHT = 8, 0.004
# That whole runs or series were missed, where some were seen only once. Series that the user lists are seldom many.
_UNSEEN, _UNSEEN_IF_LISTED, _SHORT_LIST = 0.9, 0.1, 12
# The best reading is the weightiest, with each weight multiplied by the share of all draws within this factor of it.
_NEAR = 1.3
# Batches of up to so many serials in sequence are no runs, and runs with more serials than this are no lots.
_SMALL_BOX, _LARGEST_LOT = 12, 50


class Proposal(NamedTuple):
    """A request, the samples as it would read them, and their parts. `aside` holds `(series, serial)` pairs."""

    request: Request
    samples: Mapping[str, Sample]
    parts: list[Part]
    aside: list[tuple[str, int]]
    weight: float = 1.0
    # The scheme of a check digit that was found.
    scheme: str | None = None

    @property
    def estimate(self) -> Fraction:
        return point_estimate(self.parts, self.request)

    @property
    def arguments(self) -> list[str]:
        return printing.arguments(self.request)


class Ranking(NamedTuple):
    """The best proposal comes first. `totals` are drawn from all readings, unless the model saw only some serials."""

    proposals: list[Proposal]
    totals: Floats | None


class _Outcome(NamedTuple):
    """What one draw says of the numbering, as far as flags can."""

    view: int
    start: Start
    unit: int
    has_free: bool
    has_batches: bool
    is_tilted: bool
    is_even: bool

    @classmethod
    def of(cls, view: int, hypothesis: Hypothesis, has_round: bool, has_free: bool, unseen: bool) -> "_Outcome":
        start = hypothesis.start
        if start == "round" and not has_round:
            start = "anywhere" if has_free else 1
        is_even = unseen or (has_free and not hypothesis.own_rates)
        unit = hypothesis.unit if has_round else 0
        return cls(view, start, unit, has_free, hypothesis.batch_share > 0, hypothesis.slope != 0, is_even)


class _Proposer:
    """Turns outcomes into requests, and runs them on the whole sample."""

    def __init__(self, samples: Mapping[str, Sample], request: Request, spelling: Spelling, views: list[View]) -> None:
        self.samples, self.request, self.spelling, self.views = samples, request, spelling, views
        self._bases: dict[int, Proposal | None] = {}

    def _aside(self, view: View, series: list[scans.Serials]) -> list[tuple[str, int]] | None:
        """The view's strays, with any beyond them that thinning hid. None if they are too many."""
        found = set()
        for index, stray in view.strays:
            values = series[index]
            below = int(np.searchsorted(values, stray)) if not isinstance(values, list) else values.index(stray)
            beyond = values[below:] if 2 * below >= len(values) else values[: below + 1]
            if len(beyond) > MOST_AT_AN_END:
                return None
            found |= {(index, int(value)) for value in beyond}
        if view.step > 1 and any(scans.common_factor(values) % view.step for values in series):
            found |= digits.off_stride([[*map(int, values)] for values in series], view.step)
        names = list(self.samples)
        return [(names[index], value) for index, value in sorted(found)]

    def _base(self, view: View) -> Proposal | None:
        """The request and the samples for a view's check digit, strays and stride."""
        request, series = self.request, [sample.values for sample in self.samples.values()]
        if scheme := view.check_digit:
            everything = [int(value) for values in series for value in values]
            verifies = scheme in SCHEMES and all(SCHEMES[scheme](str(value)) for value in everything)
            request = request.but(check_digit=scheme if verifies else "any")
            series = [scans.sorted_distinct([int(value) // 10 for value in values]) for values in series]
        if view.step != request.step:
            request = request.but(step=view.step)
        if (aside := self._aside(view, series)) is None:
            return None
        samples = dict(zip(self.samples, map(whole_sample, series), strict=True))
        unwanted = {name: {value for owner, value in aside if owner == name} for name, _ in aside}
        left = samples | {name: whole_sample(scans.without(samples[name].values, unwanted[name])) for name in unwanted}
        if aside and len(samples) == 1:
            (rest,) = left.values()
            top, bottom = sum(v > rest.highest for _, v in aside), sum(v < rest.lowest for _, v in aside)
            if top + bottom == len(aside):
                drops = {name: count for name, count in [("drop_top", top), ("drop_bottom", bottom)] if count}
                return Proposal(request.but(**drops), samples, [], aside, scheme=scheme)
        if aside:
            named = aside
            if scheme:
                named = [
                    (name, int(v)) for name in unwanted for v in self.samples[name].values if v // 10 in unwanted[name]
                ]
            request = request.but(
                exclude=(*request.exclude, *(text for pair in named for text in self.spelling(*pair)))
            )
        return Proposal(request, left, [], aside, scheme=scheme)

    def proposal(self, outcome: _Outcome, weight: float) -> Proposal | None:
        """None if no flags can say it."""
        if outcome.view not in self._bases:
            self._bases[outcome.view] = self._base(self.views[outcome.view])
        if (base := self._bases[outcome.view]) is None:
            return None
        request = _with_outcome(base.request, outcome)
        try:
            parts = parts_of(base.samples, request)
        except DataError:
            return None
        if conflict_in(request) or not any(part.statistic for part in parts):
            return None
        return base._replace(request=request, parts=parts, weight=weight)


def _with_outcome(request: Request, outcome: _Outcome) -> Request:
    switches = {
        "split_gaps": outcome.has_free,
        "batches": outcome.has_batches,
        "uneven": outcome.is_tilted,
        "even": outcome.is_even and not request.given & {"batches", "uneven"},
    }
    request = request.but(**{name: True for name, is_on in switches.items() if is_on})
    if outcome.unit:
        request = request.but(round=outcome.unit)
    if outcome.start == "anywhere" and not request.split_gaps:
        return request.but(start=None)
    if isinstance(outcome.start, int) and (outcome.start != 1 or request.split_gaps):
        return request.but(start=outcome.start)
    return request


def _merged(proposals: list[Proposal]) -> list[Proposal]:
    """Those that cut and count the serials alike are one, and the one that says least stands for them."""
    alike: dict[object, list[Proposal]] = {}
    for proposal in proposals:
        alike.setdefault(signature(proposal.parts, proposal.request), []).append(proposal)
    return [
        min(group, key=lambda each: len(each.request.given))._replace(weight=sum(each.weight for each in group))
        for group in alike.values()
    ]


def ranking_of(samples: Mapping[str, Sample], request: Request, spelling: Spelling, listed: bool = True) -> Ranking:
    """The readings of whole samples. What the request gives is not varied. The user may have `listed` the series."""
    series = [trimmed(sample, request).values for sample in samples.values()]
    some = counters.thinned(series)
    is_thinned = sum(map(len, some)) < sum(map(len, series))
    fixed = request.but(step=request.step) if any(sample.is_masked for sample in samples.values()) else request
    views = views_of(some, fixed, is_thinned) if any(some) and not request.block_size else []
    unseen = 1 if request.even else _UNSEEN_IF_LISTED if listed and 1 < len(samples) <= _SHORT_LIST else _UNSEEN
    rng, outcomes, totals = np.random.default_rng(_SEED), Counter[_Outcome](), []
    chosen = draws.allotted(np.array([view.log_weight for view in views]), _DRAWS).tolist() if views else []
    for index, count in Counter(chosen).items():
        fit = views[index].fit
        drawn = draws.draw(fit, count, unseen, rng)
        totals.append(drawn.total)
        said = (column.tolist() for column in (drawn.row, drawn.has_round, drawn.has_free, drawn.counts_unseen))
        for (row, *uses), times in Counter(zip(*said, strict=True)).items():
            outcomes[_Outcome.of(index, fit.hypotheses[row], *uses)] += times
    proposer = _Proposer(samples, request, spelling, views)
    likely = [(outcome, times / _DRAWS) for outcome, times in outcomes.most_common(_MOST_RUN)]
    found = [proposer.proposal(outcome, weight) for outcome, weight in likely if weight >= _LEAST_WEIGHT]
    if not (proposals := _merged([*filter(None, found)])):
        return Ranking([Proposal(request, samples, parts_of(samples, request), [])], None)
    everything = np.concatenate(totals)

    def merit(proposal: Proposal) -> float:
        near = np.abs(np.log(everything / float(proposal.estimate))) < np.log(_NEAR)
        return proposal.weight * float(near.mean() + 0.01)

    proposals.sort(key=merit, reverse=True)
    return Ranking(proposals, None if is_thinned else everything)


def twin_of(best: Proposal, given: Request) -> Proposal | None:
    """Lots from a long run and short runs give the same serials, so each is the other's rival whatever its weight."""
    batchings = [part.batching for part in best.parts]
    joined, seen = sum(each.joined for each in batchings), sum(part.sample.n for part in best.parts)
    floating = [part for part in best.parts if part.start is None]
    if given.given & {"even", "batches", "split_gaps"}:
        return None
    # Nobody makes runs of a few units, all of which are then seen.
    if joined and (sum(each.inside for each in batchings) > joined or joined > _SMALL_BOX * (seen - joined)):
        request = best.request.without("batches", *{"start", "round"} - given.given).but(split_gaps=True, even=True)
    elif len(floating) >= 3 * len(best.samples) and max(part.sample.n for part in floating) <= _LARGEST_LOT:
        request = best.request.without("split_gaps", "even", *{"round"} - given.given).but(batches=True)
    else:
        return None
    try:
        parts = parts_of(best.samples, request)
    except DataError:
        return None
    is_other = len(parts) != len(best.parts) and any(part.statistic for part in parts) and not conflict_in(request)
    return best._replace(request=request, parts=parts, weight=0.0) if is_other else None
