"""The simple forecasts that a model must beat."""

import warnings

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.compare.forecast import LEVELS, Forecast, Request, level_series, season_length
from engine.datasets import Counts
from engine.draws import Interval


def _around(
    history: Counts, mean: FloatArray, fitted: FloatArray, widening: np.ndarray, detail: str = ""
) -> Forecast:
    """Counts that scatter as the rule's past errors did, and never less than Poisson counts."""
    from scipy.stats import nbinom

    series = level_series(history)
    centre = np.maximum(mean, 0.5 / len(series))
    variance = np.maximum(np.nanmean((series - fitted) ** 2) * widening, centre * (1 + 1e-6))
    quantiles = nbinom.ppf(LEVELS[:, None], centre**2 / (variance - centre), centre / variance)
    bounds = Interval.about_mean(quantiles)
    return Forecast(
        quantiles,
        Interval(mean, np.minimum(bounds.lower, mean), np.maximum(bounds.upper, mean)),
        fitted[history.index],
        detail,
    )


def last_value(history: Counts, request: Request) -> Forecast:
    series = level_series(history)
    return _around(
        history,
        np.full(request.horizon, series[-1]),
        np.r_[np.nan, series[:-1]],
        1.0 + np.arange(request.horizon),
    )


def recent_mean(history: Counts, request: Request) -> Forecast:
    window = {"year": 5, "quarter": 8}.get(history.period, 12)
    means = pd.Series(level_series(history)).rolling(window, min_periods=1).mean().to_numpy()
    widening = 1 + np.arange(request.horizon) / window
    return _around(
        history,
        np.full(request.horizon, means[-1]),
        np.r_[np.nan, means[:-1]],
        widening,
        f"the last {window} periods",
    )


def seasonal_naive(history: Counts, request: Request) -> Forecast:
    series, length = level_series(history), season_length(history)
    years, position = np.divmod(np.arange(request.horizon), length)
    return _around(
        history,
        series[-length:][position],
        np.r_[np.full(length, np.nan), series[:-length]],
        1.0 + years,
    )


def exponential_smoothing(history: Counts, request: Request) -> Forecast:
    """Additive, with a damped trend and a season where AICc favours them."""
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    series = pd.Series(level_series(history))
    length = season_length(history)
    if series.nunique() == 1:
        return recent_mean(history, request)
    forms: dict[str, dict] = {"level": {}}
    if len(series) >= 12:
        forms["damped trend"] = {"trend": "add", "damped_trend": True}
    if 1 < length <= 12 and len(series) >= 3 * length:
        forms |= {
            f"{name} and season": {**form, "seasonal": "add", "seasonal_periods": length}
            for name, form in forms.items()
        }
    with warnings.catch_warnings(action="ignore"):
        fits = {name: ETSModel(series, **form).fit(disp=False) for name, form in forms.items()}
        name = min(fits, key=lambda each: fits[each].aicc)
        ahead = fits[name].get_prediction(len(series), len(series) + request.horizon - 1)
    fitted = fits[name].fittedvalues.to_numpy()[history.index]
    return Forecast.normal(
        np.asarray(ahead.predicted_mean), np.sqrt(np.asarray(ahead.var_pred_mean)), fitted, name
    )
