"""Each spot's week: the city's pattern, bent as far as the spot's own incidents support."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.observed import without_heaps
from engine.patrol.coverage import Coverage
from engine.patrol.departures import fit_departures
from engine.patrol.hours import HOURS
from engine.patrol.week import fit_week

BY_HOUR, BY_DAY, UNKNOWN = "hour", "day", "unknown"
SPAN_HOURS = 4
# Days stand out only if the busiest is this many times the average.
BUSY_DAY = 1.12


@dataclass(frozen=True)
class Busiest:
    """Four hours from `first_hour`, and the days on which they start that stand out.

    Monday is 0, and no days means any day. Days and hours are chosen together, so that a Saturday
    night is not split at midnight, nor mixed with weekday afternoons.
    """

    days: tuple[int, ...]
    first_hour: int

    @classmethod
    def of(cls, week: FloatArray) -> "Busiest":
        spans = np.sum([np.roll(week, -step) for step in range(SPAN_HOURS)], axis=0).reshape(7, 24)
        first = int(np.sort(spans, axis=0)[-3:].sum(axis=0).round(9).argmax())
        by_day = spans[:, first] / spans[:, first].mean()
        days = np.flatnonzero(by_day >= (1 + by_day.max()) / 2)
        return cls(tuple(days.tolist()) if by_day.max() >= BUSY_DAY else (), first)


def fit_weeks(
    incidents: Incidents, target: BoolArray, spot: IntArray, spots: int
) -> tuple[FloatArray, str]:
    """Patterns that average 1, shape (spots, 168), and how finely the data tell the time.

    `spot` is that of each incident in `target`, or -1.
    """
    written = incidents.part(target)
    incidents = without_heaps(written)
    flat = np.ones((spots, HOURS))
    if written.has_day.mean() < 0.5:
        return flat, UNKNOWN
    try:
        city = fit_week(incidents)
    except InputError:
        return flat, UNKNOWN
    present, group = np.unique(spot, return_inverse=True)
    coverage = Coverage.of(incidents.start, incidents.end)
    fitted = fit_departures(coverage, group, len(present), city.intensity, city.exposure).patterns
    weeks = flat * city.intensity / city.intensity.mean()
    weeks[present[present >= 0]] = fitted[present >= 0]
    if written.has_clock.mean() >= 0.5:
        return weeks, BY_HOUR
    return np.repeat(weeks.reshape(spots, 7, 24).mean(axis=2), 24, axis=1), BY_DAY
