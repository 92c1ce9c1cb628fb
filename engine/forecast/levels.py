"""Each series' level and trend, by a Kalman filter whose smoothness all series choose together."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from engine.arrays import FloatArray

# A day's drift in level and in slope, as shares of the mean, and the slope's persistence.
_SMOOTHNESS = np.array(
    [
        *product((0.001, 0.005, 0.012, 0.025, 0.05), (0,), (0,)),
        *product((0.001, 0.012), (2e-4, 8e-4, 2.5e-3), (0.9, 1)),
    ]
).T[..., None]
SETTLING_DAYS, WEEK = 7, 7


@dataclass(frozen=True, eq=False)
class Levels:
    """The rate per unit of exposure at the middle of the last day, and of the 8 that follow.

    `ahead` is (series, 9). `variance` is that of the coming week's mean rate, over its square.
    `dispersion` is how many times more than Poisson counts the days scatter. For a single series,
    `missed` is how far its past weeks' forecasts erred beyond Poisson noise, as a squared share.
    """

    ahead: FloatArray
    variance: FloatArray
    dispersion: float
    missed: float = 0.0


def track_levels(counts: FloatArray, exposure: FloatArray, usual: FloatArray) -> Levels:
    """`counts` and `exposure` are (series, days), and `usual` is each series' long-run rate."""
    drift, bend, persistence = _SMOOTHNESS
    expected = np.maximum(exposure * usual[:, None], 1e-9)
    gaps = counts[:, 1:] * expected[:, :-1] - counts[:, :-1] * expected[:, 1:]
    both = counts[:, 1:] + counts[:, :-1]
    seen = exposure > 0.2 * exposure.mean(axis=1, keepdims=True)
    pairs = (both > 0) & seen[:, 1:] & seen[:, :-1]
    squares = gaps[pairs] ** 2 / (expected[:, 1:] * expected[:, :-1] * np.maximum(both, 1))[pairs]
    dispersion = max(1.0, float(squares.sum() / max(len(squares), 1)))
    reach = np.concatenate([0 * drift, np.cumsum(persistence ** np.arange(8), axis=1)], axis=1)[
        :, None
    ]
    middle, forecasts = reach[..., 4], []
    level = np.ones((len(drift), len(usual)))
    slope = np.zeros((len(drift), len(usual)))
    p11, p12, p22 = 0.3 + slope, slope.copy(), 10 * bend**2 + slope
    fit = np.zeros(len(drift))
    for day, (count, weight) in enumerate(zip(counts.T, expected.T, strict=True)):
        level, slope = np.maximum(level + slope, 0.03), persistence * slope
        p11 = p11 + 2 * p12 + p22 + drift**2
        p12 = persistence * (p12 + p22)
        p22 = persistence**2 * p22 + bend**2
        if day >= SETTLING_DAYS:
            fit += (count * np.log(level) - weight * level).sum(axis=1)
        miss = count / weight - level
        total = p11 + dispersion * (0.8 * level + 0.2) / weight
        level, slope = level + p11 / total * miss, slope + p12 / total * miss
        p11, p12, p22 = p11 - p11**2 / total, p12 - p11 * p12 / total, p22 - p12**2 / total
        if len(usual) == 1:
            forecasts.append(np.maximum(level + slope * middle, 0.03)[:, 0])
    weights, missed = softmax(fit / dispersion), 0.0
    if len(forecasts) >= SETTLING_DAYS + 2 * WEEK:
        weights, missed = _by_weeks(np.array(forecasts), counts[0], expected[0], fit / dispersion)
    paths = np.maximum(level[..., None] + slope[..., None] * reach, 0.03)
    ahead = np.tensordot(weights, paths, 1)
    within = p11 + 2 * middle * p12 + middle**2 * p22 + 3 * drift**2 + 10 * bend**2
    variance = weights @ (within + (paths[..., 4] - ahead[:, 4]) ** 2) / ahead[:, 4] ** 2
    return Levels(ahead * usual[:, None], variance, dispersion, missed)


def _by_weeks(
    forecasts: FloatArray, counts: FloatArray, expected: FloatArray, daily_fit: FloatArray
) -> tuple[FloatArray, float]:
    """Weights that heed each day's forecast of the next week too, and how far those missed."""
    came, due = (
        np.convolve(a, np.ones(WEEK), "valid")[SETTLING_DAYS + 1 :, None]
        for a in (counts, expected)
    )
    said = np.maximum(forecasts[SETTLING_DAYS:-WEEK] * due, 1e-9)
    scatter = max(1.0, (((came - said) ** 2).sum(axis=0) / said.sum(axis=0)).min())
    weekly_fit = (came * np.log(said) - said).sum(axis=0) / WEEK / scatter
    weights = softmax((daily_fit + weekly_fit) / 2)
    mean = said @ weights
    return weights, float(((came[:, 0] - mean) ** 2 - mean).sum() / (mean**2).sum())
