"""Counts by calendar period."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.datasets.cells import CountCells
from engine.datasets.fingerprint import ADDED_LATER
from engine.datasets.incidents import Incidents
from engine.datasets.panel import RegionPanel
from engine.datasets.periods import (
    MONTHS_IN,
    PER_YEAR,
    check_period,
    period_names,
    period_start,
    sensible_period,
    shifted,
)
from engine.errors import InputError

WHOLE = 0.98


@dataclass(frozen=True, eq=False)
class Population:
    """The number of people at risk on some days. Between them it grows evenly."""

    days: TimeArray
    people: FloatArray

    def at(self, days: TimeArray) -> FloatArray:
        """Outside the days given, the nearest figure holds."""
        known, wanted = (d.astype("datetime64[D]").astype(float) for d in (self.days, days))
        return np.exp(np.interp(wanted, known, np.log(self.people)))


@dataclass(frozen=True, eq=False)
class Counts:
    """One entry for each period that was observed, in order; a missing period has none.

    `start` is each period's first day. `observed` is the share of the period that the data
    cover, less the reports still to come. `provisional` marks periods whose fall may be only
    late reporting. With `by_day`, a longer month is expected to hold more. A table of rates has
    `rate` and `standard_error`, and its `count` may be NaN. A table with labels keeps its `cells`.
    """

    period: str
    start: TimeArray
    count: FloatArray
    observed: FloatArray
    provisional: BoolArray
    by_day: bool = False
    population: Population | None = None
    rate: FloatArray | None = None
    standard_error: FloatArray | None = None
    cells: CountCells | None = field(default=None, metadata=ADDED_LATER)

    @classmethod
    def of(cls, values: np.ndarray | list[float], first: str, period: str = "year") -> "Counts":
        """Whole periods in a row, from the day `first` (such as "2020-01-01")."""
        count = np.asarray(values, float)
        if not (count >= 0).all():
            raise InputError("Counts must be zero or more, with none missing.")
        start = shifted(
            np.array([first], "datetime64[D]"), check_period(period), np.arange(len(count))
        )
        return cls(period, start, count, np.ones(len(count)), np.zeros(len(count), bool))

    def __len__(self) -> int:
        return len(self.start)

    @property
    def names(self) -> list[str]:
        return period_names(self.start, self.period)

    @property
    def unfinished(self) -> BoolArray:
        return (self.observed < WHOLE) | self.provisional

    @property
    def per_year(self) -> float:
        return PER_YEAR[self.period]

    @property
    def index(self) -> IntArray:
        """How many periods after the first each one is."""
        days = (self.start - self.start[0]).astype(float)
        return np.round(days * self.per_year / 365.25).astype(np.int64)

    def starts(self, index: np.ndarray) -> TimeArray:
        """The first days of periods numbered like `index`, within the data or after them."""
        return shifted(self.start[:1], self.period, index)

    def middles(self, index: np.ndarray) -> TimeArray:
        return self.starts(index) + (self.starts(index + 1) - self.starts(index)) // 2

    def coming(self, periods: int) -> IntArray:
        """The index of the periods to forecast. An unfinished last period is the first of them."""
        return self.index[-1] + (not self.unfinished[-1]) + np.arange(periods)

    def size(self, index: np.ndarray) -> FloatArray:
        """What whole periods hold at one rate, beside a usual one: by length and population."""
        size = np.ones(len(index))
        if self.by_day:
            size *= (
                (self.starts(index + 1) - self.starts(index)).astype(float) * self.per_year / 365.25
            )
        if self.population:
            usual = self.population.at(self.middles(self.index)).mean()
            size *= self.population.at(self.middles(index)) / usual
        return size

    def part(self, rows: slice | BoolArray) -> "Counts":
        names = ("start", "count", "observed", "provisional", "rate", "standard_error")
        return replace(self, **{n: v[rows] for n in names if (v := getattr(self, n)) is not None})

    def require(self, periods: int, purpose: str) -> None:
        """Refuse a table of rates, or one that is too short."""
        if np.isnan(self.count).any():
            raise InputError(
                f"{purpose} needs counts, and this table has only rates. Add a count column, or "
                "use the joinpoint analysis."
            )
        if len(self) < periods:
            finer = "" if self.period in ("week", "day") else ", or count by a shorter period"
            raise InputError(
                f"{purpose} needs at least {periods} periods, and there are {len(self)} "
                f"(by {self.period}). Use a longer stretch of dates{finer}."
            )


def count_incidents(incidents: Incidents, period: str | None = None) -> Counts:
    """Count incidents by the period in which they start. A period with none counts zero."""
    if period in ("week", "day"):
        incidents.require_days(f"Counting by {period}")
    period = check_period(period or sensible_period(incidents.days, len(incidents)))
    if period == "week" and incidents.precision == "month":
        period = "month"
    calendar = np.datetime64(incidents.first_day) + np.arange(incidents.days)
    start, index = np.unique(period_start(calendar, period), return_inverse=True)
    length = (shifted(start, period, 1) - start).astype(float)
    recent = np.arange(incidents.days) >= incidents.days - incidents.provisional_days()
    observed = np.bincount(index, incidents.daily_exposure()) / length
    seen = observed > 0
    count = np.bincount(index, incidents.daily_counts()).astype(float)
    provisional = np.bincount(index, recent) > 0
    return Counts(period, start[seen], count[seen], observed[seen], provisional[seen], by_day=True)


def as_counts(
    data: Incidents | Counts | RegionPanel,
    period: str | None = None,
    population: Population | None = None,
) -> Counts:
    """Counts to fit, by `period` or a sensible one. Days whose fall is provisional are left out."""
    if isinstance(data, Incidents):
        counts = count_incidents(data.settled(), period)
    else:
        counts = _national(data) if isinstance(data, RegionPanel) else replace(data, cells=None)
        if counts.period == "day" and not period and counts.rate is None:
            period = sensible_period(int(counts.index[-1]) + 1, int(counts.count.sum()))
        if period and period != counts.period:
            counts = _merged(counts, check_period(period))
    return replace(counts, population=population) if population else counts


def _national(panel: RegionPanel) -> Counts:
    """Blank counts lower a year's exposure by their share of the population."""
    start = (panel.years - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    people = np.nan_to_num(panel.population).max(axis=1, keepdims=True) + 1
    observed = panel.observed * (people * np.isfinite(panel.count)).sum(axis=0) / people.sum()
    counts = Counts(
        "year", start, np.nansum(panel.count, axis=0), observed, np.zeros(len(start), bool)
    )
    return counts.part(observed > 0)


def _merged(counts: Counts, period: str) -> Counts:
    nests = counts.period == "day" or MONTHS_IN.get(counts.period, 99) < MONTHS_IN.get(period, 0)
    if not nests or counts.rate is not None:
        raise InputError(
            f"This table is by {counts.period}, and cannot be regrouped by {period}. "
            f"Choose {counts.period}, or leave the period out."
        )
    start, index = np.unique(period_start(counts.start, period), return_inverse=True)
    daily = counts.period == "day"
    parts = (
        (shifted(start, period, 1) - start).astype(float)
        if daily
        else counts.per_year / PER_YEAR[period]
    )
    count = np.bincount(index, counts.count)
    observed = np.bincount(index, counts.observed) / parts
    provisional = np.bincount(index, counts.provisional) > 0
    return Counts(
        period, start, count.astype(float), observed, provisional, daily, counts.population
    )
