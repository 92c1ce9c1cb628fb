"""Counts by calendar period."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.datasets.incidents import Incidents
from engine.datasets.periods import (
    PER_YEAR,
    check_period,
    period_names,
    period_start,
    sensible_period,
    shifted,
)


@dataclass(frozen=True, eq=False)
class Counts:
    """One entry for each period that was observed, in order; a missing period has none.

    `start` is each period's first day. `observed` is the share of the period that the data
    cover, less the reports still to come. `provisional` marks periods whose fall may be only
    late reporting.
    """

    period: str
    start: TimeArray
    count: FloatArray
    observed: FloatArray
    provisional: BoolArray

    def __len__(self) -> int:
        return len(self.start)

    @property
    def names(self) -> list[str]:
        return period_names(self.start, self.period)

    @property
    def unfinished(self) -> BoolArray:
        return (self.observed < 0.98) | self.provisional

    @property
    def per_year(self) -> float:
        return PER_YEAR[self.period]


def count_incidents(incidents: Incidents, period: str | None = None) -> Counts:
    """Count incidents by the period in which they start. A period with none counts zero."""
    period = check_period(period or sensible_period(incidents.days, len(incidents)))
    calendar = np.datetime64(incidents.first_day) + np.arange(incidents.days)
    start, index = np.unique(period_start(calendar, period), return_inverse=True)
    daily, known = incidents.daily_counts(), incidents.known_share().mean(axis=1)
    length = (shifted(start, period, 1) - start).astype(float)
    recent = np.arange(incidents.days) >= incidents.days - incidents.provisional_days()
    # A day that holds an incident was observed for an hour at least.
    known = np.maximum(known, (daily > 0) / 24)
    observed = np.bincount(index, known) / length
    seen = observed > 0
    count, provisional = np.bincount(index, daily).astype(float), np.bincount(index, recent) > 0
    return Counts(period, start[seen], count[seen], observed[seen], provisional[seen])
