"""Incidents whose times are instants or windows."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.errors import InputError

HOUR = np.timedelta64(1, "h")
DAY = np.timedelta64(1, "D")

EVERYWHERE, NO_AREA = "all", "(no area)"
LONGEST_DELAY_DAYS = 56
FEWEST_DELAYS = 30


@dataclass(frozen=True, eq=False)
class Incidents:
    """One entry an incident, in local wall-clock time, observed from `first_day` to `last_day`.

    `start`, `end` and `reported` are datetime64 arrays, and `end == start` is an exact time.
    `timed` is false where the start had no clock time. `details` may hold the columns area,
    offence, state, place, latitude and longitude. `reports_until` is the moment up to which
    the export holds reports; with `reported` it tells how incomplete the last days are.
    Where heaped times were treated as unknown, `as_written` holds the incidents without that.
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

    def __post_init__(self) -> None:
        if self.start.shape != self.end.shape or not (self.end >= self.start).all():
            raise InputError("Every incident needs a start, and an end that is not before it.")
        days = self.start.astype("datetime64[D]")
        if ((days < np.datetime64(self.first_day)) | (days > np.datetime64(self.last_day))).any():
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

    def daily_counts(self) -> IntArray:
        """How many incidents start on each day of the observation window."""
        index = (self.start - np.datetime64(self.first_day)) // DAY
        return np.bincount(index.astype(np.int64), minlength=self.days)

    def daily_exposure(self) -> FloatArray:
        """The share of each day's incidents expected in the export."""
        # A day that holds an incident was observed for an hour at least.
        return np.maximum(self.known_share().mean(axis=1), (self.daily_counts() > 0) / 24)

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
        )

    def settled(self) -> "Incidents":
        """Without the last days, if their fall is provisional."""
        if not (days := self.provisional_days()):
            return self
        last = self.last_day - timedelta(days)
        return replace(self.part(self.start < np.datetime64(last) + DAY), last_day=last)

    def provisional_days(self) -> int:
        """Up to 14 last days that show a fall, where no report date can explain or confirm it."""
        if self.reports_until is not None or self.days < 42:
            return 0
        daily = self.daily_counts()
        for days in (14, 7, 3):
            recent, usual = daily[-days:].sum(), daily[-42:-14].mean() * days
            if recent < 0.85 * usual and usual - recent > 3 * np.sqrt(usual * (1 + days / 28)):
                return days
        return 0

    def known_share(self) -> FloatArray:
        """The share of each hour's incidents expected in the export, shape (days, 24)."""
        delay, age = self.report_delays()
        delay = np.sort(delay[~np.isnan(delay)])
        if len(delay) < FEWEST_DELAYS:
            return np.ones(age.shape)
        return np.where(age > -0.5, np.searchsorted(delay, age, side="right") / len(delay), 0.0)

    def report_delays(self) -> tuple[FloatArray, FloatArray]:
        """In hours: each incident's wait for its report, and each hour's age at the export.

        A wait is NaN unless the incident is old enough to have shown any up to the horizon, so
        the export's cut-off does not shorten them. The ages have shape (days, 24).
        """
        if self.reported is None or self.reports_until is None:
            return np.full(len(self), np.nan), np.full((self.days, 24), np.inf)
        cutoff = np.datetime64(self.reports_until)
        first = np.datetime64(self.first_day)
        horizon = min(LONGEST_DELAY_DAYS * 24.0, (cutoff - first) / HOUR / 2)
        delay = (self.reported - self.start) / HOUR
        settled = ((cutoff - self.start) / HOUR >= horizon) & (delay <= horizon)
        age = (cutoff - first) / HOUR - np.arange(24 * self.days) - 0.5
        return np.where(settled, delay, np.nan), age.reshape(-1, 24)
