"""The whole file's faults, found before any filter, so that they hold under every one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.observed import calendar
from engine.observed.calendar import Series
from engine.observed.columns import Column
from engine.observed.delays import MOST_DELAYS, arrived_share, delays_at, thinned
from engine.observed.faults import Fault, day_of, spoken, spoken_span
from engine.observed.late import PROVISIONAL_DAYS, USUAL_DAYS, falling_days, provisional_fault
from engine.observed.names import find_name_faults
from engine.observed.row_limit import find_cut

Labelled = Mapping[str, tuple[str, pd.Categorical]]
"""For each header: its role, area or offence, and every row's name in it."""

MOSTLY_TIMED, BUSY_A_DAY = 0.8, 6


@dataclass(frozen=True, eq=False)
class Survey:
    """Every row of a file, in its order. Times are hours since 1970, and NaN where there is none.

    Only rows that are `real` stand for incidents. The file covers the days `first` to `last`, and
    holds the reports made by `cutoff`.
    """

    start: FloatArray
    timed: BoolArray
    real: BoolArray
    first: int
    last: int
    reported: FloatArray | None = None
    cutoff: float | None = None
    monthly: bool = False

    @cached_property
    def hour(self) -> IntArray:
        """Hours from the first midnight. Rows that are not used get the hour after the last."""
        hours, since = 24 * (self.last + 1 - self.first), self.start - 24 * self.first
        return np.where(self.real & (since >= 0) & (since < hours), since, hours).astype(np.int64)

    @cached_property
    def used(self) -> BoolArray:
        return self.hour < 24 * (self.last + 1 - self.first)

    @cached_property
    def hourly(self) -> FloatArray:
        counts = np.bincount(self.hour, minlength=24 * (self.last + 1 - self.first) + 1)
        return counts[:-1].reshape(-1, 24).astype(float)

    @cached_property
    def series(self) -> Series:
        edges, counts = np.arange(self.first, self.last + 2), self.hourly.sum(axis=1)
        if self.monthly:
            months = edges[:-1].astype("datetime64[D]").astype("datetime64[M]")
            firsts = np.unique(months, return_index=True)[1]
            counts = np.add.reduceat(counts, firsts)
            return Series(np.r_[edges[firsts], edges[-1]], counts, np.ones(len(counts)))
        if self.reported is None or self.cutoff is None:
            return Series(edges, counts, np.ones(len(counts)))
        rows, zero = np.flatnonzero(self.used), 24 * self.first
        rows = thinned(rows, MOST_DELAYS)
        delays = delays_at(self.start[rows] - zero, self.reported[rows] - zero, self.cutoff - zero)
        shape = self.hourly.sum(axis=0) + 0.2
        known = arrived_share(delays, self.hourly.size).reshape(-1, 24) @ shape / shape.sum()
        return Series(edges, counts, known)

    @cached_property
    def period(self) -> IntArray:
        """Each row's place in `series`, or one past its end."""
        days = np.arange(self.first, self.last + 2)
        of_day = np.searchsorted(self.series.edges, days, side="right") - 1
        return np.repeat(of_day, 24)[self.hour] if self.monthly else self.hour // 24

    @cached_property
    def calendar_faults(self) -> list[Fault]:
        series = self.series
        faults = calendar.find_gaps(series)
        if self.monthly:
            return faults
        faults += calendar.find_bulk(series, faults)
        busy = series.counts.mean() >= BUSY_A_DAY and np.count_nonzero(series.counts) >= 7
        if busy and self.timed[self.used].mean() > MOSTLY_TIMED:
            # The clock tells which part of a thin day is missing, where the count cannot.
            thin = [fault for fault in faults if fault.kind == "part-day"]
            faults = [fault for fault in faults if fault not in thin]
            silent = calendar.find_silent_hours(series, self.hourly, faults)
            faults += silent + [
                day for day in thin if not any(s.overlaps(day.first, day.last) for s in silent)
            ]
        faults += calendar.find_thin_ends(series, faults)
        if self.cutoff is not None:
            # The delays of reports already account for the end of the last day.
            faults = [f for f in faults if f.kind != "part-day" or f.last < day_of(self.last)]
            return faults + self._taken_midday(self.cutoff)
        clear = series.clear_of(faults)
        long_enough = len(clear) >= PROVISIONAL_DAYS + USUAL_DAYS
        if long_enough and (days := falling_days(series.counts * (clear > 0), clear)):
            faults.append(provisional_fault(day_of(self.last), days))
        return faults

    def faults(self, columns: Labelled) -> list[Fault]:
        """Those of the calendar, of each column, and of a cut, in order of date."""
        faults = self.calendar_faults + [
            fault for header, each in columns.items() for fault in self.name_faults(header, *each)
        ]
        period = (self.first, self.last)
        if cut := find_cut(len(self.start), np.floor(self.start / 24), period, dict(columns)):
            faults = [f for f in faults if not (cut.shortfalls and _same_name(f, cut))] + [cut]
        return sorted(_joined_gaps(faults), key=lambda fault: fault.first)

    def name_faults(self, header: str, role: str, labels: pd.Categorical) -> list[Fault]:
        time = self.series.clear_of(self.calendar_faults)
        return find_name_faults(Column.of(header, role, labels, self.period, self.series, time))

    def follows_the_calendar(self, labels: pd.Categorical) -> bool:
        time = self.series.exposure
        return Column.of("", "area", labels, self.period, self.series, time).follows_the_calendar

    def _taken_midday(self, cutoff: float) -> list[Fault]:
        counts = self.series.counts[-29:-1]
        rest = counts.sum() / max(len(counts), 1) * (self.last + 1 - cutoff / 24)
        if not self.last <= cutoff / 24 < self.last + 0.75 or rest < calendar.EDGE_SILENCE:
            return []
        day = day_of(self.last)
        found = f"The export was taken during {spoken(day)}, its last day."
        return [Fault("part-day", day, day, found, "It counts as only part of a day.")]


def _same_name(one: Fault, other: Fault) -> bool:
    return (one.column, one.area, one.offence) == (other.column, other.area, other.offence)


def _joined_gaps(faults: list[Fault]) -> list[Fault]:
    """The silent hours on either side of a gap belong to it, and are not told again."""
    for gap in [f for f in faults if f.kind == "gap" and f.column is None]:
        edges = {t for short in gap.shortfalls for t in (short.opens, short.closes)}
        beside = [
            f
            for f in faults
            if f.kind == "part-day"
            and any(s.share == 0 and {s.opens, s.closes} & edges for s in f.shortfalls)
        ]
        if beside:
            days = " and ".join(spoken_span(f.first, f.last) for f in beside)
            whole = replace(
                gap,
                found=f"{gap.found} Some hours {days} are missing too.",
                shortfalls=sum((f.shortfalls for f in beside), gap.shortfalls),
            )
            faults = [whole if f is gap else f for f in faults if f not in beside]
    return faults
