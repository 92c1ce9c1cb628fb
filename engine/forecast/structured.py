"""A weekly pattern shared across areas, on top of each area's smooth level.

Above an area's lowest level, a rise may scale the pattern or add evenly to every hour. `scaling`
is the share that scales, and is chosen by the censored likelihood.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from engine.arrays import FloatArray
from engine.forecast.history import History
from engine.forecast.levels import track_levels
from engine.forecast.week import Prediction
from engine.patrol.departures import fit_departures
from engine.patrol.hours import HOURS
from engine.patrol.settings import PatrolSettings
from engine.patrol.tuning import tune

SMOOTHING_DAYS, STEADYING_INCIDENTS = 5, 30
SCALINGS = (1.0, 0.5, 0.0)
# Adding must gain this much log likelihood, for each step away from pure scaling, to be believed.
CONVINCING = 3.0


@dataclass(frozen=True, eq=False)
class Structure:
    """`rate` is the fitted intensity (series, hours), and `patterns` are (series, 168)."""

    rate: FloatArray
    patterns: FloatArray
    lowest: FloatArray
    scaling: float


def by_day(values: FloatArray) -> FloatArray:
    return values.reshape(*values.shape[:-1], -1, 24).sum(axis=-1)


def _intensity(
    level: FloatArray, lowest: FloatArray, scaling: float, pattern: FloatArray
) -> FloatArray:
    swing = np.minimum(level, scaling * level + (1 - scaling) * lowest)
    return level + swing * (pattern - 1)


def fit_structure(history: History) -> Structure:
    windows, week = history.windows, history.hour_of_week[: history.hours]
    counts, exposure = by_day(windows.spread()), by_day(history.known)
    usual = counts.sum(axis=1, keepdims=True) / exposure.sum()
    near_count, near_exposure = (
        gaussian_filter1d(a, SMOOTHING_DAYS, mode="constant") * 2.5 * SMOOTHING_DAYS
        for a in (counts, exposure)
    )
    level = np.repeat(
        (near_count + STEADYING_INCIDENTS) / (near_exposure + STEADYING_INCIDENTS / usual),
        24,
        axis=1,
    )
    seen = history.folded(level.sum(axis=0) * history.known)
    seen /= level.sum(axis=0).mean()
    city = np.exp(tune(history.coverage, seen, PatrolSettings())[1])
    average = fit_departures(
        history.coverage, windows.series, len(history.names), city, seen
    ).patterns
    lowest = np.quantile(level[:, ::24], 0.1, axis=1, keepdims=True)

    def candidate(scaling: float) -> Structure:
        # Whatever was added evenly has diluted the pattern seen over the whole history.
        diluted = scaling + (1 - scaling) * np.minimum(
            lowest / level.mean(axis=1, keepdims=True), 1
        )
        patterns = np.maximum(1 + (average - 1) / diluted, 0.2 * average)
        return Structure(
            _intensity(level, lowest, scaling, patterns[:, week]), patterns, lowest, scaling
        )

    def score(fit: Structure) -> float:
        return (
            np.log(windows.mass(fit.rate)).sum()
            - (fit.rate @ history.known).sum()
            - 2 * CONVINCING * (1 - fit.scaling)
        )

    return max(map(candidate, SCALINGS), key=score)


def weekly_levels(history: History, counts: FloatArray, shape: FloatArray) -> Prediction:
    """Each series' level through the coming week, from hourly `counts` that follow `shape`."""
    exposure = by_day(shape * history.known * history.calendar[: history.hours])
    # Windows that reach into a gap leave a little there, which says nothing of the level.
    counts = by_day(counts) * (by_day(history.known) > 0.1)
    totals = counts.sum(axis=0)
    total_exposure = np.average(exposure, axis=0, weights=counts.sum(axis=1))
    city = track_levels(
        totals[None], total_exposure[None], np.array([totals.sum() / total_exposure.sum()])
    )
    days = (np.arange(HOURS) + 12.5) / 24
    level = np.interp(days, np.arange(9), city.ahead[0]) * history.calendar[history.hours :]
    total_extra = float(city.variance[0] + (city.dispersion - 1) / level.sum())
    # Weather and events move whole weeks, which the filter does not expect but has met before.
    trust = 1 if city.missed > total_extra else len(totals) / (len(totals) + 364)
    total_extra += trust * (max(city.missed, 0) - total_extra)
    if len(counts) == 1:
        return Prediction(level[None], np.array([total_extra]), total_extra)
    # An area is followed as its share of the city, whose ups and downs are better known.
    exposure = exposure * history.relative * totals / total_exposure
    own = (counts.sum(axis=1) + 0.5) / (exposure.sum(axis=1) + 0.5 * len(counts))
    areas = track_levels(counts, exposure, own)
    shares = np.array([np.interp(days, np.arange(9), ahead) for ahead in areas.ahead])
    level = level * shares / shares.sum(axis=0)
    return Prediction(
        level,
        total_extra + areas.variance + (areas.dispersion - 1) / level.sum(axis=1),
        total_extra,
    )


def predict_structured(history: History) -> Prediction:
    fit = fit_structure(history)
    # Each hour's weight within its week, so that a day's count speaks only of the level.
    level = uniform_filter1d(fit.rate, HOURS, mode="reflect")
    shape = (
        _intensity(
            level, fit.lowest, fit.scaling, fit.patterns[:, history.hour_of_week[: history.hours]]
        )
        / level
    )
    levels = weekly_levels(history, history.windows.expected_counts(fit.rate), shape)
    return replace(
        levels,
        mean=_intensity(
            levels.mean, fit.lowest, fit.scaling, fit.patterns[:, history.hour_of_week[-HOURS:]]
        ),
    )
