"""Simulated incidents with a known weekly intensity."""

from datetime import date, timedelta

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.patrol.hours import HOURS

FIRST_MONDAY = date(2024, 1, 1)


def daily_shape(*peaks: tuple[float, float, float], base: float = 1.0) -> FloatArray:
    """A day of 24 relative intensities: `base` plus peaks given as (hour, width, height)."""
    shape = np.full(24, base)
    for hour, width, height in peaks:
        distance = (np.arange(24) + 0.5 - hour + 12) % 24 - 12
        shape += height * np.exp(-0.5 * (distance / width) ** 2)
    return shape


def weekly_shape(weekday: FloatArray, weekend: FloatArray) -> FloatArray:
    return np.r_[np.tile(weekday, 5), np.tile(weekend, 2)]


def simulate_incidents(
    pattern: FloatArray,
    incidents: int,
    weeks: int = 52,
    censored: float = 0.9,
    mean_window_hours: float = 8.0,
    seed: int = 0,
) -> Incidents:
    """Draw incidents whose true intensity is `pattern / pattern.sum() * incidents / weeks`.

    `pattern` has shape (168,). A share `censored` get an exponential window that holds the true
    time at a uniform position, so a window says nothing about where in it the incident lies.
    """
    rng = np.random.default_rng(seed)
    hour = rng.choice(HOURS, incidents, p=pattern / pattern.sum())
    moment = rng.integers(weeks, size=incidents) * HOURS + hour + rng.random(incidents)
    length = rng.exponential(mean_window_hours, incidents) * (rng.random(incidents) < censored)
    # A window that opens before the first day moves on by whole weeks, keeping its hours.
    opens = (moment - rng.random(incidents) * length) % (weeks * HOURS)
    order = np.argsort(opens)
    start, end = (
        np.datetime64(FIRST_MONDAY, "s") + (hours[order] * 3600).astype("timedelta64[s]")
        for hours in (opens, opens + length)
    )
    return Incidents(start, end, FIRST_MONDAY, FIRST_MONDAY + timedelta(days=7 * weeks - 1))
