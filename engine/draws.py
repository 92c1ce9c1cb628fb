"""Summaries of random draws."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Interval:
    """A best estimate with its 95% interval; each a number, or an array of them."""

    value: FloatArray
    lower: FloatArray
    upper: FloatArray

    @classmethod
    def about_mean(cls, draws: FloatArray) -> "Interval":
        """From draws along the first axis. Bounds are values that were drawn."""
        lower, upper = np.quantile(draws, (0.025, 0.975), axis=0, method="inverted_cdf")
        return cls(draws.mean(axis=0), lower, upper)

    @classmethod
    def about_median(cls, draws: FloatArray) -> "Interval":
        return cls(*np.quantile(draws, (0.5, 0.025, 0.975), axis=0, method="inverted_cdf"))


@dataclass(frozen=True)
class Diagnostics:
    """How well a posterior was explored. Only chains have `r_hat` and `divergences`.

    `notice` says why the back end is not the one expected.
    """

    backend: str
    effective_draws: float
    r_hat: float | None = None
    divergences: int = 0
    notice: str = ""

    @property
    def poor(self) -> bool:
        return self.effective_draws < 100 or (self.r_hat or 1) > 1.05 or self.divergences > 20


def draw_counts(
    rng: np.random.Generator, mean: FloatArray, extra: FloatArray | float = 0.0
) -> FloatArray:
    """Counts with variance mean + extra × mean²: Poisson, or negative binomial."""
    extra = np.maximum(extra, 1e-12)
    return rng.poisson(np.minimum(mean * rng.gamma(1 / extra, extra, np.shape(mean)), 1e15)).astype(
        float
    )


def resample(rng: np.random.Generator, log_weights: FloatArray, draws: int) -> np.ndarray:
    """Indices in proportion to their weights, by systematic resampling, in random order."""
    total = np.cumsum(np.exp(log_weights - log_weights.max()))
    return rng.permutation(
        np.searchsorted(total, (np.arange(draws) + rng.random()) / draws * total[-1])
    )
