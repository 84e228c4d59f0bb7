"""--auto: the answer of the best reading, with an interval and a warning that allow for its rivals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gtank.errors import UsageError
from gtank.inference.numbering import total_checks
from gtank.inference.numbering.findings import findings, question
from gtank.inference.numbering.proposals import Proposal, Ranking, twin_of
from gtank.inference.records import AssumptionWarning, Auto, Interval, Rival, Total
from gtank.inference.samples.sample import Sample
from gtank.request.flags import Request
from gtank.request.printing import Change

_MOST_RIVALS = 6
# Rivals this far from the answer, with this much weight between them, get a warning.
_FAR, _REAL_WEIGHT = 1.5, 0.1
# The shares of the risk that may lie below the interval. The shortest interval is taken.
_SPLITS = (0.02, 0.1, 0.3, 0.5, 0.7, 0.9)
# The posterior of a sum lies too low, since its runs are alike more often than the model has them. So it gets these.
_SPLITS_OF_A_SUM = (0.5, 0.7, 0.9)
# The draws say too little about tails that are thinner than this.
_THINNEST_TAIL = 0.01


class Contender(NamedTuple):
    """The readings under one split of the cells. `doubt` asks what sets that apart from the best split."""

    ranking: Ranking
    weight: float = 1.0
    doubt: str = ""


class _Challenger(NamedTuple):
    proposal: Proposal
    weight: float
    question: str


def require_whole(samples: Sequence[Sample]) -> None:
    if not all(sample.whole for sample in samples):
        raise UsageError("--auto needs the serials themselves, not order statistics or a summary. Leave it out.")


def _limits(field: Sequence[Contender], request: Request) -> tuple[int, int]:
    """The shortest interval that holds the level's share of the totals drawn."""
    values, weights = [], []
    for contender in field:
        if (drawn := contender.ranking.totals) is not None:
            values.append(drawn)
            weights.append(np.full(len(drawn), contender.weight / len(drawn)))
        else:
            values.append(np.array([float(each.estimate) for each in contender.ranking.proposals]))
            weights.append(np.array([contender.weight * each.weight for each in contender.ranking.proposals]))
    order = np.argsort(everything := np.concatenate(values))
    reached, risk = np.cumsum(np.concatenate(weights)[order]), float(1 - request.level)
    splits = _SPLITS if len(field[0].ranking.proposals[0].parts) == 1 else _SPLITS_OF_A_SUM
    below = risk * np.array({"upper": [0.0], "equal": [0.5]}.get(request.tails or "", splits))
    low, high = (
        everything[order][np.searchsorted(reached, share * reached[-1])] for share in (below, 1 - risk + below)
    )
    shortest = np.argmin(high - low)
    return math.floor(low[shortest]), math.ceil(high[shortest])


def _interval(result: Total, field: Sequence[Contender], request: Request) -> Interval:
    """It takes in the best reading's own interval where that is exact, or where the draws cannot replace it."""
    low, high = _limits(field, request)
    own = result.interval
    if len(result.groups) == 1 or field[0].ranking.totals is None or 1 - request.level < _THINNEST_TAIL:
        low, high = min(low, own.low), max(high, own.high)
    low, high = min(low, math.floor(result.estimate_exact)), max(high, min(own.high, math.ceil(result.estimate_exact)))
    return Interval(own.level, max(low, min(result.n, own.low)), high, request.tails or "unequal", True)


def _rivals(field: Sequence[Contender], best: Proposal) -> list[_Challenger]:
    found = [
        _Challenger(proposal, contender.weight * proposal.weight, contender.doubt or question(best, proposal))
        for contender in field
        for proposal in contender.ranking.proposals
        if proposal is not best
    ]
    return sorted(found, key=lambda rival: -rival.weight)[:_MOST_RIVALS]


def _is_far(rival: _Challenger, best: Proposal) -> bool:
    return not 1 / _FAR < rival.proposal.estimate / best.estimate < _FAR


def _warning(best: Proposal, rival: _Challenger) -> AssumptionWarning:
    other = Change.between(best.arguments, rival.proposal.arguments)
    text = f"The other reading, {other}, gives about {round(rival.proposal.estimate):,}."
    return AssumptionWarning("rival", f"The serials alone cannot decide. {rival.question} {text}")


def allowing_for_rivals(result: Total, field: Sequence[Contender], found: Sequence[str], request: Request) -> Total:
    """`result` is that of the first contender's best reading, and `found` is what was learnt about the cells."""
    best = field[0].ranking.proposals[0]
    rivals, warnings = _rivals(field, best), list(result.warnings)
    far = [rival for rival in rivals if _is_far(rival, best)]
    if sum(rival.weight for rival in far) < _REAL_WEIGHT:
        far = []
    if twin := twin_of(best, request):
        rivals.append(_Challenger(twin, 0.0, question(best, twin)))
        far = far or [rival for rival in rivals[-1:] if _is_far(rival, best)]
    if request.checks:
        warnings[:0] = [_warning(best, rival) for rival in far[:1]]
        if all(warning.code != "unseen" for warning in warnings):
            warnings += filter(None, [total_checks.missed_series(best.parts, best.request)])
    others = {tuple(rival.proposal.arguments): rival for rival in reversed(rivals)}
    auto = Auto(
        flags=best.arguments,
        weight=field[0].weight * best.weight,
        rivals=[
            Rival([*flags], rival.weight, float(rival.proposal.estimate)) for flags, rival in reversed(others.items())
        ],
        findings=[*found, *(finding.text for finding in findings(best))],
        aside=best.aside,
    )
    return replace(result, interval=_interval(result, field, request), warnings=warnings, auto=auto)
