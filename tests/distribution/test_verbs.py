"""What a user of scipy expects of a distribution."""

import math
from math import comb

import mpmath
import numpy as np
import pandas as pd
import pytest

import gtank
from gtank import FPOS, PopulationFPOS
from tests.reference import at_most


@pytest.mark.parametrize("shape", [(2, 4, 74), (1, 1, 100), (7, 20, 40), (100, 300, 900), (2, 5, 1500), (9, 30, 2000)])
def test_a_quantile_undoes_a_probability_wherever_the_floats_differ(shape):
    d = FPOS(*shape)
    x = np.arange(d.k - 1, d.support()[1] + 2)
    for p, inverse in ((d.cdf(x), d.ppf), (d.sf(x), d.isf)):
        # A long array may be off by one in the last place.
        apart = abs(np.diff(p)) > 2 * np.spacing(p[1:]) * (len(x) > 1000)
        distinct = apart[:-1] & apart[1:] & (p[1:-1] > 0) & (p[1:-1] < 1)
        assert distinct.sum() > 10
        assert (inverse(p)[1:-1] == x[1:-1])[distinct].all()


def test_the_next_float_is_the_next_value():
    d = FPOS(2, 4, 74)
    assert [d.ppf(math.nextafter(d.cdf(x), 1)) for x in range(2, 70)] == list(range(3, 71))


@pytest.mark.parametrize("N", [100, 10**16, 10**17, 10**38])
def test_a_decimal_stays_a_decimal(N):
    d = FPOS(1, 1, N)
    assert [d.ppf(0.05), d.ppf(0.9), d.isf(0.05), d.median()] == [N // 20, N * 9 // 10, N * 19 // 20, N // 2]
    assert d.interval(0.9) == (N // 20, N * 19 // 20)
    assert d.ppf(np.float32([0.05]))[0] == N // 20


@pytest.mark.parametrize(("x", "k", "n", "N"), [(40, 2, 4, 74), (1000, 450, 500, 10**9), (10**9 - 9, 3, 5, 10**9)])
def test_log_tails_keep_their_digits_near_0_and_1(x, k, n, N):
    p = at_most(x, k, n, N)
    with mpmath.workdps(100):
        expected = float(mpmath.log(mpmath.mpf(p.numerator) / p.denominator))
    assert FPOS(k, n, N).logcdf(x) == pytest.approx(expected, rel=1e-13, abs=0)
    assert FPOS(n - k + 1, n, N).logsf(N - x) == pytest.approx(expected, rel=1e-13, abs=0)


def test_a_log_tail_of_a_huge_sample_is_the_sum_of_its_terms():
    n, N = 10**8, 10**9
    k, x = n // 2 + 250_000, N // 2
    with mpmath.workdps(40):
        first = mpmath.log(mpmath.binomial(x, k) * mpmath.binomial(N - x, n - k) / mpmath.binomial(N, n))
    j = np.arange(k, k + 9000.0)
    rest = 1 + np.cumprod((x - j) * (n - j) / ((j + 1) * (N - x - n + j + 1))).sum()
    assert FPOS(k, n, N).logcdf(x) == pytest.approx(float(first) + math.log(rest), abs=1e-7)


def test_expectations():
    d = FPOS(2, 4, 74)
    odd = sum((x - 1) * comb(74 - x, 2) for x in range(1, 74, 2)) / comb(74, 4)
    assert (d.expect(), d.expect(lambda x: x % 2)) == pytest.approx((30, odd))
    assert FPOS(5 * 10**8, 10**9, 2 * 10**9).expect(lambda x: 1) == pytest.approx(1)
    with pytest.raises(gtank.UsageError, match="mean"):
        FPOS(2, 4, 10**12).expect(abs)


@pytest.mark.parametrize("d", [FPOS(2, 4, 74), PopulationFPOS(1, 2, [1, 5, 5, 9])])
@pytest.mark.parametrize("verb", ["pmf", "logpmf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"])
def test_nan_and_masks_give_nan_and_numpy_changes_nothing(d, verb):
    f = getattr(d, verb)
    assert math.isnan(f(math.nan))
    for values in ([1, math.nan], np.ma.array([1, 1], mask=[0, 1]), pd.Series([1, None])):
        np.testing.assert_array_equal(f(values), [f(1), math.nan])
    assert f(np.int8(1)) == f(np.float32(1)) == f(np.array([1], dtype=np.uint64))[0] == f(1)


def test_nan_in_a_joint_point():
    assert math.isnan(gtank.JointFPOS([1, 2], 2, 5).pmf([1, math.nan]))
    assert math.isnan(gtank.JointPopulationFPOS([1, 2], 2, [1, 2, 3]).pmf([1, math.nan]))


def test_a_population_has_the_same_verbs():
    d = PopulationFPOS(1, 1, [1, 5, 5, 9])
    assert (d.median(), d.isf(0.25), d.isf(0.2), d.interval(0.5)) == (5, 5, 9, (1, 5))
    assert (d.logcdf(5), d.logsf(5)) == pytest.approx((math.log(0.75), math.log(0.25)))


@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_a_population_knows_its_own_narrow_floats(kind):
    values = np.array([0.1, 0.7], dtype=kind)
    d = PopulationFPOS(1, 1, values)
    assert [d.pmf(values[0]), d.pmf(0.7), d.pmf(d.ppf(0)), *d.pmf(values)] == pytest.approx([0.5] * 5)


def test_a_population_obeys_a_mask_and_is_no_table():
    assert PopulationFPOS(1, 1, np.ma.array([1, 2, 99], mask=[0, 0, 1])).support() == (1, 2)
    with pytest.raises(gtank.DataError, match="column"):
        PopulationFPOS(1, 1, pd.DataFrame({7: [1, 2], 99: [1, 2]}, dtype=object))
