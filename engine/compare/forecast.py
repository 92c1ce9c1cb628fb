"""What every forecaster is given, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.arrays import FloatArray, Progress
from engine.datasets import Counts
from engine.draws import Interval

LEVELS = (np.arange(500) + 0.5) / 500


@dataclass(frozen=True, eq=False)
class Forecast:
    """Distributions for the periods after a history, as `quantiles` at `LEVELS`: (500, horizon).

    `fitted` is the model's value for each period of the history, NaN where it has none. `raw_lower`
    is a bound before it was cut at zero. `seeds` are a network's means by seed, (seeds, horizon).
    """

    quantiles: FloatArray
    interval: Interval
    fitted: FloatArray
    detail: str = ""
    raw_lower: FloatArray | None = None
    seeds: FloatArray | None = None

    @classmethod
    def of_draws(cls, draws: FloatArray, fitted: FloatArray, detail: str = "") -> "Forecast":
        quantiles = np.quantile(draws, LEVELS, axis=0, method="inverted_cdf")
        return cls(quantiles, Interval.about_mean(quantiles), fitted, detail)

    @classmethod
    def normal(
        cls, mean: FloatArray, spread: FloatArray, fitted: FloatArray, detail: str = ""
    ) -> "Forecast":
        if not np.isfinite(mean + spread).all():
            raise ArithmeticError("its forecast is not finite")
        raw = mean + spread * ndtri(np.r_[0.5, 0.025, 0.975, LEVELS])[:, None]
        return cls(raw[3:].clip(0), Interval(*raw[:3].clip(0)), fitted.clip(0), detail, raw[1])

    def crps(self, actual: FloatArray) -> FloatArray:
        """The continuous ranked probability score of each of the first periods."""
        miss = actual - self.quantiles[:, : len(actual)]
        return 2 * (miss * (LEVELS[:, None] - (miss < 0))).mean(axis=0)


@dataclass(frozen=True)
class Request:
    """`order` is an ARIMA order set by hand: (p, d, q), perhaps with a seasonal (P, D, Q)."""

    horizon: int
    seed: int
    order: tuple[int, ...] | None = None


Run = Callable[[Sequence[Counts], Request, Progress], list[Forecast]]


@dataclass(frozen=True)
class Forecaster:
    """`run` forecasts from each history, shortest first, using nothing from a longer one.

    It needs `fewest` periods, and `years` of them. `share` is its weight in the ensemble at first.
    """

    title: str
    run: Run
    fewest: int
    baseline: bool = False
    years: int = 0
    share: float = 1.0


def level_series(history: Counts) -> FloatArray:
    """A count for every period in a row: unfinished ones scaled up, missing ones interpolated."""
    return np.interp(
        np.arange(history.index[-1] + 1), history.index, history.count / history.observed
    )


def season_length(history: Counts) -> int:
    return round(history.per_year)
