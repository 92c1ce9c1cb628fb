"""Cross-validation: does the model predict unseen incidents better than aoristic does?"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from engine.arrays import FloatArray, IntArray, Progress, silent
from engine.datasets import Incidents
from engine.patrol.arc import Arc, held_out_arcs
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS, exposure
from engine.patrol.settings import PatrolSettings
from engine.patrol.tuning import tune
from engine.threads import one_thread

FOLDS = 5


@dataclass(frozen=True)
class Gain:
    """A difference in log score per held-out incident, in nats, with a one-sided paired t-test."""

    mean: float
    standard_error: float
    p_value: float

    @classmethod
    def of(cls, differences: FloatArray) -> "Gain":
        mean = float(differences.mean())
        error = float(differences.std(ddof=1) / np.sqrt(len(differences)))
        t = mean / max(error, 1e-9)
        return cls(mean, error, float(stdtr(len(differences) - 1, -t)))


@dataclass(frozen=True, eq=False)
class Holdout:
    """Every incident is scored once, by the one of `estimates` (folds, 168) made without it."""

    over_aoristic: Gain
    over_flat: Gain
    model_arc: Arc
    aoristic_arc: Arc
    estimates: FloatArray
    seed: int


def deal_folds(incidents: Incidents, seed: int) -> IntArray:
    """Each incident's fold, dealt in time order, so that the order of rows cannot change it."""
    fold_of = np.empty(len(incidents), np.int64)
    in_order = np.lexsort((incidents.end, incidents.start))
    fold_of[in_order] = np.random.default_rng(seed).permutation(len(incidents)) % FOLDS
    return fold_of


def log_scores(coverage: Coverage, intensity: FloatArray, observed: FloatArray) -> FloatArray:
    """Each incident's information gain over a flat week of the same total (eq. 3.13)."""
    level = np.average(intensity, weights=observed)
    return np.log(coverage.mass(intensity) / level)[coverage.window_of]


def cross_validate(
    incidents: Incidents,
    settings: PatrolSettings,
    seed: int,
    progress: Progress = silent,
    near: FloatArray | None = None,
) -> Holdout:
    """`near` is a log intensity for the solver to start from."""
    coverage = Coverage.of(incidents.start, incidents.end)
    observed = exposure(incidents)
    fold_of = deal_folds(incidents, seed)
    held_out, models, aoristics = [], [], []
    with one_thread():
        for fold in range(FOLDS):
            progress(fold / FOLDS, f"Testing on held-out incidents ({fold + 1} of {FOLDS})")
            training = coverage.subset(fold_of != fold)
            held_out.append(coverage.subset(fold_of == fold))
            models.append(np.exp(tune(training, observed, settings, near)[1]))
            # An empty hour would cost aoristic an infinite score, so it gets a little weight.
            floor = 0.5 * min(1.0, training.counts.sum() / HOURS)
            aoristics.append(np.maximum(training.spread(training.counts), floor) / observed)

    model, aoristic = (
        np.concatenate([log_scores(*pair, observed) for pair in zip(held_out, fits, strict=True)])
        for fits in (models, aoristics)
    )
    arcs = held_out_arcs(held_out, [models, aoristics], observed)
    return Holdout(
        Gain.of(model - aoristic), Gain.of(model), arcs[0], arcs[1], np.array(models), seed
    )
