from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.dynamic_factor import DynamicFactor

from benchmarks.nowcast import december_vintages
from engine import InputError
from engine.datasets import Indicators
from engine.inputs import read
from engine.nowcast import (
    NewsSettings,
    NowcastSettings,
    Treatment,
    VintageSettings,
    backtest,
    backtest_vintages,
    explain_revision,
    factor,
    fit_nowcast,
    select_indicators,
)
from engine.nowcast.accuracy import harvey_leybourne_newbold, pesaran_timmermann
from engine.nowcast.estimate import response
from engine.nowcast.factor import FactorModel, whitening
from engine.nowcast.residuals import residual_tests, vasicek
from engine.nowcast.simulate import simulate_factor
from engine.store import Store
from tests.tables import sample

LOADINGS, QUARTERLY = np.array([0.5, 0.4, -0.3, 0.15]), np.array([False, False, False, True])


def ragged(months=60, seed=0):
    values = simulate_factor(LOADINGS, QUARTERLY, months, seed)
    values[-12:, 0] = values[:10, 1] = values[30, 2] = np.nan
    return values


def indicators(values, names="abcdefgh"):
    return Indicators(
        np.datetime64("2001-01") + np.arange(len(values)), tuple(names[: values.shape[1]]), values
    )


def parameters(series, order=2):
    rows = np.random.default_rng(1).uniform(-0.6, 0.9, (series + 1, order + 2))
    rows[0, :2] = 0
    return rows


def coefficients(rows):
    last = whitening(rows)[:, -1]
    return -last[:, -2::-1] / last[:, -1:]


def test_likelihood_and_states_equal_statsmodels_dynamic_factor():
    values, rows = ragged()[:, :3], parameters(3)
    theirs = DynamicFactor(values, k_factors=1, factor_order=2, error_order=2).smooth(
        np.r_[rows[1:, 0], np.exp(2 * rows[1:, 1]), coefficients(rows).ravel()]
    )
    model = FactorModel(values, QUARTERLY[:3])
    assert model.likelihood(rows)[0] == pytest.approx(theirs.llf)
    assert model.smooth(rows).smoothed_state[0, 2:] == pytest.approx(
        theirs.smoothed_state[0], abs=1e-6
    )


def test_with_a_quarterly_series_they_equal_one_big_normal_distribution():
    values, rows = ragged(), parameters(4)
    own = [
        toeplitz(arma_acovf(np.r_[1, -ar], [1], 62, np.exp(2 * row[1])))
        for ar, row in zip(coefficients(rows), rows, strict=True)
    ]
    sums = [
        sum(np.eye(60, 62, 2 - lag) for lag in range(3 if quarterly else 1))
        for quarterly in QUARTERLY
    ]
    loading = np.concatenate([row[0] * each for row, each in zip(rows[1:], sums, strict=True)])
    joint = loading @ own[0] @ loading.T
    for i in range(4):
        joint[60 * i : 60 * i + 60, 60 * i : 60 * i + 60] += own[i + 1][:60, :60]
    flat = values.T.ravel()
    seen, model = np.isfinite(flat), FactorModel(values, QUARTERLY)
    weights = np.linalg.solve(joint[seen][:, seen], joint[seen])
    assert model.likelihood(rows)[0] == pytest.approx(
        stats.multivariate_normal.logpdf(flat[seen], cov=joint[seen][:, seen])
    )
    assert model.expected(rows).T.ravel() == pytest.approx(flat[seen] @ weights, abs=1e-6)
    remaining, supposed = (joint - joint[:, seen] @ weights)[:60, 55], np.isfinite(values)
    supposed[55, 0] = True
    panel = type("Panel", (), {"quarterly": QUARTERLY})
    assert response(panel, supposed, (55, 0), rows) == pytest.approx(
        remaining / remaining[55], abs=1e-6
    )


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_gradient_matches_differences(order):
    model, rows = FactorModel(ragged(), QUARTERLY, order), parameters(4, order)
    steps = 1e-5 * np.eye(rows.size).reshape(-1, *rows.shape)
    differences = [
        (model.likelihood(rows + step)[0] - model.likelihood(rows - step)[0]) / 2e-5
        for step in steps
    ]
    assert model.likelihood(rows)[1].ravel()[2:] == pytest.approx(differences[2:], abs=1e-3)


def test_simulated_data_give_back_their_loadings_and_intervals_cover():
    loadings, inside, years = [], [], []
    for seed in range(20):
        truth, values = simulate_factor(LOADINGS, QUARTERLY, 240, seed)[-12:, 0], ragged(240, seed)
        fit = fit_nowcast(indicators(values), NowcastSettings(horizon=0))
        loadings.append(fit.fit.loadings * np.nanstd(values, axis=0))
        inside.append((fit.target.lower[-12:] <= truth) & (truth <= fit.target.upper[-12:]))
        years.append(fit.years[2020].lower <= truth.sum() <= fit.years[2020].upper)
    assert np.mean(loadings, axis=0) == pytest.approx(LOADINGS, abs=0.025)
    assert np.mean(inside) >= 0.9 and np.mean(years) >= 0.8


def test_altering_what_came_after_a_vintage_leaves_its_estimates():
    data, settings = sample("indicators"), NowcastSettings(as_of="2021-06")
    delays = np.array([17, 10, 0, 1, 0, 0])
    unpublished = data.months[:, None] + delays + 1 > np.datetime64("2021-06") + 1
    unpublished[:, 0] = data.months > np.datetime64("2019-12")
    first, second = (
        fit_nowcast(replace(data, values=data.values * np.where(unpublished, k, 1)), settings)
        for k in (1, 3)
    )
    np.testing.assert_array_equal(first.target.value, second.target.value)
    assert str(first.panel.months[first.published][-1]) == "2019-12"


def test_an_adjusted_target_gets_its_season_back():
    fit = fit_nowcast(sample("indicators"))
    estimates = dict(zip(fit.panel.months.astype(str), fit.target.value, strict=True))
    assert fit.panel.treatments["Official deaths"].seasonal
    assert estimates["2025-07"] > 1.08 * estimates["2026-01"]
    assert fit.target.value[:216] == pytest.approx(sample("indicators").values[:216, 0])


def test_the_news_adds_up_to_the_revision_between_published_estimates():
    data = indicators(ragged(120))
    news = explain_revision(data, NewsSettings(NowcastSettings(), "2010-09"))
    then, now = (
        fit_nowcast(data, NowcastSettings(as_of=month)).target.value[119]
        for month in ("2010-09", "2010-12")
    )
    assert (news.before, news.after) == pytest.approx((then, now))
    assert news.effect.sum() + news.refitting == pytest.approx(now - then)
    assert {"b", "c", "d"} <= set(news.series) and np.abs(news.effect).sum() > abs(news.refitting)


def test_unusable_indicators_are_dropped_by_name():
    values = ragged(120)
    brief = np.where(np.arange(120) > 100, values[:, 2] + np.arange(120) % 2, np.nan)
    fit = fit_nowcast(
        indicators(np.c_[values, np.ones(120), np.full(120, np.nan), 2 * values[:, 1], brief]),
        NowcastSettings("a"),
    )
    assert fit.panel.names == tuple("abcd")
    for said in (
        '"e" was dropped: it is constant',
        '"f" was dropped: it is empty',
        '"g" was dropped: it duplicates "b"',
        '"h" was dropped: it overlaps',
    ):
        assert said in " ".join(fit.warnings)
    with pytest.raises(InputError, match="no usable indicator"):
        fit_nowcast(indicators(np.c_[values[:, 0], np.ones(120)]))


@pytest.mark.parametrize("use", ["b", "d"])
def test_one_indicator_alone_works(use):
    values = ragged(200)
    values[100] = np.nan
    fit = fit_nowcast(indicators(values), NowcastSettings(use=(use,), horizon=0))
    assert (
        np.corrcoef(fit.target.value[-12:], simulate_factor(LOADINGS, QUARTERLY, 200)[-12:, 0])[
            0, 1
        ]
        > 0.3
    )
    assert fit.estimated.sum() == 13


def test_a_fit_that_has_not_converged_is_no_result(monkeypatch):
    monkeypatch.setattr(factor, "FLAT_ENOUGH", 0)
    with pytest.raises(InputError, match="did not converge"):
        fit_nowcast(indicators(ragged()))


def test_selection_finds_a_lead_and_leaves_noise_out():
    values = simulate_factor(np.array([0.5, 0.5, 0.5, 0]), np.zeros(4, bool), 245, 3)
    values = np.c_[values[:-5, :2], values[5:, 2], values[:-5, 3]]
    chosen = select_indicators(indicators(values), NowcastSettings("a")).applied(
        NowcastSettings("a")
    )
    assert (set(chosen.use), chosen.treatments["c"].lag) == ({"b", "c"}, 5)


def test_a_stopped_backtest_resumes(monkeypatch):
    data, shelf = indicators(ragged(100)), Store().fits
    settings = VintageSettings(
        NowcastSettings(treatments={"a": Treatment(delay=3, yearly=False)}), 1, 3, ("Recent mean",)
    )

    def stop(done, step):
        if done >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        backtest_vintages(data, settings, 0, stop, shelf)
    assert len(shelf.entries()) == 2
    whole, spread, sizes = backtest_vintages(data, settings), backtest.spread, []
    monkeypatch.setattr(
        backtest,
        "spread",
        lambda work, tasks, *a, **k: sizes.append(len(tasks)) or spread(work, tasks, *a, **k),
    )
    np.testing.assert_equal(
        backtest_vintages(data, settings, shelf=shelf).estimates, whole.estimates
    )
    assert sizes == [2] and list(whole.horizon) == [1, 2, 3] * 4


def test_accuracy_tests_against_known_forms():
    rng = np.random.default_rng(0)
    gaps = rng.normal(0.3, 1, 40)
    # With no overlap, the corrected statistic is Student's.
    assert harvey_leybourne_newbold(gaps, 1) == pytest.approx(stats.ttest_1samp(gaps, 0).pvalue)
    assert np.mean(
        [pesaran_timmermann(*rng.normal(size=(2, 80))) < 0.05 for _ in range(1000)]
    ) == pytest.approx(0.05, abs=0.02)
    assert pesaran_timmermann(gaps, gaps) < 1e-6


def test_residual_tests_tell_normal_noise_from_skewed_and_correlated():
    rng = np.random.default_rng(0)
    normal = np.array([residual_tests(rng.normal(size=80), rng) for _ in range(60)])
    assert (normal < 0.05).mean(axis=0).max() < 0.15
    assert residual_tests(np.convolve(rng.exponential(size=300) ** 2, [1, 1]), rng).max() < 0.01


@pytest.fixture(scope="module")
def homicides(shared):
    return read(shared / "counts/homicide_model_input_2021_12.csv").data


def test_loadings_are_those_of_the_papers_table_2(homicides):
    fit = fit_nowcast(homicides)
    assert fit.fit.loadings == pytest.approx([0.34, 0.07, 0.20, 0.16, 0.21, 0.10], abs=0.01)
    assert fit.r_squared == pytest.approx(0.598, abs=0.005)


def test_december_backcasts_beat_arima_by_35_percent(homicides):
    test = backtest_vintages(
        homicides, replace(december_vintages(homicides), rivals=("ARIMA(3,0,3)", "Recent mean"))
    )
    assert test.errors("Recent mean").mean() == pytest.approx(0.0281, abs=1e-4)
    assert test.errors("Factor model").mean() <= 0.65 * test.errors("ARIMA(3,0,3)").mean()


@pytest.mark.parametrize("share", [0.2, 0.6])
def test_an_unfinished_last_month_does_not_drag_the_estimate(share):
    whole = sample("indicators")
    values = whole.values.copy()
    values[-1, [2, 4]] *= share
    cut, settings = replace(whole, values=values), NowcastSettings(use=("Archive deaths",))
    finished = replace(settings, treatments={"Archive deaths": Treatment(unfinished=False)})
    right, ours, dragged = (
        fit_nowcast(*given) for given in ((whole, settings), (cut, settings), (cut, finished))
    )
    row = len(whole) - 1
    assert right.target.lower[row] < ours.target.value[row] < right.target.upper[row]
    assert dragged.target.value[row] < right.target.lower[row]
    assert not right.warnings and "left out as unfinished" in ours.warnings[0]


def test_vasiceks_p_value_is_that_of_scipys_entropy():
    scores = stats.zscore(np.random.default_rng(1).standard_t(8, 70), ddof=1)
    others = stats.zscore(np.random.default_rng(0).standard_normal((2000, 70)), axis=1, ddof=1)
    entropy = stats.differential_entropy(np.r_[[scores], others], axis=1, method="vasicek")
    expected = (entropy <= entropy[0]).mean()
    assert vasicek(scores, np.random.default_rng(0)) == pytest.approx(expected, abs=1e-3)
