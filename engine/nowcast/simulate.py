"""Series with a known common factor."""

import numpy as np
from scipy.signal import lfilter

from engine.arrays import BoolArray, FloatArray


def simulate_factor(
    loadings: FloatArray, quarterly: BoolArray, months: int, seed: int = 0
) -> FloatArray:
    """Shape (months, series). The factor is AR(0.6, 0.3) and each own part AR(0.3, 0.1)."""
    rng, warm = np.random.default_rng(seed), 100
    factor = lfilter([1], [1, -0.6, -0.3], rng.standard_normal(months + warm))
    own = lfilter(
        [0.5], [1, -0.3, -0.1], rng.standard_normal((months + warm, len(loadings))), axis=0
    )
    common = np.where(quarterly, lfilter([1, 1, 1], [1], factor)[:, None], factor[:, None])
    values = (loadings * common + own)[warm:]
    return np.where(quarterly & (np.arange(months)[:, None] % 3 != 2), np.nan, values)
