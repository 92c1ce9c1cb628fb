"""Incidents whose times are instants or windows."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.datasets.fingerprint import ADDED_LATER
from engine.errors import InputError
from engine.observed import exposure, late
from engine.observed.faults import Account, Fault

HOUR = np.timedelta64(1, "h")
DAY = np.timedelta64(1, "D")

EVERYWHERE, NO_AREA = "all", "(no area)"


@dataclass(frozen=True, eq=False)
class Incidents:
    """One entry an incident, in local wall-clock time, observed from `first_day` to `last_day`.

    `start`, `end` and `reported` are datetime64 arrays, and `end == start` is an exact time.
    `timed` is false where the start had no clock time. `details` may hold the columns area,
    offence, state, place, latitude and longitude. `reports_until` is the moment up to which
    the export holds reports; with `reported` it tells how incomplete the last days are.
    Where heaped times were treated as unknown, `as_written` holds the incidents without that.
    `account` holds the faults of the file that they were read from.
    """

    start: TimeArray
    end: TimeArray
    first_day: date
    last_day: date
    timed: BoolArray | None = None
    reported: TimeArray | None = None
    reports_until: datetime | None = None
    details: pd.DataFrame = field(default_factory=pd.DataFrame)
    as_written: "Incidents | None" = None
    account: Account | None = field(default=None, metadata=ADDED_LATER)

    def __post_init__(self) -> None:
        if self.start.shape != self.end.shape or not (self.end >= self.start).all():
            raise InputError("Every incident needs a start, and an end that is not before it.")
        first, last = np.datetime64(self.first_day), np.datetime64(self.last_day)
        if len(self) and (self.start.min() < first or self.start.max() >= last + DAY):
            raise InputError("Every incident must start between first_day and last_day.")

    def __len__(self) -> int:
        return len(self.start)

    @property
    def days(self) -> int:
        """The length of the observation window."""
        return (self.last_day - self.first_day).days + 1

    @property
    def window_hours(self) -> FloatArray:
        """How long each incident's time window is; 0 for an exact time."""
        return (self.end - self.start) / HOUR

    @property
    def has_clock(self) -> BoolArray:
        """Which starts came with a time of day."""
        return np.ones(len(self), bool) if self.timed is None else self.timed

    @cached_property
    def has_day(self) -> BoolArray:
        """Which incidents have a known day. The window of any other is its whole month."""
        known = self.has_clock.copy()
        rows = np.flatnonzero(~known)
        known[rows] = True
        rows = rows[self.end[rows] - self.start[rows] >= 28 * DAY]
        month = self.start[rows].astype("datetime64[M]")
        known[rows] = (self.start[rows] != month) | (self.end[rows] != month + 1)
        return known

    @cached_property
    def precision(self) -> str:
        """How finely most starts are known: to the "minute", "hour", "day" or "month"."""
        if 2 * self.has_day.sum() < len(self):
            return "month"
        if 2 * self.has_clock.sum() < len(self):
            return "day"
        starts = self.start[self.has_clock]
        on_hours = (starts == starts.astype("datetime64[h]")).all()
        # A few remembered times can all be round by chance.
        spans = (self.end[self.has_clock] > starts).all()
        return "hour" if on_hours and len(starts) and (spans or len(starts) >= 20) else "minute"

    def require_days(self, analysis: str) -> None:
        """Refuse an analysis of days or hours where only months are known."""
        if self.precision == "month":
            raise InputError(
                f"{analysis} needs the day of each incident, and these are known only to the "
                "month. Monthly trends and maps still work. For days and hours, ask for an export "
                "with full dates."
            )

    def areas(self) -> tuple[tuple[str, ...], IntArray]:
        """The areas' names, and each incident's index among them. Blanks form one more area."""
        if "area" not in self.details:
            return (EVERYWHERE,), np.zeros(len(self), np.int64)
        area = self.details["area"].astype("category").cat
        names = tuple(map(str, area.categories))
        codes = area.codes.to_numpy().astype(np.int64)
        if (codes < 0).any():
            return (*names, NO_AREA), np.where(codes < 0, len(names), codes)
        return names, codes

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.account.faults if self.account else ()

    @cached_property
    def arrivals(self) -> late.Arrivals:
        return late.Arrivals.of(self)

    @cached_property
    def day_index(self) -> IntArray:
        """The day of the observation window on which each incident starts."""
        seconds = self.start.astype("datetime64[s]", copy=False).view(np.int64)
        return seconds // 86400 - np.datetime64(self.first_day).astype(np.int64)

    def daily_counts(self) -> IntArray:
        """How many incidents start on each day of the observation window."""
        return np.bincount(self.day_index, minlength=self.days)

    def daily_exposure(self) -> FloatArray:
        """The share of each day's incidents expected in the export; above 1 for bulk entries."""
        share = np.round(self.known_share() @ exposure.hour_weights(self), 12)
        # A day that holds an incident was observed for an hour at least.
        return np.maximum(share, (self.daily_counts() > 0) / 24)

    def part(self, rows: BoolArray) -> "Incidents":
        """Some of the incidents, observed for the same days."""
        return replace(
            self,
            start=self.start[rows],
            end=self.end[rows],
            timed=None if self.timed is None else self.timed[rows],
            reported=None if self.reported is None else self.reported[rows],
            details=self.details.loc[rows].reset_index(drop=True)
            if len(self.details)
            else self.details,
            as_written=None,
            account=self.account.part(rows) if self.account else None,
        )

    def settled(self) -> "Incidents":
        """Without the last days, if their fall is provisional."""
        if not (days := self.provisional_days()):
            return self
        last = self.last_day - timedelta(days)
        return replace(self.part(self.start < np.datetime64(last) + DAY), last_day=last)

    def provisional_days(self) -> int:
        """Up to 14 last days that show a fall, where no report date can explain or confirm it."""
        return late.provisional_days(self)

    def known_share(self) -> FloatArray:
        """The share of each hour's incidents expected in the export, shape (days, 24)."""
        return exposure.hourly_share(self, self.arrivals.share)
