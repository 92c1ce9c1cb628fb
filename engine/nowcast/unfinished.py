"""Whether a series' latest value is only part of its month."""

import numpy as np

from engine.arrays import FloatArray

FEWEST_MOVES, RECENT_MOVES = 12, 60
# In standard deviations of past moves: alone, and beside another series that fell as far.
ALONE, TOGETHER = 3.5, 2.0
# The largest share that is taken for part of a month. Official figures are seldom partial.
MOST_OF_INDICATOR, MOST_OF_TARGET = 0.88, 0.75


def shortfall(values: FloatArray, season: FloatArray, target: bool) -> tuple[float, float]:
    """The latest value's share of the three before it, and how unusual so low a share is.

    `season` is each month's factor. Only a series that has always been positive can be judged.
    """
    known = (values / season)[np.isfinite(values)][-RECENT_MOVES - 4 :]
    if len(known) < FEWEST_MOVES + 4 or known[:-1].min() <= 0 or known[-1] < 0:
        return 1.0, 0.0
    before = np.median(np.lib.stride_tricks.sliding_window_view(known[:-1], 3), axis=1)
    shares = known[3:] / before
    moves = np.log(np.maximum(shares, 1e-6))
    unusual = (moves[:-1].mean() - moves[-1]) / max(moves[:-1].std(ddof=1), 1e-3)
    # A series that had already fallen is not short for staying low.
    short = max(shares[-1], known[-1] / known[-2]) < (
        MOST_OF_TARGET if target else MOST_OF_INDICATOR
    )
    return float(shares[-1]), float(unusual * short)
