"""Poisson or negative-binomial regression on time (Lei 2022, section 2.2)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, stdtr, stdtrit

from engine.arrays import FloatArray, Progress, silent
from engine.datasets import Counts
from engine.draws import Interval, draw_counts
from engine.trend.glm import fit_counts
from engine.trend.noise import EVIDENT, harmonics, measure_noise

FEWEST_PERIODS = 4
DRAWS = 4000
# With a handful of incidents, a weak prior on the whole span's change keeps the slope finite.
SPARSE, SPARSE_RIDGE = 10, 0.25


@dataclass(frozen=True, eq=False)
class Regression:
    """log(incidents per period) = `intercept` + `slope` × calendar year, by Poisson likelihood.

    Where the counts scatter more than that allows, `extra` is above zero, and `growth` (percent a
    year), `p_value` and all intervals come from the negative-binomial form, whose variance is mean
    + extra × mean². `mean` and `predicted` cover the data's periods and then the `coming` ones.
    `total_change` is in percent over the record; fits stored in format 1 lack it.
    """

    TITLE = "Regression on time"
    VERSION = 1

    intercept: float
    slope: float
    rss: float
    extra: float
    growth: Interval
    p_value: float
    mean: Interval
    predicted: Interval
    forecast: FloatArray
    total_change: Interval | None = None


def fit_regression(
    counts: Counts, horizon: int = 5, seed: int = 0, progress: Progress = silent
) -> Regression:
    """`forecast` holds draws of the `horizon` coming periods, shape (draws, horizon)."""
    counts.require(FEWEST_PERIODS, "A trend")
    index, known = np.r_[counts.index, counts.coming(horizon)], len(counts)
    span = counts.index[-1]
    waves = harmonics(counts.middles(index), len(measure_noise(counts).waves))
    design = np.c_[np.ones(len(index)), index / span - 0.5, waves]
    whole = counts.size(index)
    size = whole[:known] * counts.observed
    freedom = known - design.shape[1]
    sparse = (
        {"ridge": SPARSE_RIDGE}
        if counts.count.sum() < SPARSE or np.count_nonzero(counts.count) < 3
        else {}
    )
    # With no incident at all, Jeffreys' half an incident gives the rate an upper bound.
    count = counts.count if counts.count.any() else 0.5 * size / size.sum()
    poisson = fit = fit_counts(design[:known], count, size, **sparse)
    extra = 0.0
    if chdtrc(freedom, poisson.pearson) < EVIDENT:
        # Halving finds where the scatter left equals the freedom, sooner than scipy.optimize loads.
        low, high = -30.0, 6.0
        while high - low > 1e-3:
            extra = float(np.exp(middle := (low + high) / 2))
            left = fit_counts(design[:known], count, size, extra, **sparse).pearson
            low, high = (middle, high) if left > freedom else (low, middle)
        fit = fit_counts(design[:known], count, size, extra, **sparse)

    rng, freedom = np.random.default_rng(seed), freedom if extra else 10**6
    per_year = counts.per_year / span
    slope = fit.coefficients[1] * per_year
    error = np.sqrt(fit.covariance[1, 1]) * per_year
    reach, centre = stdtrit(freedom, 0.975), design @ fit.coefficients
    spread = np.sqrt(((design @ fit.covariance) * design).sum(axis=1))
    widened = np.sqrt(freedom / rng.chisquare(freedom, (DRAWS, 1)))
    # A gamma with this mean and relative spread, unlike a lognormal, keeps a sparse fit's mean.
    shape = 1 / (spread * widened) ** 2
    drawn = draw_counts(
        rng, whole * np.exp(centre) * rng.gamma(shape, 1 / shape), extra * widened**2
    )
    slopes = slope + np.array([0, -1, 1]) * reach * error
    first = counts.start[0].astype("datetime64[Y]")
    year = first.astype(int) + 1970 + (counts.start[0] - first).astype(int) / 365.25
    return Regression(
        intercept=float(
            poisson.coefficients[0] - poisson.coefficients[1] * (0.5 + year * per_year)
        ),
        slope=float(poisson.coefficients[1] * per_year),
        rss=float(((counts.count - poisson.mean) ** 2).sum()),
        extra=extra,
        growth=Interval(*100 * np.expm1(slopes.clip(max=50))),
        p_value=float(2 * stdtr(freedom, -abs(slope) / error)),
        mean=Interval(*(whole * np.exp(centre + side * reach * spread) for side in (0, -1, 1))),
        predicted=Interval.about_mean(drawn),
        forecast=drawn[:, known:],
        total_change=Interval(*100 * np.expm1((slopes / per_year).clip(max=50))),
    )
