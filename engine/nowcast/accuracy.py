"""Two tests of forecast accuracy."""

import numpy as np
from scipy.special import ndtr, stdtr

from engine.arrays import FloatArray


def harvey_leybourne_newbold(gaps: FloatArray, overlap: int) -> float:
    """The two-sided p-value that a series of loss differences has mean zero (1997)."""
    n, centred = len(gaps), gaps - gaps.mean()
    if n <= 2 * overlap or not centred.any():
        return np.nan
    products = np.correlate(centred, centred, "full")[n - 1 : n - 1 + overlap] / n
    variance = 2 * products.sum() - products[0]
    statistic = gaps.mean() / np.sqrt((variance if variance > 0 else overlap * products[0]) / n)
    return float(
        2
        * stdtr(
            n - 1,
            -abs(statistic) * np.sqrt((n + 1 - 2 * overlap + overlap * (overlap - 1) / n) / n),
        )
    )


def pesaran_timmermann(predicted: FloatArray, actual: FloatArray) -> float:
    """The one-sided p-value that changes' signs are predicted no better than by chance (1992)."""
    if (n := len(actual)) < 4:
        return np.nan
    x, y = (predicted > 0).mean(), (actual > 0).mean()
    chance = x * y + (1 - x) * (1 - y)
    variance = (
        chance * (1 - chance)
        - (2 * y - 1) ** 2 * x * (1 - x)
        - (2 * x - 1) ** 2 * y * (1 - y)
        - 4 * x * y * (1 - x) * (1 - y) / n
    ) / n
    return (
        float(ndtr((chance - ((predicted > 0) == (actual > 0)).mean()) / np.sqrt(variance)))
        if variance > 1e-12
        else np.nan
    )
