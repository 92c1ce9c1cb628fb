"""The Gaussian process's posterior, by importance sampling around Laplace approximations.

The model is Sanders and Lei's. `shape` holds its four positive parameters, in the order of
`SHAPE_NAMES`: η², σ², 1/ρ and 1/φ in the paper. The line's two coefficients are integrated out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dtrtri, dtrtrs
from scipy.special import gammaln, logsumexp, softmax

from engine.arrays import FloatArray
from engine.draws import Diagnostics, resample

SHAPE_NAMES = ("amplitude_sq", "jitter_sq", "timescale", "extra")
TIMESCALE_PRIORS = {"strong": (4.0, 1.0), "weak": (1.0, 0.01)}
CAUCHY_SCALES = np.array([1.0, 1.0, 5.0])
LINE_SPREAD = np.array([2.0, 0.2])
FLOOR = np.array([0.0, 0.0, 1.0, 0.0])
TAILS, PILOTS, PILOT_DRAWS, PATHS = 5, 4, 120, 8
MOST_ROUNDS, ENOUGH = 5, 200
# A pilot's draws, a round's, and enough effective ones, where only a forecast is wanted.
QUICK = 60, 240, 80
SPARSE, BATCH_CELLS = 15, 200_000


@dataclass(frozen=True, eq=False)
class Series:
    """Counts with mean exp(`log_size` + the process at `time`). `prior` is for the timescale."""

    time: FloatArray
    count: FloatArray
    log_size: FloatArray
    prior: tuple[float, float]

    @property
    def line(self) -> FloatArray:
        return np.c_[np.ones(len(self.time)), self.time]


def covariance(shape: FloatArray, time: FloatArray) -> FloatArray:
    """The departures' covariance, for `shape` (..., 4)."""
    amplitude, jitter, timescale = (shape[..., i, None] for i in range(3))
    # Periods are evenly spaced, so there are few distinct gaps.
    gaps, which = np.unique(np.abs(time - time[:, None]).round(11), return_inverse=True)
    by_gap = amplitude * np.exp(-np.minimum((gaps / timescale) ** 2, 50))
    by_gap[..., :1] += jitter + 1e-9
    return by_gap.take(which.reshape(len(time), -1), axis=-1)


def draw_prior(prior: tuple[float, float], rng: np.random.Generator, draws: int) -> FloatArray:
    timescale = rng.gamma(prior[0], 1 / prior[1], 2 * draws + 50)
    others = np.abs(rng.standard_cauchy((draws, 3))) * CAUCHY_SCALES
    return np.insert(others, 2, timescale[timescale > 1][:draws], axis=1)


def sample_latent(
    series: Series, rng: np.random.Generator, draws: int, quick: bool = False
) -> tuple[FloatArray, FloatArray, Diagnostics]:
    """Draws of the shape (draws, 4) and of the log rate (draws, periods)."""
    scatter = np.log(np.var(np.diff(np.log(series.count + 1) - series.log_size)) / 8 + 1e-4)
    centre = np.array([scatter + 1, scatter, 1.5, scatter])
    spread = 2.5 * np.eye(4)
    pilot, shapes, enough = PILOT_DRAWS, int(np.clip(60_000 / len(series.time), 500, 1500)), ENOUGH
    if quick:
        pilot, shapes, enough = QUICK
    pooled = []
    for stage in range(PILOTS + MOST_ROUNDS):
        size = pilot if stage < PILOTS else shapes
        white = rng.standard_normal((size, 4)) / np.sqrt(rng.chisquare(TAILS, (size, 1)) / TAILS)
        logs = centre + white @ np.linalg.cholesky(spread).T
        shape = np.exp(logs.clip(-25, 9)) + FLOOR
        log_prior = (
            logs.sum(axis=1) - np.log1p((shape[:, [0, 1, 3]] / CAUCHY_SCALES) ** 2).sum(axis=1)
            + (series.prior[0] - 1) * np.log(shape[:, 2]) - series.prior[1] * shape[:, 2]
            - 1e3 * (logs.max(axis=1) > 9)
        )  # fmt: skip
        parts = [
            _paths(series, part, rng)
            for part in np.array_split(shape, -(-size * len(series.time) ** 2 // BATCH_CELLS))
        ]
        paths, log_weight = (np.concatenate(each) for each in zip(*parts, strict=True))
        log_weight += (log_prior + (TAILS + 4) / 2 * np.log1p((white**2).sum(axis=1) / TAILS))[
            :, None
        ]
        by_shape = logsumexp(log_weight, axis=1)
        if stage >= PILOTS:
            # Each round counts by its own effective size, so one lucky draw cannot take over.
            effective = 1 / (softmax(by_shape) ** 2).sum()
            pooled.append((shape, paths, log_weight - logsumexp(by_shape) + np.log(effective)))
            if (total := sum(np.exp(weights).sum() for *_, weights in pooled)) > enough:
                break
        # Flattened weights keep a pilot from collapsing on a few draws.
        weight = next(
            w
            for heat in (1, 2, 4, 10, 1e9)
            if ((w := softmax(by_shape / heat)) ** 2).sum() < 1 / 15
        )
        centre = weight @ logs
        spread = 0.8 * np.cov(logs.T, aweights=weight) + 0.3 * spread
    shape, paths, log_weight = (np.concatenate(each) for each in zip(*pooled, strict=True))
    row, path = np.divmod(resample(rng, log_weight.ravel(), draws), PATHS)
    return (
        shape[row],
        paths[row, path],
        Diagnostics("native", float(total)),
    )


def _paths(
    series: Series, shape: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """For each shape, log rates drawn near their mode, and their log importance weights."""
    count = series.count
    size = 1 / np.maximum(shape[:, 3:], 1e-8)
    periods = len(series.count)
    prior = covariance(shape, series.time) + (series.line * LINE_SPREAD**2) @ series.line.T
    prior_root = _inverse_root(prior)
    prior_precision = prior_root.transpose(0, 2, 1) @ prior_root
    identity = np.eye(periods)
    mode = np.tile(
        np.log((count + 0.3 * count.mean() + 0.1) / 1.3) - series.log_size, (len(shape), 1)
    )
    for _ in range(40):
        mean = np.exp(mode + series.log_size)
        share = mean / (mean + size)
        curvature = (count + size) * share * (1 - share)
        precision = prior_precision + curvature[..., None] * identity
        gradient = count - (count + size) * share - (prior_precision @ mode[..., None])[..., 0]
        step = np.linalg.solve(precision, gradient[..., None])[..., 0]
        mode += step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
        if (step * gradient).sum(axis=1).max() < 0.3:
            break
    root = _inverse_root(precision)
    # Counts skew the posterior; the third derivative moves the centre from its mode to its mean.
    skew = -0.5 * curvature * (1 - 2 * share) * (root**2).sum(axis=1)
    centre = mode + (root.transpose(0, 2, 1) @ (root @ skew[..., None]))[..., 0].clip(-1, 1)
    white = rng.standard_normal((len(shape), PATHS, periods))
    paths = centre[:, None] + white @ root
    # A handful of incidents leaves a one-sided posterior, so half the paths come from the prior.
    if sparse := count.sum() < SPARSE:
        paths[:, ::2] = white[:, ::2] @ np.linalg.cholesky(prior).transpose(0, 2, 1)
        white = (paths - centre[:, None]) @ np.linalg.cholesky(precision)
    log_mean = paths + series.log_size
    likelihood = count * log_mean - (count + size[:, None]) * np.log1p(
        np.exp(log_mean.clip(max=200)) / size[:, None]
    )
    constant = (gammaln(count + size) - gammaln(size) - count * np.log(size)).sum(axis=1)
    volume = np.log(np.diagonal(prior_root * root, axis1=1, axis2=2)).sum(axis=1)
    squares = white**2 - (paths @ prior_root.transpose(0, 2, 1)) ** 2
    prior_over_proposal = squares.sum(axis=2) / 2 + volume[:, None]
    if sparse:
        prior_over_proposal = -np.logaddexp(0, -prior_over_proposal)
    return paths, likelihood.sum(axis=2) + constant[:, None] + prior_over_proposal


def _inverse_root(matrices: FloatArray) -> FloatArray:
    """The inverse of each lower Cholesky factor."""
    return np.array([dtrtri(root, lower=1)[0] for root in np.linalg.cholesky(matrices)])


def complete_draws(
    series: Series,
    shape: FloatArray,
    log_rate: FloatArray,
    others: FloatArray,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Given each draw, draw the line (draws, 2) and the log rate at `others` (draws, others)."""
    known, time = len(series.time), np.r_[series.time, others]
    loading = np.c_[np.ones(len(time)), time] * LINE_SPREAD
    drawn = np.empty((len(shape), len(others) + 2))
    distinct, which = np.unique(shape, axis=0, return_inverse=True)
    order = np.argsort(which, kind="stable")
    groups = iter(np.split(order, np.bincount(which).cumsum()[:-1]))
    lined = np.r_[loading, np.eye(2)] @ np.r_[loading, np.eye(2)].T
    for part in np.array_split(distinct, -(-len(distinct) * len(time) ** 2 // BATCH_CELLS)):
        joint = np.tile(lined, (len(part), 1, 1))
        joint[:, :-2, :-2] += covariance(part, time)
        for root, rows in zip(np.linalg.cholesky(joint), groups, strict=False):
            white = dtrtrs(root[:known, :known], log_rate[rows].T, lower=1)[0].T
            fresh = rng.standard_normal((len(rows), drawn.shape[1]))
            drawn[rows] = white @ root[known:, :known].T + fresh @ root[known:, known:].T
    return drawn[:, -2:] * LINE_SPREAD, drawn[:, :-2]
