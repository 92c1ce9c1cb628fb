"""Seasons and extra scatter, which a Poisson process would mistake for changes."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.datasets import Counts
from engine.trend.glm import CountFit, fit_counts
from engine.trend.timeline import SEASON_YEARS

MOST_HARMONICS = {"quarter": 2, "month": 6, "week": 4, "day": 4}
STEP_COST, ODD_COST = 3, 5
EVIDENT = 0.05
SCATTER = "The counts scatter"
SCATTER_ALLOWED = (
    "times as much as a Poisson process would (variance over mean). The models allow for that, so "
    "that noise is not read as change."
)
SEASON = "The counts have a yearly season. Changes are judged with the season taken out."
TOO_SHORT = "With under two years of data, a change cannot be told from the time of year."


@dataclass(frozen=True, eq=False)
class Noise:
    """`dispersion` is the variance over the mean: 1 unless the counts clearly scatter more.

    `waves` are the coefficients of the yearly harmonics of the log rate; none without a season.
    """

    dispersion: float
    waves: FloatArray
    notes: tuple[str, ...]

    def season(self, days: TimeArray) -> FloatArray:
        """The factor by which the time of year multiplies the rate; 1 on average."""
        year = np.datetime64("2001-01-01") + np.arange(365)
        factor, usual = (np.exp(harmonics(d, len(self.waves)) @ self.waves) for d in (days, year))
        return factor / usual.mean()

    def size(self, counts: Counts, index: np.ndarray) -> FloatArray:
        """What whole periods hold at one underlying rate: by length, population and season."""
        return counts.size(index) * self.season(counts.middles(index))


def is_noise_note(warning: str) -> bool:
    """Whether a fit's warning is one of `Noise.notes`."""
    return warning.startswith((SCATTER, SEASON, TOO_SHORT))


def harmonics(days: TimeArray, columns: int) -> FloatArray:
    angle = 2 * np.pi * days.astype("datetime64[D]").astype(float)[:, None] / 365.2425
    return np.sin(angle * (np.arange(columns) // 2 + 1) + np.pi / 2 * (np.arange(columns) % 2))


@dataclass(frozen=True, eq=False)
class _Choice:
    """The best of the fits tried. It has `used` parameters, of which the `waves` are the season."""

    fit: CountFit
    waves: FloatArray
    used: int
    scale: float


def _choose(counts: Counts, size: FloatArray, widths: list[int], rows: BoolArray) -> _Choice:
    """By BIC, among seasons of some `widths` on a trend that may bend and step twice."""
    count, size, periods = counts.count[rows], size[rows], int(rows.sum())
    time = counts.index[rows] / counts.index[-1] * 2 - 1
    trend = np.vander(time, 3 if periods >= 12 else 2, increasing=True)
    middles, fits = counts.middles(counts.index[rows]), []
    for width in (w for w in widths if w == 0 or periods - w > 7):
        design = np.c_[trend, harmonics(middles, width)]
        for steps in range(1 + (periods >= 8) + (periods >= 20)):
            fit = fit_counts(design, count, size, ridge=0.01)
            fits.append((fit, width, trend.shape[1] + width + STEP_COST * steps))
            design = np.c_[design, _best_step(design, count, fit)]
    fits = [each for each in fits if each[2] <= periods - 3]
    scale = max(1.0, min(fit.pearson / (periods - used) for fit, _, used in fits))
    fit, width, used = min(
        fits, key=lambda each: each[0].deviance / scale + each[2] * np.log(periods)
    )
    return _Choice(fit, fit.coefficients[trend.shape[1] :][:width], used, scale)


def _without_odd_period(
    counts: Counts, size: FloatArray, widths: list[int], chosen: _Choice
) -> _Choice:
    """A season must recur: where one period stands out, the season is learnt from the others."""
    every = np.ones(len(counts), bool)
    rate = np.log((counts.count + 0.5) / size)
    apart = (rate - np.median(rate)) ** 2 * np.minimum(counts.count + 0.5, chosen.fit.mean)
    misfit = (counts.count - chosen.fit.mean) ** 2 / chosen.fit.mean
    suspects = {int(apart.argmax()), int(misfit.argmax()), len(counts) - 1}

    def bic(choice: _Choice, scale: float) -> float:
        return choice.fit.deviance / scale + choice.used * np.log(len(counts))

    others = [_choose(counts, size, widths, np.arange(len(counts)) != odd) for odd in suspects]
    scale = min(each.scale for each in others)
    best = min(others, key=lambda each: bic(each, scale))
    if bic(best, scale) + ODD_COST * np.log(len(counts)) >= bic(chosen, scale):
        return chosen
    # The odd period still counts as scatter.
    season = Noise(1.0, best.waves, ()).season(counts.middles(counts.index))
    rest = _choose(counts, size * season, [0], every)
    return _Choice(rest.fit, best.waves, min(rest.used + len(best.waves), len(counts) - 3), scale)


def measure_noise(counts: Counts) -> Noise:
    """Judge both against a trend that may bend and step twice, so that a change is not noise."""
    periods = len(counts)
    size = counts.size(counts.index) * counts.observed
    if periods < 6 or counts.count.sum() < 10:
        return Noise(1.0, np.zeros(0), ())
    years = (counts.index[-1] + 1) / counts.per_year
    most = MOST_HARMONICS.get(counts.period, 0) * (years >= SEASON_YEARS)
    widths = [min(2 * waves, int(counts.per_year) - 1) for waves in range(most + 1)]
    chosen = _choose(counts, size, widths, np.ones(periods, bool))
    if most and periods > 8:
        chosen = _without_odd_period(counts, size, widths, chosen)
    pearson, freedom = chosen.fit.pearson, periods - chosen.used
    # The mean of the dispersion's posterior, which is wider than its estimate in short series.
    dispersion = pearson / max(freedom - 2, 1) if chdtrc(freedom, pearson) < EVIDENT else 1.0

    notes = [f"{SCATTER} {dispersion:.1f} {SCATTER_ALLOWED}"] * bool(dispersion > 1)
    if len(chosen.waves):
        notes.append(SEASON)
    elif counts.period != "year" and years < SEASON_YEARS:
        notes.append(TOO_SHORT)
    return Noise(float(dispersion), chosen.waves, tuple(notes))


def _best_step(design: FloatArray, count: FloatArray, fit: CountFit) -> FloatArray:
    """The step in level with the highest score statistic."""
    score = np.cumsum(count - fit.mean)
    overlap = np.cumsum(design * fit.mean[:, None], axis=0)
    variance = overlap[:, 0] - ((overlap @ fit.covariance) * overlap).sum(axis=1)
    statistic = score**2 / (np.maximum(variance, 0) + 0.5)
    return (np.arange(len(count)) > 1 + np.argmax(statistic[1:-2])).astype(float)
