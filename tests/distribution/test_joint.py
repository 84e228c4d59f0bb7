import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from gtank import FPOS, JointFPOS, JointPopulationFPOS, PopulationFPOS
from tests.reference import average, near, samples

TIED = [2.5, -1, 2.5, 7, 2.5, 10, 0, 7, 7]


@pytest.mark.parametrize("ranks", [[2], [4, 2], [1, 5, 3], [3, 4]])
@pytest.mark.parametrize("values", [range(1, 10), TIED, [3, 1, 2, 5, 4]])
def test_joint_distribution_matches_enumeration(ranks, values):
    points = [tuple(sorted(s)[k - 1] for k in ranks) for s in combinations(values, 5)]
    d = JointFPOS(ranks, 5, 9) if isinstance(values, range) else JointPopulationFPOS(ranks, 5, values)
    counts = Counter(points)
    for point in product([*set(values), 0.5, 99], repeat=len(ranks)):
        assert d.pmf(point) == near(Fraction(counts[point], len(points)))
    centred = np.array(points) - np.mean(points, axis=0)
    np.testing.assert_allclose(d.mean(), np.mean(points, axis=0), rtol=1e-12)
    np.testing.assert_allclose(d.cov(), centred.T @ centred / len(points), rtol=1e-11, atol=1e-14)


@pytest.mark.parametrize("N", [8, 11])
def test_theorem_9b_lower_ranks_given_the_highest(N):
    given = [(s[2], s[0]) for s in samples(5, N) if s[3] == 7]
    d = JointFPOS([3, 4, 1], 5, N).given_highest(7)
    for point, count in Counter(given).items():
        assert d.pmf(point) == near(count / len(given))


def test_a_large_population_of_serials_agrees_with_the_closed_forms():
    N, n, ranks = 20_000, 60, [50, 3]
    general, closed = JointPopulationFPOS(ranks, n, np.arange(1, N + 1)), JointFPOS(ranks, n, N)
    np.testing.assert_allclose(general.cov(), closed.cov(), rtol=1e-10)
    assert general.logpmf([900, 800]) == near(closed.logpmf([900, 800]))


@pytest.mark.parametrize(("k", "n"), [(1, 1), (2, 3), (4, 4), (3, 8)])
def test_one_rank_of_a_population_matches_enumeration(k, n):
    values, d = [Fraction(sorted(s)[k - 1]) for s in combinations(TIED, n)], PopulationFPOS(k, n, TIED)
    m2, m3, m4 = (average((v - average(values)) ** r for v in values) for r in (2, 3, 4))
    assert d.support() == (min(values), max(values))
    assert (d.mean(), d.var(), d.expect(abs)) == (near(average(values)), near(m2), near(average(map(abs, values))))
    assert (d.skewness(), d.kurtosis()) == ((near(m3 / m2**1.5), near(m4 / m2**2)) if m2 else (None, None))
    for z in (-5, -1, 0, 2, 2.5, 7, 10, 11):
        below = average(v <= z for v in values)
        assert (d.pmf(z), d.cdf(z), d.sf(z)) == (near(average(v == z for v in values)), near(below), near(1 - below))
        if z in values:
            assert d.ppf(below) == z
    assert set(d.rvs(2000, random_state=1).tolist()) == set(values)


@pytest.mark.parametrize("base", [10**17, 10**30])
def test_large_integers_in_a_population_keep_their_digits(base):
    d = PopulationFPOS(2, 3, [base + i for i in range(1, 9)])
    assert (d.ppf(0), d.var()) == (base + 2, near(FPOS(2, 3, 8).var()))
    assert (d.pmf(base + 3), d.pmf(base + Fraction(7, 2))) == (near(10 / 56), 0)


@pytest.mark.parametrize(
    ("call", "naming"),
    [
        (lambda: JointFPOS([2, 2], 5, 9), "twice"),
        (lambda: JointFPOS([], 5, 9), "No rank"),
        (lambda: JointFPOS([1, 2], 5, 9).pmf([3]), "one value per rank"),
        (lambda: JointFPOS([1, 2], 5, 9).given_highest(7), "from 2 to 6"),
        (lambda: PopulationFPOS(1, 1, []), "at least one"),
        (lambda: PopulationFPOS(1, 1, [1.0, math.nan]), "Value 2"),
        (lambda: PopulationFPOS(1, 1, ["a"]), "'a'"),
        (lambda: JointPopulationFPOS([1, 50_000], 50_000, np.arange(10**5)), "too far apart"),
    ],
)
def test_bad_arguments_are_refused(call, naming):
    with pytest.raises(ValueError, match=naming):
        call()
