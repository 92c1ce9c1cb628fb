"""The hours of the week. Hour 0 is Monday 00:00 to 01:00."""

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.datasets import Incidents

HOURS = 168
WEEK_SECONDS = HOURS * 3600
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
A_MONDAY = np.datetime64("1970-01-05", "s")


def second_of_week(times: TimeArray) -> IntArray:
    return (times.astype("datetime64[s]") - A_MONDAY).astype(np.int64) % WEEK_SECONDS


def exposure(incidents: Incidents) -> FloatArray:
    """How many times each hour of the week was observed, less the reports still to come."""
    known = incidents.known_share().ravel()
    hour = (incidents.first_day.weekday() * 24 + np.arange(len(known))) % HOURS
    return np.bincount(hour, known, HOURS).astype(float)


def busiest_hours(intensity: FloatArray, count: int) -> IntArray:
    """The `count` hours with the highest intensity, highest first; earlier ones win a tie."""
    return np.argsort(-intensity, kind="stable")[:count]
