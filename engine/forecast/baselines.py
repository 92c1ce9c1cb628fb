"""Simple hourly forecasts from aoristic counts, in which each window is spread evenly."""

import warnings
from collections.abc import Callable

import numpy as np

from engine.arrays import FloatArray
from engine.forecast.history import History
from engine.forecast.week import Prediction
from engine.patrol.hours import HOURS

LEVEL_WEEKS, SERIES_WEEKS = 8, 8
# With more series than this, a time-series model is fitted to their sum and shared out.
SEPARATE_SERIES = 4


def _with_errors(history: History, counts: FloatArray, mean: FloatArray) -> Prediction:
    """Weekly totals scatter as they did lately."""
    weeks = min(LEVEL_WEEKS, history.hours // HOURS)
    rows = np.r_[counts, counts.sum(axis=0, keepdims=True)]
    totals, known = (
        a[..., -weeks * HOURS :].reshape(*a.shape[:-1], weeks, HOURS).sum(axis=-1)
        for a in (rows, history.known / HOURS)
    )
    usual = (totals.sum(axis=1) + 0.5) / known.sum()
    scatter = ((totals - usual[:, None] * known) ** 2 / known).sum(axis=1) / (weeks - 1)
    extra = (np.maximum(scatter, usual) * (1 + 1 / weeks) - usual) / usual**2
    return Prediction(mean, extra[:-1], float(extra[-1]))


def _weekly_mean(history: History, counts: FloatArray) -> FloatArray:
    """By hour of the week. An empty hour would make an incident impossible, so it gets a little."""
    folded = history.folded(counts)
    return np.maximum(
        folded, 0.5 * np.minimum(1, folded.mean(axis=-1, keepdims=True))
    ) / history.folded(history.known)


def _recent_level(history: History, counts: FloatArray) -> FloatArray:
    recent = slice(-LEVEL_WEEKS * HOURS, None)
    return (counts[:, recent].sum(axis=1, keepdims=True) + 0.5 / len(counts)) / history.known[
        recent
    ].sum()


def flat(history: History) -> Prediction:
    counts = history.windows.spread()
    return _with_errors(history, counts, np.repeat(_recent_level(history, counts), HOURS, axis=1))


def aoristic(history: History) -> Prediction:
    counts = history.windows.spread()
    week = _weekly_mean(history, counts)
    week *= (counts.sum(axis=1) / history.known.sum() / week.mean(axis=1))[:, None]
    return _with_errors(history, counts, week[:, history.hour_of_week[-HOURS:]])


def pooled_aoristic(history: History) -> Prediction:
    counts = history.windows.spread()
    week = _weekly_mean(history, counts.sum(axis=0))[history.hour_of_week[-HOURS:]]
    return _with_errors(history, counts, _recent_level(history, counts) * week / week.mean())


def _by_series(history: History, model: Callable[[FloatArray], FloatArray]) -> Prediction:
    counts = history.windows.spread()
    series = counts if len(counts) <= SEPARATE_SERIES else counts.sum(axis=0, keepdims=True)
    # Reports still to come are filled in from the same hour of other weeks.
    filled = (
        series
        + (1 - history.known)
        * _weekly_mean(history, series)[:, history.hour_of_week[: history.hours]]
    )
    with warnings.catch_warnings(action="ignore"):
        mean = np.array(
            [
                np.maximum(model(row), 0.05 * row.mean() + 1e-9)
                for row in filled[:, -SERIES_WEEKS * HOURS :]
            ]
        )
    if len(series) < len(counts):
        mean = mean * (level := _recent_level(history, counts)) / level.sum()
    return _with_errors(history, counts, mean)


def exponential_smoothing(history: History) -> Prediction:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    def model(series: FloatArray) -> FloatArray:
        season = series[: len(series) // HOURS * HOURS].reshape(-1, HOURS).mean(axis=0)
        start = {
            "initialization_method": "known",
            "initial_level": season.mean(),
            "initial_seasonal": season - season.mean(),
        }
        return (
            ExponentialSmoothing(series, seasonal="add", seasonal_periods=HOURS, **start)
            .fit(use_brute=False)
            .forecast(HOURS)
        )

    return _by_series(history, model)


def arima(history: History) -> Prediction:
    """Daily and weekly waves by least squares, and an automatic ARIMA for what is left."""
    from pmdarima import auto_arima

    def model(series: FloatArray) -> FloatArray:
        angle = (
            2 * np.pi * np.outer(np.arange(len(series) + HOURS) / HOURS, (1, 2, 6, 7, 8, 14, 21))
        )
        waves = np.c_[np.ones(len(angle)), np.sin(angle), np.cos(angle)]
        curve = waves @ np.linalg.lstsq(waves[:-HOURS], series)[0]
        rest = (series - curve[:-HOURS])[-4 * HOURS :]
        fit = auto_arima(
            rest,
            start_p=1,
            start_q=0,
            max_p=2,
            max_q=1,
            max_d=1,
            seasonal=False,
            with_intercept=False,
            error_action="ignore",
        )
        return curve[-HOURS:] + fit.predict(HOURS)

    return _by_series(history, model)
