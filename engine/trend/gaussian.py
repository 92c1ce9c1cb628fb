"""A trend that may wander: the Gaussian process of Sanders and Lei."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, silent
from engine.datasets import Counts, as_counts
from engine.datasets.fingerprint import ADDED_LATER
from engine.datasets.periods import PER_YEAR
from engine.draws import Diagnostics, draw_counts
from engine.errors import InputError, check_choice
from engine.threads import one_thread
from engine.trend.latent import (
    SHAPE_NAMES,
    SPARSE,
    TIMESCALE_PRIORS,
    Series,
    complete_draws,
    sample_latent,
)
from engine.trend.noise import measure_noise
from engine.trend.stan import BACKENDS, sample

FEWEST_PERIODS, MOST_PERIODS = 6, 180
DRAWS = 4000
# The paper's priors are for 34 years. Any record is stretched to that many units of time.
SPAN = 34.0


@dataclass(frozen=True)
class GaussianSettings:
    """`prior` is for the timescale of departures from the trend: "strong" (short) or "weak".

    A `quick` fit has a fifth of the draws: enough for a forecast, but not for a probability.
    """

    prior: str = "strong"
    backend: str = "native"
    horizon: int = 5
    quick: bool = field(default=False, metadata=ADDED_LATER)

    def __post_init__(self) -> None:
        check_choice(self.prior, TIMESCALE_PRIORS, "timescale prior")
        check_choice(self.backend, BACKENDS, "back end")


@dataclass(frozen=True, eq=False)
class GaussianTrend:
    """Posterior draws, along the first axis. Columns follow `index`: the data, then later periods.

    A period's mean count is `size` × exp(`log_rate`). `line` holds the long-run trend's intercept
    and slope, in which the record spans `SPAN` units. `shape` is described in `latent`.
    """

    TITLE = "Gaussian-process trend"
    VERSION = 2

    counts: Counts
    prior: str
    index: IntArray
    size: FloatArray
    log_rate: FloatArray
    line: FloatArray
    shape: FloatArray
    diagnostics: Diagnostics
    seed: int
    warnings: tuple[str, ...]

    @property
    def p_increase(self) -> float:
        return float((self.line[:, 1] > 0).mean())

    @property
    def growth_percent(self) -> FloatArray:
        """Draws of the long-run trend's growth from the first period to the last."""
        return 100 * np.expm1(self.line[:, 1] * SPAN)

    @property
    def mean(self) -> FloatArray:
        return self.size * np.exp(self.log_rate.astype(float).clip(max=30))

    @property
    def departures(self) -> FloatArray:
        """Draws of the rate over the long-run trend."""
        time = _time(self.counts, self.index)
        return np.exp((self.log_rate - self.line[:, :1] - self.line[:, 1:] * time).clip(max=30))

    def ratio(self, later: str, earlier: str) -> FloatArray:
        """Draws of one period's rate over another's, by name, with any season taken out."""
        names = self.counts.names
        for name in (later, earlier):
            if name not in names:
                raise InputError(
                    f'"{name}" is not a period here. They run from {names[0]} to {names[-1]}.'
                )
        return np.exp(
            self.log_rate[:, names.index(later)] - self.log_rate[:, names.index(earlier)]
        ).astype(float)

    def predicted(self) -> FloatArray:
        """Draws of whole periods' counts: replicates of the data, then forecasts."""
        return draw_counts(np.random.default_rng(self.seed), self.mean, self.shape[:, 3:])

    def named_draws(self) -> dict[str, FloatArray]:
        rates = {
            f"log_rate_{name}": self.log_rate[:, i] for i, name in enumerate(self.counts.names)
        }
        return (
            dict(
                zip(
                    ("intercept", "slope", *SHAPE_NAMES),
                    np.c_[self.line, self.shape].T,
                    strict=True,
                )
            )
            | rates
        )


def fit_gaussian_trend(
    counts: Counts,
    settings: GaussianSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> GaussianTrend:
    settings = settings or GaussianSettings()
    counts.require(FEWEST_PERIODS, "A trend")
    progress(0.1, f"Fitting the Gaussian process ({settings.prior} prior)")
    counts, warnings = _coarsened(counts)
    later = np.arange(counts.index[-1] + 1, counts.coming(settings.horizon)[-1] + 1)
    index, known = np.r_[counts.index, later], len(counts)
    noise = measure_noise(counts)
    size, warnings = noise.size(counts, index), (*noise.notes, *warnings)
    # The intercept's prior suits one to three incidents a period. Others are scaled to that.
    usual = max(counts.count.sum(), 0.5) / (size[:known] @ counts.observed)
    size *= usual / np.clip(usual, 1, math.e)
    time = _time(counts, index)
    series = Series(
        time[:known],
        counts.count,
        np.log(size[:known] * counts.observed),
        TIMESCALE_PRIORS[settings.prior],
    )
    rng = np.random.default_rng(seed)
    with one_thread():
        shape, log_rate, diagnostics = (
            _by_stan(series, seed)
            if settings.backend == "stan"
            else sample_latent(series, rng, DRAWS, settings.quick)
        )
        line, future = complete_draws(series, shape, log_rate, time[known:], rng)
    if diagnostics.notice:
        warnings += (diagnostics.notice,)
    if diagnostics.poor:
        warnings += (
            f"The Gaussian process's sampler did poorly ({settings.prior} prior). See if another "
            "seed agrees.",
        )
    rates = np.c_[log_rate, future].astype(np.float32)
    return GaussianTrend(
        counts, settings.prior, index, size, rates, line, shape, diagnostics, seed, warnings
    )


def _time(counts: Counts, index: IntArray) -> FloatArray:
    """Zero is the start, as in the paper, unless that alone would tilt a near-empty record."""
    return (index / counts.index[-1] - 0.5 * (counts.count.sum() < SPARSE)) * SPAN


def _by_stan(series: Series, seed: int) -> tuple[FloatArray, FloatArray, Diagnostics]:
    data = {
        "N": len(series.time),
        "time": series.time,
        "count": series.count.astype(int),
        "log_size": series.log_size,
        "timescale_shape": series.prior[0],
        "timescale_rate": series.prior[1],
    }
    drawn, diagnostics = sample(
        "gaussian_process.stan", data, [*SHAPE_NAMES, "slope", "log_rate"], seed + 1, DRAWS
    )
    return np.column_stack([drawn[name] for name in SHAPE_NAMES]), drawn["log_rate"], diagnostics


def _coarsened(counts: Counts) -> tuple[Counts, tuple[str, ...]]:
    """The fit's cost grows with the cube of the periods, so a long series is regrouped."""
    if len(counts) <= MOST_PERIODS:
        return counts, ()
    # Each week goes to the month of its middle day.
    fine = counts
    if counts.period == "week":
        fine = replace(counts, period="day", start=counts.start + 3, observed=7 * counts.observed)
    periods = [p for p in ("month", "quarter", "year") if PER_YEAR[p] < counts.per_year]
    for period in periods:
        if len(coarse := as_counts(fine, period)) <= MOST_PERIODS or period == "year":
            return coarse, (
                f"The Gaussian process was fitted by {period}: by {counts.period} there are over "
                f"{MOST_PERIODS} periods.",
            )
    return counts, ()
