"""ARIMA through pmdarima: the paper's order, one chosen by search, or the user's."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray, Progress
from engine.compare.forecast import Forecast, Request, level_series, season_length
from engine.datasets import Counts
from engine.parallel import spread
from engine.threads import one_thread
from engine.trend.noise import harmonics

Linear = tuple[FloatArray, FloatArray, FloatArray]


@dataclass(frozen=True)
class Form:
    """`waves` are yearly harmonics, which stand in for a season of 52 weeks."""

    order: tuple[int, ...]
    seasonal: tuple[int, ...] = (0, 0, 0, 0)
    constant: bool = True
    waves: int = 0

    def __str__(self) -> str:
        season = f"{self.seasonal[:3]}[{self.seasonal[3]}]" if any(self.seasonal[:3]) else ""
        name = f"ARIMA{self.order}{season}"
        if self.constant:
            name += " with drift" if self.order[1] + self.seasonal[1] else " with a mean"
        return f"{name} and a yearly wave" if self.waves else name


PAPER = Form((0, 1, 1))


def _waves(history: Counts, waves: int, horizon: int) -> FloatArray | None:
    return (
        harmonics(history.middles(np.arange(history.index[-1] + 1 + horizon)), waves)
        if waves
        else None
    )


def fit_arima(history: Counts, form: Form, horizon: int) -> Linear:
    """The forecasts, their standard deviations, and the fitted value of every period in a row."""
    series = level_series(history)
    if np.ptp(series) == 0:
        # There is nothing to estimate, and no reason to think counts steadier than Poisson ones.
        return np.full(horizon, series[0]), np.full(horizon, np.sqrt(series[0])), series
    waves = _waves(history, form.waves, horizon)
    regressors = () if waves is None else tuple(map(tuple, waves))
    return _fit(tuple(series), regressors, form, horizon)


@lru_cache(maxsize=64)
def _fit(
    series: tuple[float, ...], waves: tuple[tuple[float, ...], ...], form: Form, horizon: int
) -> Linear:
    """pmdarima's own fit, less its standard errors. Five forecasters share the paper's."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    past, future = (
        (np.array(waves[:-horizon]), np.array(waves[-horizon:])) if waves else (None,) * 2
    )
    with warnings.catch_warnings(action="ignore"), one_thread():
        model = SARIMAX(
            np.array(series), past, form.order, form.seasonal, "c" if form.constant else None
        )
        fit = model.filter(model.fit(disp=0, maxiter=50, return_params=True), cov_type="none")
        ahead = fit.get_forecast(horizon, exog=future)
    fitted = np.array(fit.fittedvalues, float)
    fitted[: form.order[1] + form.seasonal[1] * form.seasonal[3]] = np.nan
    return np.asarray(ahead.predicted_mean), np.asarray(ahead.se_mean), fitted


def _forecast(history: Counts, form: Form, horizon: int) -> Forecast:
    mean, deviation, fitted = fit_arima(history, form, horizon)
    return Forecast.normal(mean, deviation, fitted[history.index], str(form))


def paper_arima(history: Counts, request: Request) -> Forecast:
    return _forecast(history, PAPER, request.horizon)


def _search(history: Counts) -> Form:
    from pmdarima import auto_arima

    series, length = level_series(history), season_length(history)
    if np.ptp(series) == 0:
        return Form((0, 0, 0))
    seasonal = length > 1 and len(series) >= 2.5 * length
    waves = 4 * (seasonal and length > 12)
    seasonal &= not waves
    with warnings.catch_warnings(action="ignore"):
        best = auto_arima(
            series, _waves(history, waves, 0), start_p=1, start_q=1, max_p=3, max_q=3, max_d=1,
            seasonal=seasonal, m=length if seasonal else 1, start_P=0, start_Q=0, max_P=1, max_Q=1,
            information_criterion="aicc", suppress_warnings=True, error_action="ignore",
            cov_type="none",
        )  # fmt: skip
    return Form(
        tuple(map(int, best.order)),
        tuple(map(int, best.seasonal_order)),
        bool(best.with_intercept),
        waves,
    )


def chosen_arima(
    histories: Sequence[Counts], request: Request, progress: Progress
) -> list[Forecast]:
    """The order is searched for at the first origin and kept, then afresh on all the data."""
    if order := request.order:
        form = Form(order[:3], constant=order[1] + sum(order[4:5]) < 2)
        if any(order[3:]):
            form = replace(form, seasonal=(*order[3:], season_length(histories[0])))
        forms = [form] * len(histories)
    else:
        ends = [(histories[0],), (histories[-1],)]
        first, last = spread(_search, ends, progress, "Searching for an ARIMA order", light=True)
        forms = [first] * (len(histories) - 1) + [last]
    tasks = [
        (history, form, request.horizon) for history, form in zip(histories, forms, strict=True)
    ]
    return spread(_forecast, tasks, progress, "Fitting ARIMA", light=True)
