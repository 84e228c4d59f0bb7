import math
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import gtank
from gtank import FPOS
from tests.reference import at_most, average, mass, near, precise_mass, precise_tails, samples

SMALL = [(k, n, N) for N in (1, 2, 5, 9) for n in range(1, N + 1) for k in range(1, n + 1)]


@pytest.mark.parametrize(("k", "n", "N"), SMALL)
def test_probabilities_and_quantiles_match_enumeration(k, n, N):
    values, d = [s[k - 1] for s in samples(n, N)], FPOS(k, n, N)
    assert d.support() == (min(values), max(values)) == (d.ppf(0), d.ppf(1))
    for x in range(-1, N + 3):
        below = average(v <= x for v in values)
        assert d.pmf(x) == float(average(v == x for v in values))
        assert math.exp(d.logpmf(x)) == near(average(v == x for v in values))
        assert (d.cdf(x), d.sf(x)) == (float(below), float(1 - below))
        if min(values) <= x < max(values):
            assert (d.ppf(below), d.ppf(below + Fraction(1, 10**40))) == (x, x + 1)


@pytest.mark.parametrize(("k", "n", "N"), SMALL)
def test_theorems_1_to_3_match_enumeration(k, n, N):
    values, d = [s[k - 1] for s in samples(n, N)], FPOS(k, n, N)
    for r in range(5):
        assert d.rising_moment(r) == average(math.prod(range(v, v + r)) for v in values)
    m2, m3, m4 = (average((v - average(values)) ** r for v in values) for r in (2, 3, 4))
    assert (d.mean(), d.var(), d.std()) == (near(average(values)), near(m2), near(math.sqrt(m2)))
    assert (d.skewness(), d.kurtosis()) == ((near(m3 / m2**1.5), near(m4 / m2**2)) if m2 else (None, None))


def test_theorem_4_is_the_beta_binomial_mixture():
    k, n, N, x = 3, 7, 20, 9

    def integrand(u):
        binomial = math.comb(N - n, x - k) * u ** (x - k) * (1 - u) ** (N - n - x + k)
        return binomial * u ** (k - 1) * (1 - u) ** (n - k) / mpmath.beta(k, n - k + 1)

    assert FPOS(k, n, N).pmf(x) == near(mpmath.quad(integrand, [0, 1]))


def test_theorem_5_is_the_limit_of_the_exact_moments():
    N = 10**9
    d, limit = FPOS(k=N // 20, n=N // 4, N=N), gtank.asymptotic_moments(N, sampled=0.25, position=0.2)
    assert limit[:3] == pytest.approx((d.mean(), d.var(), d.skewness()), rel=1e-6)
    assert limit.kurtosis - 3 == pytest.approx(d.kurtosis() - 3, rel=1e-5)


def test_values_from_the_authors_r_code():
    d = FPOS(k=2, n=4, N=74)
    assert (d.cdf(40), d.skewness(), d.kurtosis()) == (near(0.751669091434), near(0.285884303156), near(2.35578231293))


@pytest.mark.parametrize("N", [10**3, 10**7, 10**12, 10**18, 10**38])
@pytest.mark.parametrize("n", [2, 41, 990, 10**6])
def test_kernel_keeps_11_digits_in_both_tails(N, n):
    n = min(n, N - 7)
    for k in {1, n // 3 + 1, n}:
        d = FPOS(k, n, N)
        for z in (-30, -3, 0, 1, 30):
            x = min(max(k * (N + 1) // (n + 1) + round(z * d.std()), k), N - n + k - 1)
            below, above = precise_tails(x, k, n, N)
            assert (d.pmf(x), d.cdf(x), d.sf(x)) == (near(precise_mass(x, k, n, N)), near(below), near(above))


@pytest.mark.parametrize("z", [-25, -1, 4])
def test_wide_tails_are_extrapolated_as_accurately(z):
    k, n, N = 10**7, 3 * 10**7, 10**15
    d = FPOS(k, n, N)
    x = round(d.mean() + z * d.std())
    assert (d.cdf(x), d.sf(x)) == tuple(map(near, precise_tails(x, k, n, N)))


def test_a_sample_too_large_to_sum_has_its_median_in_the_middle():
    d = FPOS(k=10**16 + 1, n=2 * 10**16 + 1, N=10**18)
    assert d.cdf(10**18 // 2) == near(0.5)
    assert abs(d.ppf(0.5) - 10**18 // 2) <= 1


def test_log_pmf_is_finite_where_the_pmf_underflows():
    assert FPOS(1000, 1000, 10**18).logpmf(1000) == near(-mpmath.log(math.comb(10**18, 1000)))


@pytest.mark.parametrize("digits", [3, 10, 19, 38])
def test_quantiles_are_the_exact_integers(digits):
    r = random.Random(digits)
    for n in (1, 12, 150):
        k, N = r.randint(1, n), r.randint(10**digits // 2, 10**digits)
        for p in (1e-12, round(r.random(), 6), 0.999999):
            x = FPOS(k, n, N).ppf(p)
            assert at_most(x - 1, k, n, N) < Fraction(str(p)) <= at_most(x, k, n, N)


def test_a_tie_is_exact_at_a_thousand_units_and_38_digits():
    assert FPOS(k=500, n=999, N=10**38).ppf(0.5) == 10**38 // 2


def test_arrays_keep_their_shape_and_their_digits():
    d = FPOS(1, 1, 10**30)
    assert d.cdf([[10**29, 10**30]]).tolist() == [[0.1, 1.0]]
    assert d.ppf(np.array([0.1])).tolist() == [10**29]
    assert FPOS(1, 1, 4).pmf([2, 2.5, math.inf, Decimal(3)]).tolist() == [0.25, 0, 0, 0.25]
    assert FPOS(1, 1, 4).cdf([-math.inf, 2.5, math.inf]).tolist() == [0, 0.5, 1]


@pytest.mark.parametrize(("k", "n", "N"), [(1, 1, 1500), (30, 45, 1500), (45, 45, 1200), (3, 5, 5)])
def test_long_arrays_match_exact_fractions(k, n, N):
    d, x = FPOS(k, n, N), np.arange(-5, N + 1000)
    masses = np.array([mass(int(v), k, n, N) for v in x])
    for found, exact in [(d.pmf(x), masses), (d.cdf(x), masses.cumsum()), (d.sf(x), 1 - masses.cumsum())]:
        np.testing.assert_allclose(found, exact.astype(float), rtol=1e-11)


@pytest.mark.parametrize(("k", "n", "N"), [(3, 10, 30), (1, 1, 5), (1, 28, 30), (2, 4, 9000), (40, 90, 20000)])
def test_normal_approximation_follows_its_definition(k, n, N):
    x = np.arange(k, N - n + k + 1)
    exact = np.array([float(mass(int(v), k, n, N)) for v in x])
    normal = np.exp(-((x - exact @ x) ** 2) / (2 * exact @ (x - exact @ x) ** 2))
    normal /= normal.sum()
    d, middle = FPOS(k, n, N), len(x) // 2
    assert d.normal_pmf(x[middle]) == near(normal[middle], 1e-9)
    assert d.normal_lrmse() == near(np.log(np.mean((exact - normal) ** 2)) / 2, 1e-9)
    if N <= 30:
        assert gtank.approximation_errors(N)[n, [k, n + 1 - k]] == near(np.log(np.mean((exact - normal) ** 2)) / 2)


def test_normal_error_scales_with_the_population():
    small, large = (FPOS(5, 20, N).normal_lrmse() for N in (10**12, 10**18))
    assert small - large == near(math.log(10**6), 1e-9)


def test_an_exact_approximation_has_no_logarithm():
    assert FPOS(3, 5, 5).normal_lrmse() == FPOS(3, 5, 6).normal_lrmse() == -math.inf
    assert gtank.approximation_errors(6)[5, 3] == -math.inf


@pytest.mark.parametrize(
    ("call", "naming"),
    [
        (lambda: FPOS(0, 4, 9), "rank 0"),
        (lambda: FPOS(5, 4, 9), "rank 5"),
        (lambda: FPOS(1, 10, 9), "10"),
        (lambda: FPOS(1, 2.5, 9), "whole"),
        (lambda: FPOS(True, 2, 9), "True"),
        (lambda: FPOS(1, 2, 10**39), "limit"),
        (lambda: FPOS(1, 2, 9).ppf(1.5), "1.5"),
        (lambda: FPOS(1, 2, 9).cdf("3"), "'3'"),
        (lambda: gtank.asymptotic_moments(9, 1, 0.5), "between"),
        (lambda: gtank.approximation_errors(3001), "3,000"),
    ],
)
def test_bad_arguments_are_refused(call, naming):
    with pytest.raises(ValueError, match=naming):
        call()


def test_values_between_the_integers_and_infinite_ones():
    law = gtank.FPOS(k=1, n=2, N=4)
    assert (law.pmf(1.5), law.logpmf(1.5), law.cdf(1.5)) == (0, -math.inf, 0.5)
    assert (law.cdf(-math.inf), law.sf(-math.inf), law.cdf(math.inf), law.pmf(-math.inf)) == (0, 1, 1, 0)


def test_quantiles_beside_a_nan_keep_every_digit():
    N = 2**60 + 1
    low, missing, high = FPOS(k=1, n=1, N=N).ppf([Fraction(1, N), math.nan, 1]).tolist()
    assert (low, math.isnan(missing), high) == (1, True, N)
