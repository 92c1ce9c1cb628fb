"""ARIMA with a neural network on its residuals (Lei and MacKenzie 2023)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from engine.arrays import FloatArray, IntArray, Progress
from engine.compare.arima import PAPER, fit_arima
from engine.compare.forecast import LEVELS, Forecast, Request, level_series
from engine.datasets import Counts
from engine.parallel import spread

SEEDS, MOST_ROWS, MOST_HIDDEN = 5, 60, 10
ORIGINS_IN_A_BATCH = 4


def hybrid(
    most_inputs: int, histories: Sequence[Counts], request: Request, progress: Progress
) -> list[Forecast]:
    batches = [
        (most_inputs, histories[i : i + ORIGINS_IN_A_BATCH], request)
        for i in range(0, len(histories), ORIGINS_IN_A_BATCH)
    ]
    return [
        forecast
        for batch in spread(_batch, batches, progress, "Training networks")
        for forecast in batch
    ]


def lagged(scaled: FloatArray, inputs: int) -> tuple[FloatArray, FloatArray]:
    """The latest `MOST_ROWS` residuals with those before each, padded in front with unused rows."""
    windows = np.lib.stride_tricks.sliding_window_view(scaled, inputs + 1)[-MOST_ROWS:, ::-1]
    padded = np.pad(windows, ((MOST_ROWS - len(windows), 0), (0, 0)), constant_values=np.nan)
    return np.nan_to_num(padded[:, 1:]), padded[:, 0]


def _batch(most_inputs: int, histories: Sequence[Counts], request: Request) -> list[Forecast]:
    from engine.compare.networks import Networks, train

    linear = [fit_arima(history, PAPER, request.horizon) for history in histories]
    residuals = [
        (level_series(history) - fitted)[1:]
        for history, (*_, fitted) in zip(histories, linear, strict=True)
    ]
    low, width = np.array([(r.min(), np.ptp(r)) for r in residuals]).T
    scaled = [(r - low[i]) / (width[i] or 1) for i, r in enumerate(residuals)]
    lags, targets = (
        np.repeat(part, SEEDS, axis=0)
        for part in zip(*(lagged(s, most_inputs) for s in scaled), strict=True)
    )
    seeds = np.tile(request.seed * SEEDS + np.arange(SEEDS), len(histories))
    every = np.arange(len(lags))

    def lowest_risk(inputs: IntArray, hidden: IntArray) -> tuple[IntArray, IntArray, Networks]:
        """Of each row's candidate sizes, the one with the least J(1 + 2Q/I)."""
        inputs, hidden = np.broadcast_arrays(inputs, hidden, every[:, None])[:2]
        owner = np.repeat(every, inputs.shape[1])
        trained = train(lags[owner], targets[owner], inputs.ravel(), hidden.ravel(), seeds[owner])
        rows = np.isfinite(targets).sum(axis=1, keepdims=True)
        best = (
            trained.error.reshape(inputs.shape) * (1 + 2 * (inputs + 1) * hidden / rows)
        ).argmin(axis=1)
        flat = every * inputs.shape[1] + best
        return (
            inputs[every, best],
            hidden[every, best],
            Networks(tuple(w[flat] for w in trained.weights), trained.error[flat]),
        )

    hidden = lowest_risk(np.array(most_inputs), np.arange(MOST_HIDDEN + 1))[1]
    inputs, _, networks = lowest_risk(np.arange(1, most_inputs + 1), hidden[:, None])
    path = np.c_[targets[:, -1], lags[:, -1]]
    for _ in range(request.horizon):
        path = np.c_[networks.predict(path[:, None, :most_inputs]), path]
    ahead = path[:, : request.horizon][:, ::-1]
    within = np.where(np.isfinite(targets), networks.predict(lags), np.nan)

    forecasts = []
    for i, (history, (mean, deviation, fitted)) in enumerate(zip(histories, linear, strict=True)):
        own = slice(i * SEEDS, (i + 1) * SEEDS)
        means = mean + low[i] + width[i] * ahead[own]
        # As in the paper, the interval comes from the errors in training.
        error = (
            width[i] * np.sqrt(networks.error[own, None]) * deviation / deviation[0]
            if width[i]
            else deviation
        )
        correction = np.r_[
            np.full(len(fitted), np.nan), low[i] + width[i] * within[own].mean(axis=0)
        ][-len(fitted) :]
        sizes = Counter(
            f"{n} inputs × {m} hidden" if m else "no hidden node"
            for n, m in zip(inputs[own], hidden[own], strict=True)
        )
        detail = ", ".join(
            f"{size} ({times} of {SEEDS} seeds)" for size, times in sizes.most_common()
        )
        draws = (means + error * ndtri(LEVELS)[:, None, None]).reshape(-1, request.horizon).clip(0)
        forecast = Forecast.of_draws(draws, (fitted + correction).clip(0)[history.index], detail)
        forecasts.append(replace(forecast, seeds=means.clip(0)))
    return forecasts
