"""ARIMA with a neural network on its residuals (Lei and MacKenzie 2023)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from engine.arrays import FloatArray, IntArray, Progress
from engine.compare.arima import PAPER, Linear, fit_arima
from engine.compare.forecast import LEVELS, Forecast, Request, level_series
from engine.compare.packed import Packed, train_packed
from engine.datasets import Counts
from engine.parallel import spread

SEEDS, MOST_ROWS, MOST_HIDDEN = 5, 60, 10


def hybrid(
    most_inputs: int, histories: Sequence[Counts], request: Request, progress: Progress
) -> list[Forecast]:
    """ARIMA is fitted here, so that the worker processes need not load its library."""
    fits = [(history, PAPER, request.horizon) for history in histories]
    linear = spread(fit_arima, fits, lambda done, step: progress(0, step), "Fitting ARIMA", True)
    tasks = [(most_inputs, *each, request) for each in zip(histories, linear, strict=True)]
    return spread(_forecast, tasks, progress, "Training networks")


def lagged(scaled: FloatArray, inputs: int) -> tuple[FloatArray, FloatArray]:
    """The latest `MOST_ROWS` residuals with those before each, padded in front with unused rows."""
    windows = np.lib.stride_tricks.sliding_window_view(scaled, inputs + 1)[-MOST_ROWS:, ::-1]
    padded = np.pad(windows, ((MOST_ROWS - len(windows), 0), (0, 0)), constant_values=np.nan)
    return np.nan_to_num(padded[:, 1:]), padded[:, 0]


def _lowest_risk(
    lags: FloatArray, targets: FloatArray, inputs: IntArray, hidden: IntArray, seeds: IntArray
) -> tuple[IntArray, IntArray, IntArray, Packed]:
    """Of each seed's candidate sizes, the one with the least J(1 + 2Q/I), and where it is."""
    inputs, hidden, seeds = np.broadcast_arrays(inputs, hidden, seeds[:, None])
    trained = train_packed(lags, targets, inputs.ravel(), hidden.ravel(), seeds.ravel())
    risk = trained.error.reshape(seeds.shape) * (1 + 2 * (inputs + 1) * hidden / len(targets))
    best = np.arange(len(seeds)) * seeds.shape[1] + risk.argmin(axis=1)
    return inputs.ravel()[best], hidden.ravel()[best], best, trained


def _forecast(most_inputs: int, history: Counts, linear: Linear, request: Request) -> Forecast:
    mean, deviation, fitted = linear
    residuals = (level_series(history) - fitted)[1:]
    low, width = residuals.min(), np.ptp(residuals)
    lags, targets = lagged((residuals - low) / (width or 1), most_inputs)
    lags, targets = lags[np.isfinite(targets)], targets[np.isfinite(targets)]
    seeds = request.seed * SEEDS + np.arange(SEEDS)
    sizes = np.array(most_inputs), np.arange(MOST_HIDDEN + 1)
    hidden = _lowest_risk(lags, targets, *sizes, seeds)[1]
    sizes = np.arange(1, most_inputs + 1), hidden[:, None]
    inputs, _, best, networks = _lowest_risk(lags, targets, *sizes, seeds)

    path = np.tile(np.r_[targets[-1], lags[-1]], (SEEDS, 1))
    for _ in range(request.horizon):
        path = np.c_[networks.predict(path[:, :most_inputs])[best].diagonal(), path]
    means = mean + low + width * path[:, : request.horizon][:, ::-1]
    # As in the paper, the interval comes from the errors in training.
    error = (
        width * np.sqrt(networks.error[best, None]) * deviation / deviation[0]
        if width
        else deviation
    )
    correction = np.full(len(fitted), np.nan)
    correction[-len(targets) :] = low + width * networks.predict(lags)[best].mean(axis=0)
    chosen = Counter(
        f"{n} inputs × {m} hidden" if m else "no hidden node"
        for n, m in zip(inputs, hidden, strict=True)
    )
    detail = ", ".join(f"{size} ({times} of {SEEDS} seeds)" for size, times in chosen.most_common())
    draws = (means + error * ndtri(LEVELS)[:, None, None]).reshape(-1, request.horizon).clip(0)
    forecast = Forecast.of_draws(draws, (fitted + correction).clip(0)[history.index], detail)
    return replace(forecast, seeds=means.clip(0))
