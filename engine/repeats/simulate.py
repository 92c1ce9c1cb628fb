"""Incidents with a known triggered share, for the sample, the tests and the studies."""

from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.datasets import Incidents

FIRST_DAY = date(2023, 1, 2)
Offsets = Callable[[int], FloatArray]


def town(count: int, rng: np.random.Generator, metres: float = 8000) -> FloatArray:
    """Places in a square, shape (count, 2): a third anywhere, the rest around forty centres."""
    centres, spreads = rng.uniform(0, metres, (40, 2)), rng.uniform(100, 600, (40, 1))
    centre = rng.integers(40, size=count)
    clustered = centres[centre] + spreads[centre] * rng.normal(size=(count, 2))
    return np.where(rng.random((count, 1)) < 1 / 3, rng.uniform(0, metres, (count, 2)), clustered)


def seasonal_days(
    count: int, days: int, rng: np.random.Generator, growth: float = 1, season: float = 0
) -> FloatArray:
    """Times in days. The rate ends `growth` times as high, and swings by ± `season` each year."""
    day = np.arange(days)
    rate = growth ** (day / days) * (1 + season * np.sin(2 * np.pi * day / 365.25))
    return rng.choice(days, count, p=rate / rate.sum()) + rng.random(count)


def with_repeats(
    xy: FloatArray,
    time: FloatArray,
    share: float,
    days: int,
    rng: np.random.Generator,
    delays: Offsets | None = None,
    steps: Offsets | None = None,
) -> tuple[FloatArray, FloatArray]:
    """Add each event's offspring, and theirs. By default they follow by 5 days and about 100 m."""
    delays = delays or (lambda count: rng.exponential(5, count))
    steps = steps or (lambda count: rng.normal(0, 80, (count, 2)))
    places, times = [xy], [time]
    while len(times[-1]):
        parent = np.repeat(np.arange(len(times[-1])), rng.poisson(share, len(times[-1])))
        when = times[-1][parent] + delays(len(parent))
        places.append((places[-1][parent] + steps(len(parent)))[when < days])
        times.append(when[when < days])
    return np.concatenate(places), np.concatenate(times)


def as_incidents(
    xy: FloatArray | None, time: FloatArray, days: int, dates_only: bool = False
) -> Incidents:
    seconds = np.floor(time) * 86_400 if dates_only else np.floor(time * 1440) * 60
    start = np.datetime64(FIRST_DAY, "s") + seconds.astype("timedelta64[s]")
    return Incidents(
        start,
        start + np.timedelta64(int(dates_only), "D"),
        FIRST_DAY,
        FIRST_DAY + timedelta(days - 1),
        timed=np.full(len(time), not dates_only),
        details=pd.DataFrame() if xy is None else pd.DataFrame(xy, columns=["x", "y"]),
    )
