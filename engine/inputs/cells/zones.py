"""What a column's own times show about UTC."""

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.inputs.cells.clock import DAY_SECONDS, HOUR_SECONDS, Clock

FEWEST = 20
# The hours in UTC at which the day begins in the Americas, and in Europe and Australia.
WESTERN_MIDNIGHTS, EASTERN_MIDNIGHTS = {3, 4, 5, 6, 7, 8}, {13, 14, 22, 23}


def is_shifted_midnight(day: FloatArray, seconds: FloatArray, marked: bool) -> bool:
    """Whether the times are local midnight written in UTC: one hour, or two with summer time.

    Stamps that are not `marked` as UTC must also fall on every weekday.
    """
    known = ~np.isnan(day + seconds)
    if known.sum() < FEWEST or len(pd.unique(seconds[known][:500])) > 3:
        return False
    hours = set(pd.unique(seconds[known]) / HOUR_SECONDS)
    if hours == {0, 23}:
        return marked
    hours -= {0}
    if not hours or max(hours) - min(hours) > 1:
        return False
    if marked:
        return hours <= WESTERN_MIDNIGHTS or hours <= EASTERN_MIDNIGHTS
    return hours <= WESTERN_MIDNIGHTS - {3} and len(pd.unique(day[known] % 7)) == 7


def is_zone_gap(gaps: FloatArray) -> bool:
    """Whether gaps in seconds are those between two zones: one, or two with summer time."""
    gaps = gaps[~np.isnan(gaps)]
    if len(gaps) < FEWEST / 2:
        return False
    usual = np.quantile(gaps, 0.5, method="lower")
    if usual % 1800 or abs(usual) > 14 * HOUR_SECONDS or np.mean(gaps == 0) > 0.9:
        return False
    return any(np.isin(gaps, (usual, usual + way * HOUR_SECONDS)).mean() > 0.95 for way in (-1, 1))


def steady_shift(seconds: FloatArray, clock: Clock) -> FloatArray | None:
    """What to add to stamps' times to give the clock's, if the two are one time in two zones."""
    if np.isnan(seconds).all() or len(pd.unique(seconds[:: len(seconds) // 500 + 1])) <= 4:
        return None
    step = np.where(clock.bare_hour, HOUR_SECONDS, 60)
    gap = clock.seconds // step * step - seconds // step * step
    shift = (gap + 10.5 * HOUR_SECONDS) % DAY_SECONDS - 10.5 * HOUR_SECONDS
    return shift if is_zone_gap(shift) else None
