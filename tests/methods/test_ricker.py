"""The Ricker curve and its fit, against statsmodels, scipy and worked values."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.special import lambertw
from statsmodels.regression.linear_model import OLS

from cohonb.methods import NoReferencePoint
from cohonb.methods.ricker import (
    Ricker,
    _regress,
    fit_ricker,
    hilborn_harvest_rate,
    optimal_harvest_rate,
    ricker_recruits,
)

seeded = settings(derandomize=True, deadline=None, max_examples=50, database=None)
curves = st.builds(Ricker, ln_alpha=st.floats(0.05, 5), beta=st.floats(1e-8, 1))

# Berners River at average marine survival: RIR 1J94-26, Table 9.
SPAWNERS = np.array([3460, 7505, 9840, 2825, 6169, 1752, 3260, 2724, 7509])
RECRUITS = np.array([42361, 31710, 29301, 13207, 29837, 19921, 26004, 22228, 48570])


def test_worked_reference_points():
    curve = Ricker(ln_alpha=1.5, beta=0.001)
    assert curve.s_msy == pytest.approx(595.326, abs=5e-4)
    assert curve.u_msy == pytest.approx(0.59533, abs=5e-6)
    assert curve.msy == pytest.approx(875.80, abs=5e-3)
    assert (curve.s_max, curve.s_eq) == pytest.approx((1000, 1500))
    assert curve.yield_range() == pytest.approx((384.02, 835.63), abs=5e-3)
    assert hilborn_harvest_rate(1.5) / curve.beta == pytest.approx(592.5)


def test_the_optimal_rate_is_the_lambert_form_and_solves_its_equation():
    ln_alpha = np.linspace(0.01, 8, 60)
    rate = optimal_harvest_rate(ln_alpha)
    assert rate == pytest.approx(1 - lambertw(np.exp(1 - ln_alpha)).real)
    assert rate - np.log(1 - rate) == pytest.approx(ln_alpha)


@seeded
@given(curves)
def test_the_optimum_is_where_a_search_finds_the_most_yield(curve):
    found = minimize_scalar(
        lambda x: x - curve.alpha * x * math.exp(-x),  # in units of 1 / β
        bounds=(0, curve.ln_alpha),
        options={"xatol": 1e-10},
    )
    assert curve.s_msy == pytest.approx(found.x / curve.beta, rel=1e-5)
    assert curve.msy == pytest.approx(-found.fun / curve.beta)


@seeded
@given(curves)
def test_each_reference_point_meets_its_definition(curve):
    assert curve.recruits(curve.s_eq) == pytest.approx(curve.s_eq)
    assert curve.recruits(curve.s_max) > curve.recruits(curve.s_max * np.array([0.99, 1.01])).max()
    assert curve.harvest_rate(curve.s_msy) == pytest.approx(curve.u_msy)
    assert curve.harvest_rate(curve.s_eq) == pytest.approx(0, abs=1e-12)


@seeded
@given(curves, st.floats(0.01, 0.999))
def test_a_yield_range_brackets_the_optimum_at_its_share(curve, share):
    lower, upper = curve.yield_range(share)
    assert 0 < lower < curve.s_msy < upper < curve.s_eq
    assert curve.sustained_yield([lower, upper]) / curve.msy == pytest.approx(share)


def test_the_whole_yield_is_had_only_at_the_optimum():
    curve = Ricker(1.5, 0.001)
    assert curve.yield_range(1) == pytest.approx((curve.s_msy, curve.s_msy))


@pytest.mark.parametrize("share", [0, -0.1, 1.01, 90, math.nan])
def test_a_share_outside_0_to_1_is_refused(share):
    with pytest.raises(ValueError, match="share must be above 0 and at most 1"):
        Ricker(1.5, 0.001).yield_range(share)


@pytest.mark.parametrize(
    ("ln_alpha", "beta", "cause"),
    [
        (1.5, 0, "β"),
        (1.5, -0.001, "β"),
        (1.5, math.nan, "β"),
        (0, 0.001, "ln α"),
        (math.nan, 0.001, "ln α"),
        (-0.5, -0.001, "β"),  # two wrong signs would give a believable optimum
    ],
)
def test_a_curve_with_no_optimum_says_why(ln_alpha, beta, cause):
    with pytest.raises(NoReferencePoint, match=f"^{cause} is"):
        Ricker(ln_alpha, beta)


def test_recruits_broadcast_over_curves():
    table = ricker_recruits([0, 1000], np.log([[5], [10]]), 0.001)
    assert table == pytest.approx(np.array([[0, 5000 / math.e], [0, 10000 / math.e]]))


def test_berners_matches_tables_21_and_23():
    fit = fit_ricker(SPAWNERS, RECRUITS)
    assert round(fit.curve.s_msy) == 6302
    assert round(fit.curve.yield_range()[1], -2) == 9200
    assert round(fit.mean_curve.s_msy) == 6365


@seeded
@given(st.integers(0, 10_000), st.integers(3, 60), st.sampled_from([1, 1e3, 1e7]))
def test_the_fit_agrees_with_statsmodels(seed, n, size):
    generator = np.random.default_rng(seed)
    spawners = size * generator.uniform(0.1, 3, n)
    log_ratios = 1.5 - spawners / size + generator.normal(0, 0.5, n)
    fit = fit_ricker(spawners, spawners * np.exp(log_ratios))
    oracle = OLS(log_ratios, np.column_stack([np.ones(n), -spawners / size])).fit()
    assert (fit.ln_alpha, fit.beta * size) == pytest.approx(tuple(oracle.params))
    assert (fit.ln_alpha_se, fit.beta_se * size) == pytest.approx(tuple(oracle.bse))
    assert fit.sigma**2 == pytest.approx(oracle.mse_resid)
    assert fit.r_squared == pytest.approx(oracle.rsquared)
    assert fit.beta_p_value == pytest.approx(oracle.pvalues[1])
    assert fit.residuals == pytest.approx(oracle.resid, abs=1e-9)
    assert fit.n == n


def test_known_parameters_are_recovered_and_the_mean_curve_gives_the_mean():
    generator = np.random.default_rng(1)
    spawners = generator.uniform(100, 3000, 20_000)
    recruits = ricker_recruits(spawners, 1.5, 0.001) * generator.lognormal(0, 0.6, spawners.size)
    fit = fit_ricker(spawners, recruits)
    assert abs(fit.ln_alpha - 1.5) < 3 * fit.ln_alpha_se
    assert abs(fit.beta - 0.001) < 3 * fit.beta_se
    assert np.median(recruits / fit.curve.recruits(spawners)) == pytest.approx(1, abs=0.015)
    assert np.mean(recruits / fit.mean_curve.recruits(spawners)) == pytest.approx(1, abs=0.015)


def test_many_regressions_at_once_match_one_at_a_time():
    generator = np.random.default_rng(2)
    spawners, log_ratios = generator.uniform(1, 9, (5, 12)), generator.normal(size=(5, 12))
    slopes, intercepts = np.transpose(
        [np.polyfit(s, y, 1) for s, y in zip(spawners, log_ratios, strict=True)]
    )
    assert np.array(_regress(spawners, log_ratios)) == pytest.approx(
        np.array([intercepts, -slopes])
    )


def test_a_fit_keeps_its_own_copy_of_the_escapements():
    spawners = SPAWNERS.astype(float)
    fit = fit_ricker(spawners, RECRUITS)
    spawners[:] = 1
    assert fit.spawners.tolist() == SPAWNERS.tolist()


def test_recruits_in_proportion_to_spawners_give_no_optimum():
    fit = fit_ricker(SPAWNERS, 3.3 * SPAWNERS)
    assert (fit.beta, fit.r_squared, fit.beta_p_value) == (0, 0, 1)
    with pytest.raises(NoReferencePoint, match="no peak"):
        _ = fit.curve


@pytest.mark.parametrize(
    ("spawners", "recruits", "error", "words"),
    [
        ([], [], NoReferencePoint, "at least 3 broods"),
        ([1, 2], [3, 4], NoReferencePoint, "at least 3 broods"),
        ([5, 5, 5], [3, 4, 5], NoReferencePoint, "Every escapement is the same"),
        ([1, 2, 3], [3, 4], ValueError, "one return for each escapement"),
        ([1, 0, 3], [3, 4, 5], ValueError, "spawners must be positive and finite, but one is 0"),
        ([1, 2, 3], [3, -4, 5], ValueError, "recruits must be positive and finite, but one is -4"),
        ([1, 2, 3], [3, math.nan, 5], ValueError, "one is nan"),
        ([1, math.inf, 3], [3, 4, 5], ValueError, "one is inf"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(spawners, recruits, error, words):
    with pytest.raises(error, match=words):
        fit_ricker(spawners, recruits)
