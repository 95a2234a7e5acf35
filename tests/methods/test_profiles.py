import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cohonb.methods.profiles import RickerCurves, expected_yield, profiles
from cohonb.methods.ricker import Ricker

GRID = np.linspace(0, 3000, 301)


def one_curve(ln_alpha=1.5):
    return RickerCurves(np.array([ln_alpha]), np.array([0.001]))


@pytest.mark.parametrize("share", [0.05, 0.7, 0.9, 0.999])
def test_profiles_match_their_definitions_curve_by_curve(share):
    generator = np.random.default_rng(1)
    many = RickerCurves(generator.lognormal(0, 1.3, 300), generator.lognormal(-7, 0.5, 300))
    curves = [Ricker(*pair) for pair in zip(many.ln_alpha, many.beta, strict=True)]
    good = np.array([c.sustained_yield(GRID) >= share * c.msy for c in curves])
    few = np.array([c.s_msy > GRID for c in curves])
    large = np.array([c.recruits(GRID) >= share * c.alpha / (c.beta * np.e) for c in curves])
    chances = profiles(many, share)
    assert chances.optimal_yield(GRID) == approx(good.mean(axis=0))
    assert chances.overfishing(GRID) == approx((~good & few).mean(axis=0))
    assert chances.optimal_recruitment(GRID) == approx(large.mean(axis=0))
    assert chances.optimal_yield(chances.best_escapement) >= good.mean(axis=0).max()


@pytest.mark.parametrize("ln_alpha", [1e-4, 0.3, 1.5, 40])
def test_with_no_doubt_the_candidate_range_is_the_yield_range(ln_alpha):
    expected = Ricker(ln_alpha, 0.001).yield_range()
    assert profiles(one_curve(ln_alpha)).candidate_range(1) == approx(expected)


def test_doubt_about_beta_alone_has_a_closed_form():
    beta = stats.lognorm(0.2, scale=0.001)
    quantiles = beta.ppf((np.arange(10_000) + 0.5) / 10_000)
    chances = profiles(RickerCurves(np.full(10_000, 1.5), quantiles))
    expected = beta.cdf(0.83563 / GRID[1:]) - beta.cdf(0.38402 / GRID[1:])
    assert chances.optimal_yield(GRID[1:]) == approx(expected, abs=2e-4)
    assert chances.optimal_yield(chances.candidate_range(0.8)) == approx(0.8)
    assert chances.best_escapement == approx(np.sqrt(384.02 * 835.63), rel=0.01)
    assert chances.candidate_range(0.96) is None


def test_expected_yield_is_each_curves_own_in_order():
    curves = RickerCurves(np.array([2, 1, 1.5]), np.full(3, 0.001))
    expected = [Ricker(ln_alpha, 0.001).sustained_yield(GRID) for ln_alpha in (1, 1.5, 2)]
    assert expected_yield(curves, GRID, [0, 0.5, 1]) == approx(np.array(expected))


def test_two_wrong_signs_never_pass_for_an_optimum():
    with pytest.raises(ValueError, match="ln_alpha must be positive"):
        RickerCurves(np.array([-1.0]), np.array([-0.001]))


def test_a_percentage_is_not_taken_for_a_share():
    with pytest.raises(ValueError, match="but is 90"):
        profiles(one_curve(), 90)
    with pytest.raises(ValueError, match="but is 90"):
        profiles(one_curve()).candidate_range(90)
