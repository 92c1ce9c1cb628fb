"""The numerical parts, against libraries and against sums done by hand."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, spatial, stats

from engine.effect.count_model import fit_counts, fit_variance
from engine.effect.neighbours import fit_swings
from engine.effect.prediction import Prediction
from engine.effect.regression import _like_groups
from engine.effect.series import covariances
from engine.effect.synthetic import blend


def overdispersed(rows=400):
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(rows), rng.normal(size=(rows, 2))])
    offset = rng.gamma(2, 10, rows)
    mean = offset * np.exp(design @ (0.2, 0.3, -0.1))
    return design, rng.poisson(mean * rng.gamma(10, 0.1, rows)).astype(float), offset, mean


def test_the_count_regression_matches_statsmodels_negative_binomial():
    design, count, offset, _ = overdispersed()
    ours = fit_counts(design, count, offset, np.full(3, 1e6), (1.0, 0.1))
    family = sm.families.NegativeBinomial(alpha=0.1)
    theirs = sm.GLM(count, design, family, exposure=offset).fit()
    assert ours.coefficients == pytest.approx(theirs.params, abs=1e-4)
    assert ours.covariance == pytest.approx(theirs.cov_params(), abs=1e-6)


def test_left_out_means_match_refitting_without_the_row():
    design, count, offset, _ = overdispersed(30)
    prior = np.ones(3)
    whole = fit_counts(design, count, offset, prior, (1.0, 0.1))
    for row in range(30):
        rest = np.arange(30) != row
        refit = fit_counts(design[rest], count[rest], offset[rest], prior, (1.0, 0.1))
        mean = offset[row] * np.exp(design[row] @ refit.coefficients)
        assert whole.left_out[row] == pytest.approx(mean, rel=0.03)


def test_the_variance_of_simulated_counts_is_recovered():
    _, count, _, mean = overdispersed(300_000)
    assert fit_variance(count, mean, np.ones(len(mean))) == pytest.approx((1, 0.1), rel=0.05)


def test_with_no_spread_the_interval_is_jeffreys_for_a_poisson_count():
    ratio = Prediction(12, 20, 1, 0).ratio
    assert (ratio.lower, ratio.upper) == pytest.approx(
        stats.gamma.ppf((0.025, 0.975), 12.5) / 20, rel=1e-3
    )


def test_the_smallest_detectable_fall_is_found_four_times_in_five_under_scipys_law():
    planned, shape = Prediction(0, 300, 1, 0.1), 100
    mean = 300 * (1 - planned.smallest_detectable)
    found = [n for n in range(300) if Prediction(n, 300, 1, 0.1).verdict == "fell"]
    assert stats.nbinom.cdf(max(found), shape, shape / (shape + mean)) == pytest.approx(
        0.8, abs=0.015
    )
    assert Prediction(0, 1.5, 1, 0.1).smallest_detectable == 1


@given(st.floats(0, 1e5), st.floats(0.01, 1e5), st.floats(0, 5), st.floats(0, 1))
def test_the_verdict_the_score_and_the_band_agree(observed, expected, noise, spread):
    prediction = Prediction(observed, expected, noise, spread)
    ratio = prediction.ratio
    assert 0 <= ratio.lower <= ratio.value <= ratio.upper
    if prediction.verdict == "fell":
        assert prediction.score < -1.95
        assert observed <= prediction.usual_range(expected)[0]
    if prediction.verdict == "rose":
        assert prediction.score > 1.95


def test_the_blend_matches_scipys_constrained_minimum():
    rng = np.random.default_rng(1)
    donors, target = rng.gamma(5, size=(6, 20)), rng.gamma(5, size=20)
    best = optimize.minimize(
        lambda w: ((w @ donors - target) ** 2).sum(),
        np.full(6, 1 / 6),
        bounds=[(0, 1)] * 6,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        tol=1e-10,
    )
    assert blend(target, donors) == pytest.approx(best.x, abs=1e-4)


def test_the_series_covariance_forecasts_as_statsmodels_local_level_does():
    rng = np.random.default_rng(2)
    logs = rng.normal(0, 0.05, 48).cumsum() + rng.normal(0, 0.1, 48)
    parts = covariances(np.arange(49) / 12, 12)[1]
    covariance = 1e4 + 0.1**2 * parts[0] + 12 * 0.05**2 * parts[2]
    weights = np.linalg.solve(covariance[:48, :48], covariance[:48, 48])
    model = sm.tsa.UnobservedComponents(logs, "local level")
    theirs = model.smooth([0.1**2, 0.05**2]).get_forecast(1)
    assert weights @ logs == pytest.approx(theirs.predicted_mean[0], abs=1e-5)
    variance = covariance[48, 48] - weights @ covariance[:48, 48]
    assert variance == pytest.approx(theirs.var_pred_mean[0], rel=1e-3)


@given(st.integers(1, 40), st.integers(15, 200), st.integers(0, 100))
def test_no_placebo_group_holds_a_unit_twice(wanted, pool, seed):
    rng = np.random.default_rng(seed)
    groups = _like_groups(rng.gamma(1, 9, wanted), rng.gamma(1, size=pool), rng)
    assert groups.shape[1] == min(wanted, pool // 3)
    assert all(len(set(group)) == len(group) for group in groups)


def test_the_swings_that_neighbours_share_are_recovered():
    rng = np.random.default_rng(3)
    centres = rng.uniform(0, 10_000, (300, 2))
    truth = 0.01 * np.exp(-spatial.distance_matrix(centres, centres) / 1000)
    errors = rng.multivariate_normal(np.zeros(300), truth + 0.02 * np.eye(300), 40).T
    swings = fit_swings(centres, errors, np.full(errors.shape, 30.0))
    assert (swings.size, swings.reach) == (pytest.approx(0.01, rel=0.2), 1000)
    pairs = truth[:20, :20].sum() - truth[:20, :20].trace()
    assert swings.variance(centres[:20], np.ones(20)) == pytest.approx(pairs, rel=0.2)
