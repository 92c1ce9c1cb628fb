"""The hours of the week. Hour 0 is Monday 00:00 to 01:00."""

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.datasets import Incidents
from engine.weekdays import DAY_NAMES as DAY_NAMES
from engine.weekdays import DAYS as DAYS

HOURS = 168
WEEK_SECONDS = HOURS * 3600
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


def busiest_stretch(intensity: FloatArray) -> tuple[tuple[int, ...], int, int, float]:
    """The days in a row, the first hour and the length that stand out most, and by what factor.

    They are chosen as a scan statistic does, by the likelihood of a raised rate inside them
    (Kulldorff 1997). A stretch may run past midnight, and takes at most a quarter of the week.
    """
    share = intensity / intensity.sum()
    running = np.concatenate([[0], np.cumsum(np.tile(share, 2))])
    best: tuple[float, tuple[int, ...], int, int, float] = (-np.inf, (0,), 0, 1, 1.0)
    for hours in range(2, 9):
        each = (running[hours : hours + HOURS] - running[:HOURS]).reshape(7, 24)
        for days in range(1, min(7, HOURS // 4 // hours) + 1):
            held = np.sum([np.roll(each, -day, axis=0) for day in range(days)], axis=0)
            held = held[: 1 if days == 7 else 7]
            day, hour = map(int, np.unravel_index(np.argmax(held), held.shape))
            inside, even = np.clip(held[day, hour], 1e-9, 1 - 1e-9), days * hours / HOURS
            score = inside * np.log(inside / even) + (1 - inside) * np.log(
                (1 - inside) / (1 - even)
            )
            if score > best[0]:
                best = (
                    score,
                    tuple((day + n) % 7 for n in range(days)),
                    hour,
                    hours,
                    inside / even,
                )
    return best[1], best[2], best[3], float(best[4])
