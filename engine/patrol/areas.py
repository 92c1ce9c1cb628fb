"""Where as well as when: each area's week, and the map of some chosen hours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray, Progress, silent
from engine.datasets import Incidents
from engine.errors import InputError
from engine.limits import MOST_AREAS
from engine.observed import without_heaps
from engine.patrol.analysis import PatrolAnalysis
from engine.patrol.coverage import Coverage
from engine.patrol.departures import fit_departures
from engine.patrol.holdout import Gain, deal_folds, log_scores

FALSE_DISCOVERIES = 0.05
METRES_IN_A_DEGREE, MOST_CELLS = 111_320, 4000


@dataclass(frozen=True, eq=False)
class AreaWeeks:
    """`patterns` (areas, 168) and `city` average 1. `differs` allows for the number of areas.

    `held_out` is each incident's log score over a flat week, and `over_pooled` its gain over the
    city's pattern.
    """

    TITLE = "Weekly patterns by area"
    VERSION = 2

    names: tuple[str, ...]
    incidents: IntArray
    patterns: FloatArray
    city: FloatArray
    differs: BoolArray
    held_out: FloatArray
    over_pooled: Gain


def fit_areas(
    incidents: Incidents, analysis: PatrolAnalysis, seed: int = 0, progress: Progress = silent
) -> AreaWeeks:
    """`analysis` is that of all the incidents together."""
    from scipy.stats import false_discovery_control

    incidents = without_heaps(incidents)
    names, area = incidents.areas()
    present, area = np.unique(area, return_inverse=True)
    if not 2 <= len(present) <= MOST_AREAS:
        raise InputError(
            f"Patterns by area need 2 to {MOST_AREAS:,} areas, and there are {len(present):,}. "
            "Choose another column."
        )
    coverage = Coverage.of(incidents.start, incidents.end)
    week = analysis.week
    folds = deal_folds(incidents, analysis.holdout.seed)
    own, pooled = np.zeros((2, len(incidents)))
    for fold, city in enumerate(analysis.holdout.estimates):
        progress(fold / (len(analysis.holdout.estimates) + 1), "Fitting each area's week")
        training, hidden = folds != fold, np.flatnonzero(folds == fold)
        patterns = fit_departures(
            coverage.subset(training), area[training], len(present), city, week.exposure
        ).patterns
        pooled[hidden] = log_scores(coverage.subset(hidden), city, week.exposure)
        for code, rows in pd.Series(hidden).groupby(area[hidden]):
            own[rows] = log_scores(coverage.subset(rows.to_numpy()), patterns[code], week.exposure)
    whole = fit_departures(coverage, area, len(present), week.intensity, week.exposure)
    differs = false_discovery_control(whole.p_value) < FALSE_DISCOVERIES
    city = week.intensity / week.intensity.mean()
    return AreaWeeks(
        tuple(names[i] for i in present),
        np.bincount(area),
        whole.patterns,
        city,
        differs,
        own,
        Gain.of(own - pooled),
    )


@dataclass(frozen=True, eq=False)
class Cells:
    """`corners` (cells, 2) are south-west longitudes and latitudes, and `size` a cell's degrees.

    `unplaced` counts incidents with blank or (0, 0) coordinates, and `distant` those far from the
    rest.
    """

    corners: FloatArray
    size: FloatArray
    metres: float
    weight: FloatArray
    unplaced: int
    distant: int


def weigh_cells(
    incidents: Incidents, intensity: FloatArray, chosen: BoolArray, metres: float = 500
) -> Cells:
    """Each incident counts by its chance of having fallen in the `chosen` hours of the week."""
    points = incidents.details.reindex(columns=["longitude", "latitude"]).to_numpy(float)
    placed = (np.abs(points) <= (180, 85)).all(axis=1) & (np.abs(points) > 1e-4).all(axis=1)
    if not placed.any():
        raise InputError(
            "No incident has usable coordinates. Choose latitude and longitude on the Data page."
        )
    low, middle, high = np.quantile(points[placed], (0.05, 0.5, 0.95), axis=0)
    near = placed & (np.abs(points - middle) <= 3 * (high - low) + 0.05).all(axis=1)
    coverage = Coverage.of(incidents.start[near], incidents.end[near])
    chance = (coverage.mass(intensity * chosen) / coverage.mass(intensity))[coverage.window_of]
    while True:
        size = metres / METRES_IN_A_DEGREE / np.array([np.cos(np.radians(middle[1])), 1])
        weight = pd.Series(chance).groupby(list(np.floor(points[near] / size).T)).sum()
        if len(weight) <= MOST_CELLS:
            return Cells(
                np.array(weight.index.tolist()) * size,
                size,
                metres,
                weight.to_numpy(),
                int((~placed).sum()),
                int((placed & ~near).sum()),
            )
        metres *= 2
