"""Quantiles of counts, without scipy.stats, which takes most of a second to load."""

from collections.abc import Callable

import numpy as np
from scipy.special import betainc, pdtr

from engine.arrays import FloatArray


def negative_binomial(level: float, mean: FloatArray, size: FloatArray | float) -> FloatArray:
    """Its variance is mean + mean² / size."""
    chance = size / (size + mean)
    return _smallest(level, mean, mean + mean**2 / size, lambda k: betainc(size, k + 1, chance))


def poisson(levels: FloatArray, mean: float) -> FloatArray:
    return _smallest(levels, mean, mean, lambda k: pdtr(k, mean))


def _smallest(
    level: FloatArray | float,
    mean: FloatArray | float,
    variance: FloatArray | float,
    below: Callable[[FloatArray], FloatArray],
) -> FloatArray:
    """The least count whose cumulative chance reaches `level`, by halving Cantelli's bounds."""
    low = np.maximum(np.floor(mean - np.sqrt(variance * (1 - level) / level)) - 1, -1)
    high = np.ceil(mean + np.sqrt(variance * level / (1 - level)))
    while (wide := high - low > 1).any():
        middle = np.floor((low + high) / 2)
        reached = below(np.maximum(middle, 0)) >= level
        low, high = np.where(wide & ~reached, middle, low), np.where(wide & reached, middle, high)
    return high
