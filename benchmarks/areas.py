"""Areas' shrunk patterns against the city's and against separate fits, on held-out incidents."""

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.inputs import read
from engine.observed import without_heaps
from engine.parallel import spread
from engine.patrol import PatrolSettings, analyse_patrol, fit_areas
from engine.patrol.coverage import Coverage
from engine.patrol.holdout import FOLDS, Gain, deal_folds, log_scores
from engine.patrol.hours import exposure
from engine.patrol.tuning import tune


def _separately(coverage: Coverage, folds: np.ndarray, observed: FloatArray) -> FloatArray:
    scores = np.zeros(len(folds))
    for fold in range(FOLDS):
        if (folds == fold).any() and (folds != fold).sum() > 1:
            own = np.exp(tune(coverage.subset(folds != fold), observed, PatrolSettings())[1])
            scores[folds == fold] = log_scores(coverage.subset(folds == fold), own, observed)
    return scores


def gains(incidents: Incidents) -> tuple[Gain, Gain]:
    """Over the pooled pattern, and over a tuned fit for each area alone."""
    incidents = without_heaps(incidents)
    fit = fit_areas(incidents, analyse_patrol(incidents))
    area = incidents.areas()[1]
    coverage = Coverage.of(incidents.start, incidents.end)
    folds = deal_folds(incidents, 0)
    tasks = [
        (coverage.subset(area == code), folds[area == code], exposure(incidents))
        for code in np.unique(area)
    ]
    separate = np.concatenate(spread(_separately, tasks))
    return fit.over_pooled, Gain.of(fit.held_out[np.argsort(area, kind="stable")] - separate)


def main() -> None:
    reading = read(REAL_DATA / "police" / "atlanta_2021_jan_aug.csv")
    for by in ("zone", "beat"):
        pooled, separate = (
            f"{gain.mean:+.4f} ± {gain.standard_error:.4f}" for gain in gains(reading.grouped(by))
        )
        print(f"By {by}: {pooled} over the pooled pattern, {separate} over separate fits")
