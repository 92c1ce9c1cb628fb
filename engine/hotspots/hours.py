"""Each spot's week: the city's pattern, bent as far as the spot's own incidents support."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.patrol.coverage import Coverage
from engine.patrol.departures import fit_departures
from engine.patrol.hours import HOURS
from engine.patrol.week import fit_week

BY_HOUR, BY_DAY, UNKNOWN = "hour", "day", "unknown"
SPAN_HOURS = 4
# A day is called busy at this multiple of the average, and a week with none is called even.
BUSY_DAY = 1.08


@dataclass(frozen=True)
class Busiest:
    """Weekdays, Monday being 0 and none meaning an even week, and four hours from `first_hour`.

    `share` is the part of the incidents in those hours, on any day.
    """

    days: tuple[int, ...]
    first_hour: int
    share: float

    @classmethod
    def of(cls, week: FloatArray) -> "Busiest":
        by_hour = week.reshape(7, 24).sum(axis=0)
        spans = sum(np.roll(by_hour, -step) for step in range(SPAN_HOURS))
        first = int(np.argmax(spans))
        by_day = week.reshape(7, 24).mean(axis=1) / week.mean()
        days = [day for day in np.argsort(-by_day)[:3].tolist() if by_day[day] >= BUSY_DAY]
        return cls(tuple(sorted(days)), first, float(np.max(spans) / by_hour.sum()))


def fit_weeks(
    incidents: Incidents, target: BoolArray, spot: IntArray, spots: int
) -> tuple[FloatArray, str]:
    """Patterns that average 1, shape (spots, 168), and how finely the data tell the time.

    `spot` is that of each incident in `target`, or -1.
    """
    incidents = incidents.part(target)
    flat = np.ones((spots, HOURS))
    if incidents.has_day.mean() < 0.5:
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
    if incidents.has_clock.mean() >= 0.5:
        return weeks, BY_HOUR
    return np.repeat(weeks.reshape(spots, 7, 24).mean(axis=2), 24, axis=1), BY_DAY
