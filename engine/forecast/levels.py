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
SETTLING_DAYS = 7


@dataclass(frozen=True, eq=False)
class Levels:
    """The rate per unit of exposure at the middle of the last day, and of the 8 that follow.

    `ahead` is (series, 9). `variance` is that of the coming week's mean rate, over its square.
    `dispersion` is how many times more than Poisson counts the days scatter.
    """

    ahead: FloatArray
    variance: FloatArray
    dispersion: float


def track_levels(counts: FloatArray, exposure: FloatArray, usual: FloatArray) -> Levels:
    """`counts` and `exposure` are (series, days), and `usual` is each series' long-run rate."""
    drift, bend, persistence = _SMOOTHNESS
    expected = np.maximum(exposure * usual[:, None], 1e-9)
    gaps = counts[:, 1:] * expected[:, :-1] - counts[:, :-1] * expected[:, 1:]
    both = counts[:, 1:] + counts[:, :-1]
    dispersion = max(
        1.0,
        float(
            (gaps**2 / (expected[:, 1:] * expected[:, :-1] * np.maximum(both, 1)))[both > 0].mean()
        ),
    )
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
    reach = np.concatenate([0 * drift, np.cumsum(persistence ** np.arange(8), axis=1)], axis=1)[
        :, None
    ]
    paths = np.maximum(level[..., None] + slope[..., None] * reach, 0.03)
    middle, weights = reach[..., 4], softmax(fit / dispersion)
    ahead = np.tensordot(weights, paths, 1)
    within = p11 + 2 * middle * p12 + middle**2 * p22 + 3 * drift**2 + 10 * bend**2
    variance = weights @ (within + (paths[..., 4] - ahead[:, 4]) ** 2) / ahead[:, 4] ** 2
    return Levels(ahead * usual[:, None], variance, dispersion)
