"""Discrete Pareto, Weibull and log-normal tails above a threshold, each with its posterior."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, log_ndtr, logsumexp, ndtri_exp, softmax

from engine.arrays import FloatArray
from engine.draws import resample

DRAWS = 4000
CHECKED = 5
# Every family is written in z, the log of a size over the tail's lower edge. Its two parameters are
# the median of z, which the data fix well, and a shape, which they hardly do.
MEDIANS = np.geomspace(0.01, 12, 260)
LogSurvival = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]


def _pareto(z: FloatArray, median: FloatArray, shape: FloatArray) -> FloatArray:
    return -np.log(2) * z / median


def _weibull(z: FloatArray, median: FloatArray, shape: FloatArray) -> FloatArray:
    return -np.log(2) * np.expm1(np.minimum(shape * z, 300)) / np.expm1(shape * median)


# The tail's edge in standard deviations above the log-normal's centre, by the median beyond it.
_EDGES = np.sinh(np.linspace(9, -6, 3000))
_BEYOND = -ndtri_exp(log_ndtr(-_EDGES) - np.log(2)) - _EDGES


def _log_normal(z: FloatArray, median: FloatArray, shape: FloatArray) -> FloatArray:
    edge = np.interp(median / shape, _BEYOND, _EDGES)
    return log_ndtr(-edge - z / shape) - log_ndtr(-edge)


# The prior is even over these grids: log-uniform in the median and in the shape.
FAMILIES: dict[str, tuple[LogSurvival, FloatArray]] = {
    "log-normal": (_log_normal, np.geomspace(0.15, 4, 28)),
    "Weibull": (_weibull, np.geomspace(0.1, 4, 28)),
    "Pareto": (_pareto, np.ones(1)),
}


@dataclass(frozen=True, eq=False)
class Tail:
    """One family's posterior, as draws of `median` and `shape`.

    `held_out` is the mean log score of each size under the fit to all the others. `error` is the
    standard error of its gap to the best family's.
    """

    name: str
    weight: float
    held_out: float
    error: float
    median: FloatArray
    shape: FloatArray


@dataclass(frozen=True, eq=False)
class Tails:
    """Sizes of `start` and more, in multiples of `step`. `owner` gives each draw to one model."""

    start: float
    step: float
    count: int
    models: tuple[Tail, ...]
    owner: np.ndarray

    def survival(self, sizes: FloatArray, model: Tail | None = None) -> FloatArray:
        """The chance that a size in the tail is this or more, shape (draws, sizes)."""
        whole = np.ceil(np.maximum(sizes, self.start) / self.step - 1e-9) * self.step
        z = _log_size(whole, self.start, self.step)
        chances = np.empty((DRAWS, len(z)))
        for index, each in enumerate([model] if model else self.models):
            rows = slice(None) if model else self.owner == index
            drawn = each.median[rows, None], each.shape[rows, None]
            chances[rows] = np.exp(FAMILIES[each.name][0](z, *drawn))
        return chances

    def chance_of_largest(self, sizes: FloatArray) -> float:
        """The least, over the largest few sizes, of the chance that as many reach that size."""
        largest = np.sort(sizes)[::-1][:CHECKED]
        as_many = bdtrc(np.arange(CHECKED), self.count, self.survival(largest)).mean(axis=0)
        return float(as_many.min())


def _log_size(sizes: FloatArray, start: float, step: float) -> FloatArray:
    """A recorded size stands for everything that rounds to it."""
    return np.log((sizes - step / 2) / (start - step / 2))


def fit_tails(sizes: FloatArray, start: float, step: float, rng: np.random.Generator) -> Tails:
    """Sum each posterior over a grid, and weigh the families by leave-one-out score.

    The weights are pseudo-BMA+ (Yao, Vehtari, Simpson and Gelman 2018), which keeps a family in
    play for as long as the scores' noise could favour it.
    """
    values, times = np.unique(sizes[sizes >= start], return_counts=True)
    lower, upper = _log_size(values, start, step), _log_size(values + step, start, step)
    scores, draws = [], []
    for log_survival, shapes in FAMILIES.values():
        median, shape = (part.reshape(-1, 1) for part in np.meshgrid(MEDIANS, shapes))
        above = log_survival(lower, median, shape)
        drop = np.minimum(log_survival(upper, median, shape) - above, -1e-300)
        each = np.maximum(above + np.log(-np.expm1(drop)), -1e6)
        total = each @ times.astype(float)
        scores.append(logsumexp(total) - logsumexp(total[:, None] - each, axis=0))
        chosen = resample(rng, total, DRAWS)
        # A point of the grid stands for its cell.
        within = (MEDIANS[1] / MEDIANS[0]) ** rng.uniform(-0.5, 0.5, DRAWS)
        draws.append((median[chosen, 0] * within, shape[chosen, 0]))
    score, count = np.array(scores), int(times.sum())
    weights = softmax(count * rng.dirichlet(times, 1000) @ score.T, axis=1).mean(axis=0)
    mean = score @ times / count
    gaps = score - score[mean.argmax()] - (mean - mean.max())[:, None]
    errors = np.sqrt(gaps**2 @ times) / count
    models = tuple(
        Tail(name, float(weights[i]), float(mean[i]), float(errors[i]), *draws[i])
        for i, name in enumerate(FAMILIES)
    )
    return Tails(start, step, count, models, resample(rng, np.log(weights + 1e-300), DRAWS))
