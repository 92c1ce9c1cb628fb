"""A change in the threshold for inclusion, as the sizes themselves betray it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import xlogy

from engine.arrays import FloatArray, TimeArray

# Twice the log-likelihood ratio that a change needs, given the many dates and levels tried. Less
# will do where one side has no small incident at all.
STRONG, ENOUGH_IF_NONE, PLAUSIBLE = 22.0, 13.0, 3.84
FEWEST_A_SIDE, MOST_LEVELS, STRAY_RATIO = 10, 40, 0.1


@dataclass(frozen=True)
class ThresholdChange:
    """Sizes under `level` are all but absent before a day, or, if the bar `rose`, after it.

    Only the incidents can date that day, and they put it between `earliest` and `latest`.
    """

    earliest: date
    latest: date
    level: float
    rose: bool


def threshold_change(start: TimeArray, sizes: FloatArray) -> ThresholdChange | None:
    """The level and date that best split the record into a part with small sizes and one without.

    `start` must be in order.
    """
    count = len(sizes)
    before = np.arange(FEWEST_A_SIDE, count - FEWEST_A_SIDE + 1)
    after = count - before
    levels = np.unique(np.quantile(sizes, np.linspace(0, 0.9, MOST_LEVELS), method="higher"))
    best, found = 0.0, None
    for level in np.union1d(levels, np.unique(sizes)[:4])[1:]:
        small = np.cumsum(sizes < level)
        early, late = small[before - 1], small[-1] - small[before - 1]
        gain = 2 * (_fit(early, before) + _fit(late, after) - _fit(small[-1], count))
        shares = np.array([early / before, late / after])
        clear = shares.min(axis=0) <= STRAY_RATIO * shares.max(axis=0)
        sound = clear & (gain > np.where(shares.min(axis=0) == 0, ENOUGH_IF_NONE, STRONG))
        if (gain * sound).max(initial=0) > best:
            at = (gain * sound).argmax()
            best = gain[at]
            likely = before[gain >= best - PLAUSIBLE]
            earliest, latest = start[[likely[0] - 1, likely[-1]]].astype("datetime64[D]").tolist()
            rose = bool(shares[1, at] < shares[0, at])
            found = ThresholdChange(earliest, latest, float(level), rose)
    return found


def _fit(some: np.ndarray, of: np.ndarray | int) -> FloatArray:
    return xlogy(some, some / of) + xlogy(of - some, 1 - some / of)
