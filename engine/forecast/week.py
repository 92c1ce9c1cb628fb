"""A forecast of the 168 hours after an origin."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, TimeArray
from engine.datasets.incidents import HOUR
from engine.draws import Interval
from engine.patrol.hours import HOURS, second_of_week
from engine.quantiles import negative_binomial


@dataclass(frozen=True, eq=False)
class Prediction:
    """What a model says of a history's series. `mean` is (series, 168), from the origin.

    A week's count has variance total + `extra` × total², for each series and for their sum.
    """

    mean: FloatArray
    extra: FloatArray
    total_extra: float


def count_interval(mean: FloatArray, extra: FloatArray | float) -> Interval:
    size = 1 / np.maximum(extra, 1e-9)
    return Interval(
        mean, *(negative_binomial(q, np.maximum(mean, 1e-9), size) for q in (0.025, 0.975))
    )


@dataclass(frozen=True, eq=False)
class WeekForecast:
    """Rows are the `names`, and last their sum. `mean` is incidents in each hour from `origin`.

    `recent` is each day's count before the origin, windows spread evenly, and `recent_known` the
    share of each day that is known. `usual` is the mean week over the history. `choice` says how
    `model` was chosen, if it was, and `holidays` which public holidays the week allows for.
    """

    TITLE = "Next week's forecast"
    VERSION = 2

    origin: TimeArray
    model: str
    names: tuple[str, ...]
    mean: FloatArray
    extra: FloatArray
    usual: FloatArray
    recent: FloatArray
    recent_known: FloatArray
    choice: str = ""
    holidays: str = ""

    @property
    def times(self) -> TimeArray:
        return self.origin[0] + np.arange(HOURS) * HOUR

    def hourly(self, row: int = -1) -> Interval:
        return count_interval(self.mean[row], self.extra[row])

    def daily(self, row: int = -1) -> Interval:
        """Each 24 hours from the origin."""
        return count_interval(self.mean[row].reshape(7, 24).sum(axis=1), self.extra[row])

    @property
    def weekly(self) -> Interval:
        return count_interval(self.mean.sum(axis=1), self.extra)

    def from_monday(self, row: int = -1) -> FloatArray:
        """The forecast by hour of the week, Monday 00:00 first."""
        return np.roll(self.mean[row], second_of_week(self.origin)[0] // 3600)
