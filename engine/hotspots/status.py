"""Whether a spot is persistent, new, growing or fading, beside the rest of the city."""

import numpy as np
from scipy.special import betainc

from engine.arrays import FloatArray, IntArray
from engine.hotspots.history import History

PERSISTENT, NEW, GROWING, FADING, UNCLEAR = "persistent", "new", "growing", "fading", "unclear"
FALSE_DISCOVERIES, SMALLEST_CHANGE, NEW_AT, FEWEST = 0.05, 1.3, 4, 4


def recent_days(days: int) -> int:
    """The span that is set against the three like it before."""
    return min(365, days // 3)


def classify(history: History, spot: IntArray, km2: FloatArray) -> list[str]:
    """`spot` is each incident's, or -1.

    A spot has changed if its part of the recent incidents is unlike the city's, allowing for the
    number of spots. It is new if it has grown fourfold from below the list's cooler spots.
    """
    span = recent_days(history.days)
    age = history.days - history.day
    recent, earlier = (
        history.target & (age <= span),
        history.target & (age > span) & (age <= 4 * span),
    )
    now, then = (
        np.bincount(spot[rows] + 1, minlength=len(km2) + 1)[1:] for rows in (recent, earlier)
    )
    both = now + then
    city = (recent.sum() + 0.5) / (recent.sum() + earlier.sum() + 1)

    # One night's spree is one event, so counts are scaled down to the days that had any.
    inside = (recent | earlier) & (spot >= 0)
    visits, bunch = np.unique(spot[inside] * history.days + history.day[inside], return_counts=True)
    squares = np.bincount(visits // history.days, bunch**2, len(km2))
    chance_pairs = both**2 / min(history.days, 4 * span)
    scatter = np.maximum(1, (squares - chance_pairs) / np.maximum(both, 1))
    up, down = now / scatter + 1e-9, then / scatter + 1e-9
    p_value = 2 * np.minimum(betainc(up, down + 1, city), betainc(down, up + 1, 1 - city))
    ordered = np.sort(p_value)
    passing = ordered[ordered <= FALSE_DISCOVERIES * np.arange(1, len(km2) + 1) / len(km2)]
    changed = p_value <= passing.max(initial=-1)

    ratio = (now + 0.5) / (then + 0.5) * (1 - city) / city
    was_cool = then / (1 - city) / km2 < 0.75 * np.quantile(both / km2, 0.25)
    grown = changed & (ratio >= SMALLEST_CHANGE)
    return np.select(
        [
            grown & was_cool & (ratio >= NEW_AT),
            grown,
            changed & (ratio <= 1 / SMALLEST_CHANGE),
            (both < FEWEST) | (then == 0),
        ],
        [NEW, GROWING, FADING, UNCLEAR],
        PERSISTENT,
    ).tolist()
