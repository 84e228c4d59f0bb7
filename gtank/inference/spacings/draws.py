"""Draws from the posterior: a hypothesis, a kind for every spacing, and then the units beyond the serials."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtank.inference.spacings.counters import Floats
from gtank.inference.spacings.fit import BATCH, FREE, RATE_SHAPE, ROUND, RUN, Fit

# Past this mean, a Poisson count is as good as its mean.
_SCATTER_MATTERS = 1e6
_DEVIATIONS = 3
_SMALL_START = 0.1


class Draws(NamedTuple):
    """One entry per draw: the row of its hypothesis, its total, and what it makes of the sample."""

    row: NDArray[np.intp]
    total: Floats
    has_round: NDArray[np.bool_]
    has_free: NDArray[np.bool_]
    counts_unseen: NDArray[np.bool_]


def allotted(log_weights: Floats, count: int) -> NDArray[np.intp]:
    """`count` indexes, each as often as its weight says."""
    reached = np.cumsum(np.exp(log_weights - log_weights.max()))
    indexes: NDArray[np.intp] = np.searchsorted(reached, (np.arange(count) + 0.5) / count * reached[-1])
    return indexes


def _have_one_rate(within: Floats, between: Floats) -> NDArray[np.bool_]:
    """Whether the serials within the hull fall to each series as its unseen numbers do, by Pearson's test.

    Series of different sizes have different mean spacings even then, since a short one soon ends.
    """
    expected = between * (within.sum(axis=1) / (between.sum(axis=1) + 1))[:, None]
    distance, usual = ((within - expected) ** 2 / (expected + 1)).sum(axis=1), (expected / (expected + 1)).sum(axis=1)
    passes: NDArray[np.bool_] = distance <= usual + _DEVIATIONS * np.sqrt(2 * usual)
    return passes


def draw(fit: Fit, count: int, unseen_prior: float, rng: np.random.Generator) -> Draws:
    """`unseen_prior` is the chance that runs were missed, if all have one rate and some were seen only once."""
    counters, terms, rows = fit.counters, fit.terms, allotted(fit.log_weights, count)
    chance = rng.random((count, len(counters)))
    kinds = sum(chance > reached[rows] for reached in np.cumsum(fit.shares()[:BATCH], axis=0))
    assert isinstance(kinds, np.ndarray)
    paced = np.where(kinds == RUN, terms.distance[rows], 0) + np.where(kinds == ROUND, terms.offset[rows], 0)
    hull = paced.sum(axis=1) + (kinds == FREE).sum(axis=1) + (kinds == BATCH) @ counters.spacing

    def per_series(values: NDArray[np.generic]) -> Floats:
        sums: Floats = np.add.reduceat(values, counters.firsts, axis=1, dtype=np.float64)
        return sums

    begins = counters.is_first | (kinds == ROUND) | (kinds == FREE)
    tops, bottoms = per_series(begins), per_series(kinds == FREE)
    # The spacings that tell the rate, and the unseen numbers within them.
    observed = per_series(paced > 0)
    between = per_series(np.maximum(paced - 1, 0) / terms.scale[rows])

    has_single = (begins & np.roll(begins, -1, axis=1)).any(axis=1)
    is_even = (terms.slope[rows, 0] == 0) & (terms.batch_share[rows, 0] == 0)
    is_even &= ~fit.own_rates[rows, 0] | _have_one_rate(np.maximum(observed - tops, 0), between)
    counts_unseen = (is_even & has_single & (rng.random(count) < unseen_prior)) | (unseen_prior == 1)
    # A run's top is a spacing of the run, but only the serials within the hull tell the rate of the whole sample.
    known_tops = np.where(counts_unseen, tops.sum(axis=1) - 1, 0)
    common = (between.sum(axis=1) + 1) / rng.gamma(np.maximum(1, observed.sum(axis=1) - known_tops))
    own = (between + RATE_SHAPE * np.maximum(fit.mean[rows] - 1, 0)) / rng.gamma(observed + RATE_SHAPE)
    unseen_per_end = np.where(fit.own_rates[rows] & ~counts_unseen[:, None], own, common[:, None])
    ends = rng.gamma(tops) * np.exp(-terms.slope[rows]) + rng.gamma(bottoms)
    beyond = (ends * unseen_per_end).sum(axis=1)
    beyond = np.where(beyond < _SCATTER_MATTERS, rng.poisson(np.minimum(beyond, _SCATTER_MATTERS)), beyond)

    # A start that is small beside its run is as likely to be 1, with the earliest units missing from the sample.
    below = np.where(kinds[:, counters.firsts] == FREE, counters.spacing[counters.firsts], 0)
    is_small = _SMALL_START * per_series(paced) > below
    beyond += (below * is_small).sum(axis=1) * (rng.random(count) < 0.5)

    from_one = counters.is_first & (terms.offset[rows] >= counters.spacing - 1)
    has_round = ((kinds == ROUND) & ~from_one).any(axis=1)
    first_is_free = np.array([each.start == "anywhere" for each in fit.hypotheses])[rows, None] & counters.is_first
    return Draws(rows, hull + beyond, has_round, ((kinds == FREE) & ~first_is_free).any(axis=1), counts_unseen)
