"""How many incidents are coming, by the course of the rate that Trend finds."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, Progress
from engine.datasets import Incidents, as_counts
from engine.severity.tails import DRAWS
from engine.trend.course import CourseSettings, fit_course
from engine.trend.timeline import FEWEST_PERIODS

LEAST_A_YEAR_FOR_MONTHS = 60


@dataclass(frozen=True, eq=False)
class Rate:
    """`totals` (draws, marks) are the incidents expected within `marks` years of the data's end.

    Past the last mark the rate stays at `final` a year. `trended` is false for a steady rate.
    """

    marks: FloatArray
    totals: FloatArray
    final: FloatArray
    trended: bool

    def expected(self, years: float) -> FloatArray:
        if years >= self.marks[-1]:
            return self.totals[:, -1] + (years - self.marks[-1]) * self.final
        after = int(np.searchsorted(self.marks, years, side="right"))
        part = (years - self.marks[after - 1]) / (self.marks[after] - self.marks[after - 1])
        return (1 - part) * self.totals[:, after - 1] + part * self.totals[:, after]

    @property
    def now(self) -> FloatArray:
        """Incidents in the coming year."""
        return self.expected(1)


def coming_rate(incidents: Incidents, seed: int, progress: Progress) -> Rate:
    """A trend is followed for half as long as the record runs, and the rate is then held."""
    rng = np.random.default_rng(seed)
    years = incidents.days / 365.25
    sparse = len(incidents) / years < LEAST_A_YEAR_FOR_MONTHS
    counts = as_counts(incidents, "year" if years >= (8 if sparse else 25) else "month")
    if len(counts) < FEWEST_PERIODS:
        steady = rng.gamma(counts.count.sum() + 0.5, counts.per_year / counts.observed.sum(), DRAWS)
        return Rate(np.zeros(1), np.zeros((DRAWS, 1)), steady, False)
    per_year = round(counts.per_year)
    settings = CourseSettings(horizon=len(counts) // 2 + 1)
    expected = fit_course(counts, settings, seed, progress).expected
    expected = expected[rng.integers(len(expected), size=DRAWS)]
    ends = counts.starts(counts.coming(expected.shape[1]) + 1)
    marks = (ends - np.datetime64(incidents.last_day)).astype(float) - 1
    if counts.unfinished[-1]:
        # The first figure is for all that the data lack of that period, some of which is past.
        length = (ends[0] - counts.start[-1]).astype(float)
        lacking = max(1 - counts.observed[-1], 1e-9) * length
        expected[:, 0] *= np.clip(marks[0] / lacking, 0, 1)
    ahead = marks > 0
    totals = np.cumsum(expected[:, ahead], axis=1)
    # A whole year of periods, where there is one, so that the rate held is no season's.
    final = expected[:, 1:][:, -per_year:].mean(axis=1) * per_year
    return Rate(
        np.r_[0, marks[ahead] / 365.25], np.column_stack([np.zeros(DRAWS), totals]), final, True
    )
