from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.comparison import covered
from engine.compare import (
    FORECASTERS,
    BacktestSettings,
    ComparisonSettings,
    Forecast,
    compare_forecasters,
    run_backtest,
    what_if,
)
from engine.compare.arima import Form, fit_arima
from engine.compare.hybrid import lagged
from engine.compare.networks import train
from engine.compare.packed import train_packed
from engine.datasets import as_counts
from engine.datasets.fingerprint import fingerprint
from engine.store import Store
from tests.tables import dated, monthly, sample

QUICK = ("regression", "last_value", "recent_mean", "exponential_smoothing", "arima_paper")


def test_the_papers_arima_interval_for_2020():
    interval = (
        run_backtest(sample("violence-project-annual"), BacktestSettings("arima_paper"))
        .forecasts[0]
        .interval
    )
    assert (interval.lower[0], interval.upper[0]) == pytest.approx((3.33, 8.66), abs=0.05)


def test_the_papers_design_trains_to_2003_through_2014():
    result = compare_forecasters(
        sample("violence-project-annual"), ComparisonSettings(QUICK[:3], "paper")
    )
    assert [result.counts.names[size - 1] for size in result.origins] == [
        str(year) for year in range(2003, 2015)
    ]
    # The last value of 2014, 3, against 2015 to 2019.
    assert result.scores["last_value"].tests[-1].rmse == pytest.approx(
        np.sqrt(np.mean((np.array([6, 5, 7, 8, 8]) - 3) ** 2))
    )


def test_crps_matches_the_normal_closed_form():
    z = 0.7
    exact = 20 * (z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - np.pi**-0.5)
    assert Forecast.normal(np.array([500.0]), np.array([20.0]), np.zeros(0)).crps(
        np.array([514.0])
    ) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    "model", [name for name in FORECASTERS if name not in ("hybrid_5", "hybrid_7", "hybrid_10")]
)
def test_changing_the_future_leaves_the_forecast(model):
    past = np.random.default_rng(0).poisson(8, 20)
    first, second = (
        run_backtest(monthly(np.r_[past, future]), BacktestSettings(model, (20,))).forecasts
        for future in ([8, 9], [90, 0])
    )
    assert fingerprint(first[0]) == fingerprint(second[0])
    assert fingerprint(first[1]) != fingerprint(second[1])


def test_the_ensembles_weights_use_only_the_past():
    values = np.random.default_rng(0).poisson(np.linspace(5, 20, 30))
    first, second = (
        compare_forecasters(
            monthly(np.r_[values[:24], values[24:] * k]), ComparisonSettings(QUICK[:3], horizon=3)
        )
        for k in (1, 9)
    )
    same = [
        fingerprint(a) == fingerprint(b)
        for a, b in zip(first.forecasts["ensemble"], second.forecasts["ensemble"], strict=True)
    ]
    assert same == [size <= 24 for size in (*first.origins, 30)]


def test_a_network_learns_alike_alone_and_in_a_batch():
    lags, targets = (np.repeat(a[None], 3, axis=0) for a in lagged(np.tile([0.2, 0.8, 0.5], 15), 3))
    sizes = np.array([3, 1, 3]), np.array([4, 2, 0]), np.arange(3)
    batch = train(lags, targets, *sizes)
    alone = train(lags[:1], targets[:1], *(size[:1] for size in sizes))
    assert batch.predict(lags)[0] == pytest.approx(alone.predict(lags[:1])[0], abs=1e-3)
    assert batch.error[0] < 1e-3 and batch.error[2] == pytest.approx(0.06, rel=0.02)


def test_packed_networks_learn_what_pytorch_does():
    lags, targets = lagged(np.random.default_rng(0).random(45), 5)
    sizes, used = (np.array([5, 2, 5, 1]), np.array([3, 2, 0, 1]), np.arange(4)), ~np.isnan(targets)
    batch = [np.repeat(each[None], 4, axis=0) for each in (lags, targets)]
    ours, theirs = train_packed(lags[used], targets[used], *sizes), train(*batch, *sizes)
    assert ours.error == pytest.approx(theirs.error, rel=1e-3)
    assert ours.predict(lags) == pytest.approx(theirs.predict(batch[0]), abs=5e-3)


@pytest.mark.filterwarnings("ignore:Non-stationary starting")
@pytest.mark.parametrize("form", [Form((0, 1, 1)), Form((1, 0, 0), (1, 0, 0, 4), False)])
def test_arima_fits_are_pmdarimas(form):
    from pmdarima import ARIMA

    values = np.random.default_rng(0).poisson(np.linspace(20, 40, 30)).astype(float)
    theirs = ARIMA(form.order, form.seasonal, with_intercept=form.constant).fit(values)
    mean, deviation, _ = fit_arima(monthly(values), form, 3)
    expected, bounds = theirs.predict(3, return_conf_int=True)
    assert np.c_[mean, mean + 1.959964 * deviation] == pytest.approx(np.c_[expected, bounds[:, 1]])


@pytest.mark.parametrize(
    ("values", "low", "high"),
    [
        ([3] * 22, 2.5, 3.6),
        ([0] * 22, 0, 0.3),
        (np.random.default_rng(1).choice(5, 22, p=[0.7, 0.1, 0.1, 0.05, 0.05]), 0, 4),
    ],
)
def test_odd_series_stay_on_their_scale(values, low, high):
    result = compare_forecasters(monthly(values))
    assert {"arima_paper", "arima_auto", "changepoint_average", "ensemble"} <= set(result.scores)
    for name, forecasts in result.forecasts.items():
        interval = forecasts[-1].interval
        assert low <= interval.value.min() and interval.value.max() <= high, name
        assert interval.lower.min() >= 0, name
    assert (result.scores["ensemble"].test.mape is None) == (low == 0)


@pytest.mark.parametrize("months", [10, 14])
def test_short_series_get_simpler_models_and_name_the_rest(months):
    result = compare_forecasters(monthly(np.arange(months) % 3 + 4))
    assert {"regression", "recent_mean"} <= set(result.scores)
    assert "needs 15 periods" in result.left_out["hybrid_3"]


def test_an_unfinished_month_is_forecast_and_drags_nothing_down():
    result = compare_forecasters(as_counts(dated(range(892)), "month"), ComparisonSettings(QUICK))
    assert str(result.counts.starts(result.coming(1))[0]) == "2022-06-01"
    assert [f[-1].interval.value[0] for f in result.forecasts.values()] == pytest.approx(
        [30.5] * 6, abs=1.5
    )
    assert what_if(result, 60)["last_value"].interval.value[0] == 60


def test_one_more_model_fits_only_that_model():
    loaded = []

    def fitter(*given):
        fitted = Store().fits.fitted(*given)
        loaded.append(fitted.from_store)
        return fitted.result

    settings = ComparisonSettings(QUICK[:2])
    for each in (settings, replace(settings, models=QUICK[:3])):
        compare_forecasters(sample("mother-jones-annual"), each, fitter)
    assert loaded == [False, False, True, True, False]


def test_recommended_intervals_cover_simulated_poisson_trends():
    assert covered(12, QUICK) >= 0.9
