"""The benchmarks of Ramallo and others. Each returns the standardised target for every month."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.libraries.deferred import require
from engine.nowcast.prepare import Panel

FEWEST_ROWS, VAR_ROWS, VAR_LAGS = 24, 60, 3
SEQUENCE, EPOCHS = 3, 80


def _univariate(
    forecast: Callable[[FloatArray, int], FloatArray], panel: Panel, seed: int
) -> FloatArray:
    target = pd.Series(panel.values[:, 0]).interpolate(limit_area="inside").to_numpy()
    end = np.flatnonzero(np.isfinite(target))[-1] + 1
    return np.r_[target[:end], forecast(target[np.isfinite(target)], int(len(target) - end))]


def _arima(series: FloatArray, steps: int) -> FloatArray:
    from statsmodels.tsa.arima.model import ARIMA

    return ARIMA(series, order=(3, 0, 3)).fit().forecast(steps)


def _holt_winters(series: FloatArray, steps: int) -> FloatArray:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    return (
        ExponentialSmoothing(series, trend="add", seasonal="add", seasonal_periods=12)
        .fit(use_brute=False)
        .forecast(steps)
    )


def _recent_mean(series: FloatArray, steps: int) -> FloatArray:
    return np.full(steps, series[-12:].mean())


def _var(filled: bool, panel: Panel, seed: int) -> FloatArray:
    """On the long monthly series. If `filled`, published values replace their forecasts."""
    from statsmodels.tsa.api import VAR

    frame = pd.DataFrame(panel.values[:, ~panel.quarterly]).interpolate(limit_area="inside")
    overlap = frame[frame[0].notna()].count()
    values = frame.loc[:, overlap >= min(VAR_ROWS, overlap[1:].max())].to_numpy(copy=True)
    whole = np.flatnonzero(np.isfinite(values).all(axis=1))
    model = VAR(values[whole])
    fit = model.fit(max(1, model.select_order(VAR_LAGS).aic))
    for row in range(whole[-1] + 1, len(values)):
        ahead = fit.forecast(values[row - fit.k_ar : row], 1)[0]
        values[row] = np.where(filled & np.isfinite(values[row]), values[row], ahead)
    return values[:, 0]


def _indicators(panel: Panel) -> FloatArray:
    return pd.DataFrame(panel.values[:, 1:]).interpolate(limit_area="inside").to_numpy()


def _trees(boosted: bool, panel: Panel, seed: int) -> FloatArray:
    """A model for each set of indicators that a month has. With none, the last estimate stands."""
    from sklearn.ensemble import GradientBoostingRegressor, RandomForestRegressor

    target, features = panel.values[:, 0], _indicators(panel)
    estimate = target.copy()
    after = np.arange(len(target)) > np.flatnonzero(np.isfinite(target))[-1]
    for present in np.unique(np.isfinite(features[after]), axis=0):
        rows = np.isfinite(target) & np.isfinite(features[:, present]).all(axis=1)
        if present.any() and rows.sum() >= FEWEST_ROWS // 2:
            model = (
                GradientBoostingRegressor(random_state=seed)
                if boosted
                else RandomForestRegressor(min_samples_leaf=3, random_state=seed)
            )
            wanted = after & (np.isfinite(features) == present).all(axis=1)
            estimate[wanted] = model.fit(features[rows][:, present], target[rows]).predict(
                features[wanted][:, present]
            )
    return pd.Series(estimate).ffill().to_numpy()


def _lstm(panel: Panel, seed: int) -> FloatArray:
    """Two layers of 50 and 20 units on three months of indicators, with dropout (the paper's)."""
    require("networks")
    import torch

    features = pd.DataFrame(_indicators(panel)).ffill().fillna(0).to_numpy()
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(features, ((SEQUENCE - 1, 0), (0, 0))), SEQUENCE, axis=0
    )
    x, y = (
        torch.tensor(a, dtype=torch.float32)
        for a in (windows.transpose(0, 2, 1), panel.values[:, 0])
    )
    with torch.random.fork_rng():
        torch.manual_seed(seed)
        layers: Any = torch.nn.ModuleList(
            [
                torch.nn.LSTM(x.shape[2], 50, batch_first=True),
                torch.nn.LSTM(50, 20, batch_first=True),
                torch.nn.Linear(20, 1),
            ]
        )

        def predict(inputs: torch.Tensor, training: bool) -> torch.Tensor:
            for layer in layers[:2]:
                inputs = torch.nn.functional.dropout(layer(inputs)[0], 0.5, training)
            return layers[2](inputs[:, -1])[:, 0]

        optimiser = torch.optim.Adam(layers.parameters(), 0.01)
        known = y.isfinite()
        for _ in range(EPOCHS):
            optimiser.zero_grad()
            (predict(x[known], True) - y[known]).abs().mean().backward()
            optimiser.step()
    return predict(x, False).detach().double().numpy()


RIVALS: dict[str, Callable[[Panel, int], FloatArray]] = {
    "ARIMA(3,0,3)": partial(_univariate, _arima),
    "Holt-Winters": partial(_univariate, _holt_winters),
    "VAR": partial(_var, False),
    "VAR, filled": partial(_var, True),
    "Random forest": partial(_trees, False),
    "Gradient boosting": partial(_trees, True),
    "LSTM": _lstm,
    "Recent mean": partial(_univariate, _recent_mean),
}
