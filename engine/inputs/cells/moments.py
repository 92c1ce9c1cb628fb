"""A date column and its time column, joined into local wall-clock moments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.inputs.cells.clock import (
    DAY_SECONDS,
    HOUR_SECONDS,
    Clock,
    afternoons,
    read_clock,
    with_halves,
)
from engine.inputs.cells.dates import Dates
from engine.inputs.cells.spans import split_spans
from engine.inputs.cells.values import is_missing
from engine.inputs.cells.zones import is_shifted_midnight, steady_shift
from engine.inputs.files.table import Table

FEWEST_FOR_MONTHS, LONGEST_TIME = 20, len("11:59:59 PM")


@dataclass(frozen=True)
class Moments:
    """Days since 1970 and seconds after midnight, NaN where the file gives none.

    `ahead` is how far the moment is ahead of UTC (NaN if unknown); `utc` marks stamps written
    with a zero offset. Where `by_month`, each day is the first of a month and stands for all of
    it. `dummy_clock` says that the dates came with a time that is only midnight in another zone.
    """

    day: FloatArray
    seconds: FloatArray
    bare_hour: BoolArray
    bad_date: BoolArray
    bad_time: BoolArray
    ahead: FloatArray
    utc: BoolArray
    by_month: bool = False
    dummy_clock: bool = False

    @classmethod
    def none(cls, rows: int) -> "Moments":
        nothing, never = np.full(rows, np.nan), np.zeros(rows, bool)
        return cls(nothing, nothing, never, never, never, nothing, never)

    @cached_property
    def timed(self) -> BoolArray:
        return ~np.isnan(self.seconds)

    @cached_property
    def earliest(self) -> FloatArray:
        """Seconds since 1970 at which the stated month, day, hour or instant begins."""
        return self.day * DAY_SECONDS + np.where(self.timed, self.seconds, 0)

    @cached_property
    def precision(self) -> FloatArray:
        """How long the stated month, day, hour or instant lasts, in seconds."""
        if self.by_month:
            return (month_start(self.day, later=1) - self.day) * DAY_SECONDS
        return np.where(self.timed, self.bare_hour * HOUR_SECONDS, DAY_SECONDS)


def month_start(day: FloatArray, later: int = 0) -> FloatArray:
    """The first day of each day's month, or of a `later` month."""
    months = np.nan_to_num(day).astype(np.int64).astype("datetime64[D]").astype("datetime64[M]")
    first = (months + later).astype("datetime64[D]").astype(np.int64)
    return np.where(np.isnan(day), np.nan, first)


def date_cells(table: Table, headers: tuple[str, ...]) -> pa.Array:
    """One column of dates, from a column or from year, month and day columns."""
    if len(headers) not in (1, 3):
        raise InputError("A date is one column, or three: year, month and day, in that order.")
    return joined([table.columns[header] for header in headers], "-")


def joined(columns: Sequence[pa.Array], mark: str) -> pa.Array:
    first, *rest = columns
    if not rest:
        return first
    parts = [pc.replace_substring_regex(part, r"\.0+$", "") for part in (first, *rest)]
    whole = pc.binary_join_element_wise(*(pc.utf8_lpad(part, 2, "0") for part in parts), mark)
    return pc.if_else(is_missing(first), "", whole)


def read_times(columns: Sequence[pa.Array], last: bool = False) -> Clock:
    """From a time, or an hour and a minute. A window gives its first time, or its `last`."""
    cells = joined(columns, ":")
    if not last and not (clock := read_clock(cells)).bad.any():
        return clock
    cells = split_spans(cells, dated=False)[last]
    clock = read_clock(cells)
    if clock.bad.sum() > np.isfinite(clock.seconds).sum():
        return clock
    # Among good times, a remark such as "early in the morning" leaves its day standing.
    remark = pc.utf8_length(cells).to_numpy() > LONGEST_TIME
    return replace(clock, bad=clock.bad & ~remark)


def read_moments(
    columns: Mapping[str, pa.Array],
    dates: Dates,
    day_first: bool,
    time_headers: tuple[str, ...] = (),
    timezone: str | None = None,
    last: bool = False,
) -> Moments:
    """`time_headers` may end with a column of a.m. and p.m. `last` is as in `read_times`."""
    day = dates.days(day_first)
    bad_date = np.isnan(day) & ~dates.blank
    nothing, never = np.full(len(day), np.nan), np.zeros(len(day), bool)
    seconds, ahead = (dates.seconds, dates.offset) if dates.has_clock else (nothing, nothing)
    seconds = np.where(bad_date, np.nan, seconds)
    utc = ahead == 0
    converted = bool(timezone) and not np.isnan(ahead).all()
    if timezone and converted:
        day, seconds, ahead = _in_zone(day, seconds, ahead, timezone)
        dummy = len(day) >= FEWEST_FOR_MONTHS and not (seconds > 0).any()
    elif dummy := is_shifted_midnight(day, seconds, bool(utc.any())):
        day = day + (seconds > DAY_SECONDS / 2)
    if dummy:
        seconds, ahead, utc = nothing, nothing, never

    clock = Clock(seconds, never, never)
    parts = [columns[header] for header in time_headers]
    halves = afternoons(parts[-1]) if parts else None
    if parts := parts if halves is None else parts[:-1]:
        clock = read_times(parts, last)
        if halves is None and (shift := steady_shift(seconds, clock)) is not None:
            # The stamp is in UTC and the time column is local, so the local day may be another.
            days, local = np.divmod(seconds + shift, DAY_SECONDS)
            both = ~np.isnan(local)
            day = np.where(both, day + days, day)
            clock = Clock(np.where(both, local, clock.seconds), clock.bad, clock.bare_hour & ~both)
        ahead, utc = nothing, never
    if halves is not None:
        clock = with_halves(clock, halves)
    if dates.by_month or (np.isnan(clock.seconds).all() and _one_day_a_month(day)):
        return Moments(month_start(day), nothing, never, bad_date, never, nothing, never, True)
    return Moments(
        day, clock.seconds, clock.bare_hour, bad_date, clock.bad, ahead, utc, False, dummy
    )


def _in_zone(
    day: FloatArray, seconds: FloatArray, ahead: FloatArray, timezone: str
) -> tuple[FloatArray, FloatArray, FloatArray]:
    zoned = ~np.isnan(day + seconds + ahead)
    universal = (day * DAY_SECONDS + seconds - ahead)[zoned]
    stamps = pd.to_datetime(universal.astype(np.int64), unit="s", utc=True)
    local = stamps.tz_convert(timezone).tz_localize(None).as_unit("s").asi8
    ahead = ahead.copy()
    day[zoned], seconds[zoned] = np.divmod(local, DAY_SECONDS)
    ahead[zoned] = local - universal
    return day, seconds, ahead


def _one_day_a_month(day: FloatArray) -> bool:
    """Whether every date is its month's 1st, 15th or last: a month written as a date."""
    day = day[~np.isnan(day)]
    days = pd.unique(day)
    if len(day) < max(FEWEST_FOR_MONTHS, 2 * len(days)) or len(days) < 2:
        return False
    into = set(days - month_start(days))
    return into in ({0}, {14}) or set(month_start(days, later=1) - days) == {1}
