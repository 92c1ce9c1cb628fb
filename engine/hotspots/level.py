"""How many incidents the whole city will have."""

import numpy as np

from engine.arrays import FloatArray
from engine.hotspots.history import History

YEAR = 365.25
FEWEST_SEASON_DAYS, MOST_SEASON_DAYS = 540, 2200
SEASON_PRECISION = 100
RECENT_DAYS, LASTING_DAYS, LASTING_INCIDENTS = 45, 365, 60


def daily_forecast(history: History, origin: int, length: int) -> FloatArray:
    """The target's incidents on each day from `origin`: the recent level, times the season."""
    known = history.target & history.before(origin)
    count = np.bincount(history.day[known], minlength=origin).astype(float)
    age = origin - 1 - np.arange(origin)
    exposure = history.exposure[:origin]
    if len(waits := np.sort((history.known - history.day)[known & (history.day < origin - 28)])):
        exposure = np.minimum(exposure, np.searchsorted(waits, age, side="right") / len(waits))
    count[exposure == 0] = 0
    season = _season(count, exposure, length)
    usual = exposure * season[:origin]

    recent, lasting = 0.5 ** (age / RECENT_DAYS), 0.5 ** (age / LASTING_DAYS)
    long_run = (lasting @ count + 0.5) / max(lasting @ usual, 1)
    # A few recent incidents say little, so the long run counts as so many more.
    level = (recent @ count + LASTING_INCIDENTS) / (recent @ usual + LASTING_INCIDENTS / long_run)
    return level * season[origin:]


def _season(count: FloatArray, exposure: FloatArray, ahead: int) -> FloatArray:
    """Each day's factor, past and ahead: two yearly waves, fitted beside a slowly bending trend."""
    day = np.arange(len(count) + ahead)
    used = np.flatnonzero(exposure > 0)
    used = used[used >= len(count) - MOST_SEASON_DAYS]
    if len(used) < FEWEST_SEASON_DAYS:
        return np.ones(len(day))
    turns = 2 * np.pi * day[:, None] / YEAR * [1, 2]
    waves = np.column_stack([np.sin(turns), np.cos(turns)])
    knots = np.linspace(used[0], used[-1], max(2, round(np.ptp(used) / YEAR)))
    trend = np.maximum(0, 1 - np.abs(used[:, None] - knots) / (knots[1] - knots[0]))
    design = np.column_stack([waves[used], trend])
    flat = exposure[used] * (count[used].sum() + 0.5) / exposure[used].sum()
    precision = np.r_[SEASON_PRECISION * np.array([1, 4, 1, 4]), np.ones(len(knots))]
    effects = np.zeros(design.shape[1])
    for _ in range(10):
        mean = flat * np.exp(design @ effects)
        curvature = (design.T * mean) @ design + np.diag(precision)
        step = np.linalg.solve(curvature, design.T @ (count[used] - mean) - precision * effects)
        effects += step / max(1, np.abs(step).max())
    return np.exp(waves @ effects[:4])
