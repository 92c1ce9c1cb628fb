"""The period that a file really covers, without the stray dates around it."""

import numpy as np

from engine.arrays import FloatArray

LARGEST_STRAY_SHARE = 0.15
THINNESS = 0.1
RARE_PER_DAY = 0.25
NEAR_DAYS = 14


def bulk_period(days: FloatArray) -> tuple[float, float]:
    """The first and last day of the bulk of the data.

    A stretch at either end is stray if it holds few of the rows, at under a tenth of the rate
    next to it. Rare events have long natural gaps, so there strays must also be very few, and
    lie further from the rest than half of their whole span.
    """
    values, counts = np.unique(days, return_counts=True)
    allowance = LARGEST_STRAY_SHARE * len(days)
    low, high = 0, len(values)
    while True:
        early = _stray_days(values[low:high], counts[low:high], allowance)
        allowance -= counts[low : low + early].sum()
        low += early
        late = _stray_days(-values[low:high][::-1], counts[low:high][::-1], allowance)
        allowance -= counts[high - late : high].sum()
        high -= late
        if not early and not late:
            break
    first = values[0] if values[low] - values[0] <= NEAR_DAYS else values[low]
    # The last days are thin because their reports are still to come, not because they stray.
    return float(first), float(values[values <= values[high - 1] + NEAR_DAYS].max())


def _stray_days(days: FloatArray, counts: np.ndarray, allowance: float) -> int:
    """How many of the leading distinct days are stray."""
    total = np.cumsum(counts)
    cuts = np.flatnonzero(total[:-1] <= allowance) + 1
    if not len(cuts):
        return 0
    before, length = total[cuts - 1], days[cuts] - days[0]
    reach = np.searchsorted(total, before + max(30, total[-1] // 5)).clip(max=len(days) - 1)
    # At least a week, so that one crowded day cannot make its neighbours look thin.
    rate = (total[reach] - before) / np.maximum(days[reach] - days[cuts] + 1, 7)
    expected = rate * length
    stray = (before < THINNESS * expected) & (expected > 20)
    typical_last = days[np.searchsorted(total, 0.95 * total[-1])]
    isolated = days[cuts] - days[cuts - 1] > (typical_last - days[cuts]) / 2
    stray &= (rate >= RARE_PER_DAY) | (isolated & (before <= max(2, 0.01 * total[-1])))
    if not stray.any():
        return 0
    rest = total[reach] - before
    # The split that two rates fit best; the caller repeats until the edge is clean.
    pooled = (before + rest) / (length + rest / rate)
    fit = before * np.log(before / length / pooled) + rest * np.log(rate / pooled)
    return int(cuts[np.argmax(np.where(stray, fit, -np.inf))])
