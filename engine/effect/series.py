"""The expected figure from the group's own past, with a few control series or none.

A structural time series (Harvey and Durbin 1986) on the log scale: a wandering level and slope,
a season, swings that fade, noise, and a regression on the controls. It is written as one
covariance matrix, whose Cholesky factor gives the forecast from every earlier date at once. The
sizes of the parts are averaged over, by how well each choice explains the past.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.effect.prediction import Counterfactual, Prediction, Window
from engine.effect.units import Units

# The range of each part's standard deviation, in logs. The level's and slope's are over a year.
SIZES = {
    "noise": (0.005, 0.5),
    "swings": (0.005, 0.5),
    "level": (0.015, 0.3),
    "slope": (0.002, 0.05),
    "season": (0.02, 0.3),
}
CHOICES = 128
WEEKLY_STEPS = 80
DRIFT_A_YEAR = 0.05
MOST_PLACEBOS = 6


@dataclass(frozen=True, eq=False)
class _Series:
    """`controls` are centred logs, shape (periods, controls); their prior mean is in `offset`."""

    count: FloatArray
    exposure: FloatArray
    offset: FloatArray
    controls: FloatArray


class Series:
    def __init__(self, units: Units) -> None:
        self.units, self.scale = units, units.one_incident()
        # A rate that is sometimes zero rests on few incidents, and is as noisy as a count.
        zeros = ((units.value == 0) & (units.exposure > 0))[units.treated, : units.start].any()
        self.noise = 1.0 if zeros or not units.is_rate else 0.0

    def __call__(
        self, group: BoolArray, windows: list[Window], rng: np.random.Generator | None
    ) -> Counterfactual:
        units = self.units
        path, predictions = self._forecast(self._series(group, units.control), windows)
        placebos = []
        if rng is not None and not units.side_by_side and units.control.sum() > 1:
            for row in rng.permutation(np.flatnonzero(units.control))[:MOST_PLACEBOS]:
                one = np.arange(len(group)) == row
                placebos += self._forecast(self._series(one, units.control & ~one), windows[:1])[1]
        return Counterfactual(path, predictions, placebos)

    def _series(self, group: BoolArray, control: BoolArray) -> _Series:
        units = self.units
        total, exposure = units.total(group)
        if units.side_by_side:
            others = [(units.value[r], units.exposure[r]) for r in np.flatnonzero(control)]
        else:
            others = [units.total(control)] if control.any() else []
        logs = np.zeros((units.periods, len(others)))
        for column, (value, share) in enumerate(others):
            seen = np.flatnonzero(share > 0)
            least = 0 if value[seen].min() > 0 else value[value > 0].min(initial=1) / 2
            known = np.log((value[seen] + least) / share[seen])
            logs[:, column] = np.interp(np.arange(units.periods), seen, known)
        logs -= logs[: units.start].mean(axis=0)
        # Other units are expected to move in step with the group. Other columns need not.
        offset = np.zeros(units.periods) if units.side_by_side else logs.sum(axis=1)
        return _Series(
            total / self.scale, exposure, offset, logs * (1 if units.side_by_side else 0.4)
        )

    def _forecast(
        self, series: _Series, windows: list[Window]
    ) -> tuple[FloatArray, list[Prediction]]:
        start, stop = windows[0]
        cuts = _cuts(self.units.period, windows)
        exposure = series.exposure[:stop]
        fine = exposure * np.exp(series.offset[:stop])
        fine *= (series.count[:start].sum() + 0.5) / fine[:start].sum()
        seen = np.add.reduceat(exposure, cuts[:-1]) > 0
        count, size = (np.add.reduceat(v, cuts[:-1])[seen] for v in (series.count[:stop], fine))
        firsts, lengths = cuts[:-1][seen], np.diff(cuts)[seen]
        past = int(np.searchsorted(firsts, start))
        per_year = self.units.per_year
        fixed, parts = covariances((firsts + lengths / 2) / per_year, per_year)
        parts[0] /= lengths
        controls = np.add.reduceat(series.controls[:stop], cuts[:-1])[seen] / lengths[:, None]
        fixed += controls @ controls.T

        working, error = np.zeros(len(count)), np.zeros(len(count))
        pilot = fixed + np.tensordot(np.full(len(parts), 0.15**2), parts, 1)
        working[:past], error[:past] = self._linearised(count[:past], size[:past], pilot)
        spans = [(int(a), int(b)) for a, b in np.searchsorted(firsts, windows)]
        fits = np.zeros((3, CHOICES, len(spans)))
        paths = np.zeros((CHOICES, len(count)))
        for choice, sizes in enumerate(_choices()):
            covariance = fixed + np.tensordot(sizes**2, parts, 1)
            factor = np.linalg.cholesky(covariance + np.diag(error + 1e-8))
            surprises = solve_triangular(factor, working, lower=True, check_finite=False)
            evidence = np.append(0, np.cumsum(-np.log(factor.diagonal()) - surprises**2 / 2))
            for column, (a, b) in enumerate(spans):
                mean = size[a:b] * np.exp(factor[a:b, :a] @ surprises[:a])
                share = mean / max(mean.sum(), 1e-12)
                variance = ((share @ factor[a:b, a:b]) ** 2).sum() - share**2 @ error[a:b]
                fits[:, choice, column] = evidence[a], np.log(mean.sum() + 1e-12), variance
            # Before the start, each period is predicted from those before it.
            paths[choice, :past] = (working - factor.diagonal() * surprises)[:past]
            paths[choice, past:] = factor[past:, :past] @ surprises[:past]

        evidence, logs, variances = fits
        weights = np.exp(evidence - evidence.max(axis=0))
        weights /= weights.sum(axis=0)
        centre = (weights * logs).sum(axis=0)
        spread = np.sqrt((weights * (np.maximum(variances, 0) + (logs - centre) ** 2)).sum(axis=0))
        # Periods with their own noise add up to more than the sum of their medians.
        lift = np.exp(weights.T @ (_choices()[:, 0] ** 2) / lengths.mean() / 2)
        expected = np.exp(centre) * lift * self.scale
        predictions = [
            Prediction(
                float(count[a:b].sum() * self.scale), float(e), self.noise * self.scale, float(s)
            )
            for (a, b), e, s in zip(spans, expected, spread, strict=True)
        ]
        level = np.zeros(len(seen))
        level[seen] = np.exp(weights[:, 0] @ paths) * self.scale * lift[0]
        path = np.zeros(len(series.count))
        path[:stop] = fine * np.repeat(level, np.diff(cuts))
        path[start:] *= expected[0] / max(path[start:].sum(), 1e-12)
        return path, predictions

    def _linearised(
        self, count: FloatArray, size: FloatArray, covariance: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Counts as logs with normal errors, about a smooth fit, so that a zero can be used."""
        if not self.noise:
            least = count[count > 0].min(initial=1) / 2
            return np.log(np.maximum(count, least) / size), np.zeros(len(count))
        covariance = covariance[: len(count), : len(count)]
        smooth = np.log((count + 1) / (size + 1))
        for _ in range(6):
            mean = size * np.exp(smooth)
            working = smooth + count / mean - 1
            smooth = covariance @ cho_solve(cho_factor(covariance + np.diag(1 / mean)), working)
        return working, 1 / mean


def _cuts(period: str, windows: list[Window]) -> IntArray:
    """The edges of the steps. Years of weeks go a few to a step, which is faster and as good."""
    start, stop = windows[0]
    step = -(-stop // WEEKLY_STEPS) if period == "week" else 1
    return np.unique([0, *range(start % step, stop, step), *np.ravel(windows)])


def covariances(years: FloatArray, per_year: float) -> tuple[FloatArray, FloatArray]:
    """The covariance of the unknown level and drift, and one for each of `SIZES` at size 1."""
    apart = np.abs(years[:, None] - years)
    age = years - years[0]
    earlier = np.minimum(age[:, None], age)
    harmonics = np.arange(1, min(int(per_year) // 2, 6) + 1)
    season = sum((np.cos(2 * np.pi * k * apart) / k**2 for k in harmonics), 0 * apart)
    swings = np.exp(-apart / max(0.15, 1.5 / per_year))
    slope = earlier**3 / 3 + apart * earlier**2 / 2
    fixed = 4 + DRIFT_A_YEAR**2 * np.outer(age, age)
    return fixed, np.array([np.eye(len(years)), swings, earlier, slope, season])


def _choices() -> FloatArray:
    """Sizes spread evenly over their ranges in logs, by Kronecker's sequence."""
    steps = np.sqrt([2, 3, 5, 7, 11])
    low, high = np.log(list(SIZES.values())).T
    return np.exp(low + (high - low) * (np.outer(np.arange(1, CHOICES + 1), steps) % 1))
