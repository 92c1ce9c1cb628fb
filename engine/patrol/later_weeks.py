"""A held-out score, with what it may be in the long run and in any one later week."""

import numpy as np
from scipy.special import stdtrit

from engine.arrays import FloatArray, IntArray
from engine.draws import Interval

RECENT_WEEKS, FEWEST_WEEKS = 13, 4


def held_out_score(
    score: FloatArray, weight: FloatArray, week: IntArray
) -> tuple[Interval, Interval]:
    """The ratio of the sums of each incident's `score` and `weight`, with both 95% intervals.

    Weeks differ by more than their incidents' luck, so the spread between them counts too.
    """
    mean = score.sum() / weight.sum()
    residual, week = score - mean * weight, week - week.min()
    sums, sizes = np.bincount(week, residual), np.bincount(week, weight)
    weeks = np.count_nonzero(sizes)
    # The variance of a week's score is `luck` over its size, plus `drift`.
    luck, drift = (residual**2).sum() / weight.sum(), 0.0
    if weeks >= FEWEST_WEEKS:
        between = (sums**2).sum() * weeks / (weeks - 1)
        drift = max(0.0, (between - (residual**2).sum()) / (sizes**2).sum())
    long_run = luck / weight.sum() + drift * (sizes**2).sum() / weight.sum() ** 2
    recent = sizes[-RECENT_WEEKS:]
    size = max(np.median(recent), recent.mean() / 2)
    quantile = stdtrit(max(weeks - 1, 30), 0.975)
    average, one_week = (quantile * np.sqrt(long_run + v) for v in (0, luck / size + drift))
    return Interval(mean, mean - average, mean + average), Interval(
        mean, mean - one_week, mean + one_week
    )
