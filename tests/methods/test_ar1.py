import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from statsmodels.tsa.statespace.sarimax import SARIMAX

from cohonb.methods import NoReferencePoint
from cohonb.methods.ar1 import fit_ricker_ar1, mean_ln_alpha
from cohonb.methods.ricker import Ricker, ricker_recruits


def stock(n, phi, seed=1):
    generator = np.random.default_rng(seed)
    spawners = generator.uniform(200, 2000, n)
    errors = lfilter([1], [1, -phi], generator.normal(0, 0.4, n))
    return np.arange(n), spawners, ricker_recruits(spawners, 1.5, 0.001) * np.exp(errors)


@pytest.mark.parametrize("phi", [-0.5, 0.7])
@pytest.mark.parametrize("gaps", [[], [1, 2, 11, 20, 21, 22]])
def test_the_fit_matches_the_kalman_filter_of_statsmodels(phi, gaps):
    years, spawners, recruits = stock(40, phi)
    log_ratios = np.log(recruits / spawners)
    log_ratios[gaps] = np.nan
    model = SARIMAX(log_ratios, np.c_[np.ones(40), -spawners / 1000], order=(1, 0, 0))
    theirs = model.fit([1.5, 1, 0, 0.2], disp=False)
    fit = fit_ricker_ar1(*(np.delete(column, gaps) for column in (years, spawners, recruits)))
    ours = [fit.ln_alpha, fit.beta * 1000, fit.phi, fit.sigma**2]
    assert ours == approx(theirs.params, abs=1e-3)
    assert fit.log_likelihood == approx(model.loglike(ours))


def test_known_parameters_come_back_with_a_third_of_the_years_missing():
    kept = np.random.default_rng(2).random(3000) > 1 / 3
    fit = fit_ricker_ar1(*(column[kept] for column in stock(3000, 0.6)))
    assert [fit.ln_alpha, fit.beta * 1000, fit.phi, fit.sigma] == approx(
        [1.5, 1, 0.6, 0.4], abs=0.05
    )


def test_the_corrected_curve_is_the_mean_of_simulated_returns():
    errors = lfilter([1], [1, -0.4], np.random.default_rng(3).normal(0, 0.5, 400_000))
    corrected = float(mean_ln_alpha(1.5, 0.5, 0.4))
    assert np.log(np.exp(1.5 + errors).mean()) == approx(corrected, abs=0.005)
    assert Ricker(corrected, 0.001).s_msy == approx(636.59, abs=0.005)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_and_the_order_do_not_matter(unit):
    years, spawners, recruits = stock(20, 0.5)
    plain = fit_ricker_ar1(years, spawners, recruits)
    other = fit_ricker_ar1(years[::-1], unit * spawners[::-1], unit * recruits[::-1])
    assert other.mean_curve.s_msy / unit == approx(plain.mean_curve.s_msy, rel=1e-5)


def test_data_that_cannot_carry_the_model_say_why():
    years, spawners, recruits = stock(12, 0)
    with pytest.raises(NoReferencePoint, match="at least 5 broods"):
        fit_ricker_ar1(years[:4], spawners[:4], recruits[:4])
    with pytest.raises(NoReferencePoint, match="a year apart"):
        fit_ricker_ar1(2 * years, spawners, recruits)
    with pytest.raises(NoReferencePoint, match="β is 0"):
        _ = fit_ricker_ar1(years, spawners, 3 * spawners).curve
