"""The time of year: a smooth yearly wave, learnt from earlier years beside a drifting level."""

from itertools import product

import numpy as np
from scipy.special import softmax

from engine.arrays import FloatArray

# The last weeks are left out, so that a fresh rise is never taken for the season.
FRESH_WEEKS, FEWEST_WEEKS, MOST_WEEKS = 13, 78, 8 * 52
# A week's drift in the log level, and the size of the wave. The evidence weighs each pair.
DRIFTS, SIZES = (0.01, 0.03), (0.005, 0.04, 0.15)


def yearly_wave(counts: FloatArray, exposure: FloatArray, ahead: int) -> FloatArray:
    """A factor for each of the days counted and `ahead` more; ones if the record is too short."""
    days = len(counts)
    seen, weight = (a[days % 7 :].reshape(-1, 7).sum(axis=1) for a in (counts, exposure))
    week = np.flatnonzero(weight[:-FRESH_WEEKS] > 3.5)[-MOST_WEEKS:]
    if len(week) < FEWEST_WEEKS or seen[week].mean() < 1:
        return np.ones(days + ahead)
    # Detail needs every week of the year to have been seen twice.
    orders = np.arange(1, 9 if len(week) >= 104 else 3)

    def waves(day: FloatArray) -> FloatArray:
        angle = 2 * np.pi * np.outer(day / 365.25, orders)
        return np.c_[np.sin(angle), np.cos(angle)] / np.tile(orders, 2)

    level = np.log((seen[week] + 0.5) / weight[week])
    level -= level.mean()
    design = waves(days % 7 + 7.0 * week + 3)
    noise = max(np.mean(1 / (seen[week] + 0.5)), 0.4 * np.diff(level).var())
    walk = np.minimum.outer(week, week) - week[0]
    solved = {}
    for drift in DRIFTS:
        covariance = noise * np.eye(len(week)) + drift**2 * walk + 10
        solved[drift] = np.linalg.solve(covariance, np.c_[design, level]), _log_size(covariance)
    evidence, fits = [], []
    for drift, size in product(DRIFTS, SIZES):
        weighted, volume = solved[drift]
        precision = size**2 * design.T @ weighted[:, :-1] + np.eye(design.shape[1])
        pull = design.T @ weighted[:, -1]
        fits.append(size**2 * np.linalg.solve(precision, pull))
        misfit = level @ weighted[:, -1] - pull @ fits[-1]
        evidence.append(-(misfit + volume + _log_size(precision)) / 2)
    return np.exp(waves(np.arange(days + ahead, dtype=float)) @ (softmax(evidence) @ fits))


def _log_size(matrix: FloatArray) -> float:
    return float(np.linalg.slogdet(matrix)[1])
