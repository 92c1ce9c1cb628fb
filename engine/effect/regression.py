"""The expected count from many untreated units: how did units with a past like this one fare?

Across the controls, the count in a window is regressed on each unit's own earlier counts. The
regression so learns how far a spike falls back unaided, and its intercept takes up the season
and whatever else moved the whole city.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.effect.count_model import CountModel, fit_counts, fit_variance
from engine.effect.neighbours import SharedSwings, fit_swings
from engine.effect.prediction import Counterfactual, Prediction, Window, small_sample_factor
from engine.effect.units import Units

# Where the past is cut into blocks, in periods before the window.
BLOCKS = {
    "week": (4, 8, 13, 26, 52, 104, 156),
    "month": (1, 2, 3, 6, 12, 24, 36),
    "quarter": (1, 2, 3, 4, 8, 12),
    "year": (1, 2, 3, 5, 8),
}
# Incidents added to both sides of a ratio, so that small counts say little.
STEADYING = 6.0
PLACEBO_GROUPS = 400
LIKE_UNITS = 30


@dataclass(frozen=True, eq=False)
class _Fit:
    """One window's regression. Arrays cover every unit; `rows` are the controls that it used."""

    design: FloatArray
    mean: FloatArray
    count: FloatArray
    rows: IntArray
    model: CountModel


class Regression:
    def __init__(self, units: Units) -> None:
        self.units, self.scale = units, units.one_incident()
        self.size = units.exposure * _common_pattern(units, units.control)
        self._counts, self._sizes = _running(units.value / self.scale), _running(self.size)
        self._fits: dict[Window, _Fit] = {}

    def __call__(
        self, group: BoolArray, windows: list[Window], rng: np.random.Generator | None
    ) -> Counterfactual:
        fits = [self._fit(window) for window in windows]
        noise, excess = self._variance(fits, group)
        wider = small_sample_factor(len(fits[0].rows) * np.sqrt(len(fits)))

        def predict(count: FloatArray, mean: FloatArray, model_error: float) -> Prediction:
            total = max(float(mean.sum()), 1e-9)
            spread = np.sqrt(excess * (mean**2).sum() + model_error) / total
            seen = float(count.sum()) * self.scale
            return Prediction(seen, total * self.scale, noise * self.scale, spread).widened(wider)

        swings, predictions = self._swings(fits, noise, excess), []
        for fit in fits:
            mean = fit.mean[group]
            error = fit.model.error_of(mean @ fit.design[group])
            if self.units.centres is not None:
                error += swings.variance(self.units.centres[group], mean)
            predictions.append(predict(fit.count[group], mean, error))
        real, placebos = fits[0], []
        if rng is not None:
            count, mean = real.count[real.rows], real.model.left_out
            errors = mean**2 * real.model.log_variance
            groups = _like_groups(real.mean[group], mean, rng)
            placebos = [predict(count[g], mean[g], errors[g].sum()) for g in groups]
        return Counterfactual(self._path(group, windows[0], real), predictions, placebos)

    def _between(self, first: int, stop: int) -> tuple[FloatArray, FloatArray]:
        first, stop = max(first, 0), max(stop, 0)
        return self._counts[stop] - self._counts[first], self._sizes[stop] - self._sizes[first]

    def _fit(self, window: Window) -> _Fit:
        if window not in self._fits:
            count, size = self._between(*window)
            design, prior, rate, known = self._past(window)
            rows = np.flatnonzero(self.units.control & (size > 0) & known)
            plain = rate * size
            model = fit_counts(design[rows], count[rows], plain[rows], prior)
            mean = plain * np.exp(design @ model.coefficients) * known
            self._fits[window] = _Fit(design, mean, count * known, rows, model)
        return self._fits[window]

    def _past(self, window: Window) -> tuple[FloatArray, FloatArray, FloatArray, BoolArray]:
        """The design, its coefficients' prior deviations, each unit's rate, and if it has one."""
        start, stop = window
        edges = [0, *BLOCKS[self.units.period]]
        blocks = [(start - far, start - near) for near, far in pairwise(edges)]
        count, size = self._between(start - edges[-1], start)
        # The rate leans on the recent past, so that few controls have less to teach.
        leaning = np.sum([self._between(start - far, start) for far in edges[-3:]], axis=0)
        known = size > 0
        rate = (leaning[0] + 0.5) / np.where(known, leaning[1], np.inf) + 1e-9
        year = round(self.units.per_year)
        if stop - start < year:
            blocks += [(start - back, stop - back) for back in (year, 2 * year)]
        departures = []
        for first, end in blocks:
            if end > 0:
                seen, length = self._between(first, end)
                departures.append(np.log((seen + STEADYING) / (rate * length + STEADYING)))

        controls = self.units.control & known
        level = np.log(np.where(known, rate, rate.max()))
        weights = np.sqrt(count[controls] + 0.5)
        low, middle, high = np.quantile(
            level[controls], (0.25, 0.5, 0.85), weights=weights, method="inverted_cdf"
        )
        # Beyond the busiest control, nothing is known of how size matters.
        level = np.minimum(level, level[controls].max())
        bends = [np.minimum(level - low, 0), np.maximum(level - high, 0)]
        busy = np.tanh(level - middle)
        columns = [
            (np.ones(len(rate)), 3.0),
            (level - middle, 0.1),
            *((bend, 0.1) for bend in bends),
            ((count == 0) * 1.0, 0.5),
            *((departure, 0.2) for departure in departures),
            *((departure * busy, 0.07) for departure in departures),
        ]
        design, prior = zip(*columns, strict=True)
        return np.column_stack(design), np.array(prior), rate, known

    def _variance(self, fits: list[_Fit], group: BoolArray) -> tuple[float, float]:
        """From every window's errors on controls, minding most those of the group's size."""
        mean = np.concatenate([fit.model.left_out for fit in fits])
        count = np.concatenate([fit.count[fit.rows] for fit in fits])
        own = np.maximum(fits[0].mean[group], 1e-9)
        typical = min(own @ np.log(own) / own.sum(), np.log(mean.max()))
        likeness = 1 / (1 + (np.log(mean) - typical) ** 2) ** 2
        return fit_variance(count, mean, likeness)

    def _swings(self, fits: list[_Fit], noise: float, excess: float) -> SharedSwings:
        if self.units.centres is None:
            return SharedSwings()
        errors, weights = np.zeros((2, len(self.units.names), len(fits)))
        for column, fit in enumerate(fits):
            mean = fit.model.left_out
            errors[fit.rows, column] = fit.count[fit.rows] / mean - 1
            weights[fit.rows, column] = mean / (noise + excess * mean)
        swings = fit_swings(self.units.centres, errors, weights)
        # Units cannot share more of a swing than each has, with all that is not Poisson's noise.
        typical = np.average(fits[0].model.left_out, weights=weights[fits[0].rows, 0])
        return replace(swings, size=min(swings.size, excess + max(noise - 1, 0) / typical))

    def _path(self, group: BoolArray, window: Window, fit: _Fit) -> FloatArray:
        """Controls of the group's size give the shape, and its own totals the level."""
        units, (start, stop) = self.units, window
        like = np.zeros(len(group), bool)
        like[fit.rows] = fit.mean[fit.rows] >= min(
            np.median(fit.mean[group]) / 3, np.median(fit.mean[fit.rows])
        )
        shape = units.exposure[group] * _common_pattern(units, like)
        path = np.zeros(units.periods)
        recent = slice(max(start - BLOCKS[units.period][-1], 0), start)
        past = units.value[group, recent].sum(axis=1)
        path[:start] = past / np.maximum(shape[:, recent].sum(axis=1), 1e-12) @ shape[:, :start]
        after = shape[:, start:stop]
        path[start:stop] = fit.mean[group] * self.scale / (after.sum(axis=1) + 1e-12) @ after
        return path


def _running(values: FloatArray) -> FloatArray:
    """Totals up to each edge, shape (periods + 1, units)."""
    return np.vstack([np.zeros(len(values)), values.T.cumsum(axis=0)])


def _common_pattern(units: Units, group: BoolArray) -> FloatArray:
    """Each period's level beside a usual one, by a two-way Poisson fit that allows for gaps."""
    exposure = units.exposure[group]
    by_unit, by_period = units.value[group].sum(axis=1), units.value[group].sum(axis=0)
    steady = 0.5 * by_period[by_period > 0].min(initial=1)
    pattern = np.ones(units.periods)
    for _ in range(4):
        rate = by_unit / np.maximum(exposure @ pattern, 1e-12)
        pattern = (by_period + steady) / (rate @ exposure + steady)
    return pattern


def _like_groups(wanted: FloatArray, pool: FloatArray, rng: np.random.Generator) -> IntArray:
    """Distinct groups of indices into `pool`, each member about as busy as one of `wanted`."""
    size = min(len(wanted), max(len(pool) // 3, 1))
    wanted = np.sort(wanted)[np.linspace(len(wanted) - 1, 0, size).round().astype(int)]
    order = np.argsort(pool)
    width = min(max(LIKE_UNITS, 3 * size), len(pool))
    lowest = np.clip(np.searchsorted(pool[order], wanted) - width // 2, 0, len(pool) - width)
    ranks = np.sort(lowest + rng.integers(width, size=(PLACEBO_GROUPS, size)))
    # A unit drawn twice gives way to the next in size.
    steps = np.arange(size)
    ranks = np.minimum(np.maximum.accumulate(ranks - steps, axis=1), len(pool) - size) + steps
    return order[np.unique(ranks, axis=0)]
