"""A synthetic control: the blend of untreated units that best retraces the treated ones' past.

After Abadie, Diamond and Hainmueller (2010), on the outcome alone. Its error is that of the same
method on each untreated unit in turn.
"""

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.effect.prediction import Counterfactual, Prediction, Window, small_sample_factor
from engine.effect.units import Units

MOST_PLACEBOS = 60
FEWEST_PLACEBOS = 10
# Placebos whose squared error before the start is this many times the group's are left out.
WORST_PLACEBO_FIT = 5.0


def blend(target: FloatArray, donors: FloatArray) -> FloatArray:
    """Least-squares weights for the rows of `donors`, at least 0 and adding up to 1."""
    from scipy.optimize import nnls

    gaps = (donors - target).T / max(np.abs(target).mean(), 1e-12)
    # With the target moved to the origin, the best weights of any one sum are in proportion.
    system = np.vstack([gaps, np.ones(len(donors))])
    weights = nnls(system, np.append(np.zeros(len(target)), 1), maxiter=50 * len(donors))[0]
    return weights / weights.sum()


class Synthetic:
    def __init__(self, units: Units) -> None:
        self.units = units
        self.rows = np.flatnonzero(units.control)
        self.donors = np.array([_filled(units.value[r], units.exposure[r]) for r in self.rows])

    def __call__(
        self, group: BoolArray, windows: list[Window], rng: np.random.Generator | None
    ) -> Counterfactual:
        total, share = self.units.total(group)
        size = int(group.sum())
        series = _filled(total, share) / size
        groups = self._placebo_groups(size, rng or np.random.default_rng(0))
        results = [self._window(series, share * size, window, groups) for window in windows]
        path, weights, _, placebos = results[0]
        every = np.zeros(len(group))
        every[self.rows] = weights
        return Counterfactual(path, [r[2] for r in results], placebos if rng else [], every)

    def _placebo_groups(self, size: int, rng: np.random.Generator) -> np.ndarray:
        size = min(size, max(len(self.rows) // 3, 1))
        shuffled = rng.permuted(np.tile(np.arange(len(self.rows)), (MOST_PLACEBOS, 1)), axis=1)
        if size == 1:
            return shuffled[0, :MOST_PLACEBOS, None]
        return np.unique(np.sort(shuffled[:, :size]), axis=0)

    def _window(
        self, series: FloatArray, exposure: FloatArray, window: Window, groups: np.ndarray
    ) -> tuple[FloatArray, FloatArray, Prediction, list[Prediction]]:
        before = (np.arange(len(series)) < window[0]) & (exposure > 0)
        counted = np.zeros(len(series))
        counted[slice(*window)] = exposure[slice(*window)]
        path, weights, misfit = _retrace(series, self.donors, before)
        trials = []
        for rows in groups:
            placebo = self.donors[rows].mean(axis=0)
            expected, _, error = _retrace(placebo, np.delete(self.donors, rows, axis=0), before)
            trials.append((error, placebo @ counted + 1e-9, expected @ counted + 1e-9))
        errors, seen, due = np.array(sorted(trials)).T
        kept = max(int((errors <= WORST_PLACEBO_FIT * misfit).sum()), FEWEST_PLACEBOS)
        errors, seen, due = errors[:kept], seen[:kept], due[:kept]
        squares = np.clip(np.log(seen / due), -3, 3) ** 2
        wider = small_sample_factor(len(squares) - 1)
        # A group that is retraced worse than the placebos were is predicted worse too.
        spread = np.sqrt(squares.mean() + max(misfit - errors.mean(), 0)) * wider
        others = np.sqrt((squares.sum() - squares) / max(len(squares) - 1, 1)) * wider
        own = Prediction(float(series @ counted), float(path @ counted), 0.0, float(spread))
        placebos = [Prediction(s, d, 0.0, o) for s, d, o in zip(seen, due, others, strict=True)]
        return path * exposure, weights, own, placebos


def _retrace(
    series: FloatArray, donors: FloatArray, before: BoolArray
) -> tuple[FloatArray, FloatArray, float]:
    """The blend in every period, its weights, and its relative squared error before the start."""
    level, levels = max(series[before].mean(), 1e-12), donors[:, before].mean(axis=1)
    low, high = np.quantile(levels, (0.1, 0.9))
    if not low <= level <= high:
        # No blend reaches a unit at the edge of the range, so the donors are brought to its level.
        donors = donors * (level / np.maximum(levels, 1e-12))[:, None]
    weights = blend(series[before], donors[:, before])
    path = weights @ donors
    return path, weights, float(np.mean((series - path)[before] ** 2) / level**2)


def _filled(value: FloatArray, exposure: FloatArray) -> FloatArray:
    """A whole period's figure, with straight lines across the gaps."""
    seen = np.flatnonzero(exposure > 0)
    return np.interp(np.arange(len(value)), seen, value[seen] / exposure[seen])
