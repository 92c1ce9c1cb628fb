"""What makes one day busier than another everywhere at once."""

import numpy as np

from engine.arrays import FloatArray


def weekday_factor(counts: FloatArray, exposure: FloatArray) -> FloatArray:
    """For each day, its weekday's rate over the mean, shrunk by how much of the gap is noise."""
    weekday = np.arange(len(counts)) % 7
    usual = np.bincount(weekday, exposure) * counts.sum() / exposure.sum() + 1e-9
    seen = np.bincount(weekday, counts)
    departure = ((seen - usual) ** 2 / usual).sum()
    trust = max(1 - 6 / max(departure, 1e-9), 0)
    return (1 + trust * (seen / usual - 1))[weekday]
