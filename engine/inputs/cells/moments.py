"""A date column and its time column, joined into local wall-clock moments."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.inputs.cells.clock import DAY_SECONDS, HOUR_SECONDS, Clock, read_clock
from engine.inputs.cells.dates import Dates
from engine.inputs.cells.values import is_missing
from engine.inputs.files.table import Table


@dataclass(frozen=True)
class Moments:
    """Days since 1970 and seconds after midnight, NaN where the file gives none.

    `ahead` is how far the moment is ahead of UTC (NaN if unknown); `utc` marks stamps written
    with a zero offset.
    """

    day: FloatArray
    seconds: FloatArray
    bare_hour: BoolArray
    bad_date: BoolArray
    bad_time: BoolArray
    ahead: FloatArray
    utc: BoolArray

    @property
    def earliest(self) -> FloatArray:
        """Seconds since 1970 at which the stated day, hour or instant begins."""
        return self.day * DAY_SECONDS + np.nan_to_num(self.seconds)

    @property
    def precision(self) -> FloatArray:
        """How long the stated day, hour or instant lasts, in seconds."""
        return np.where(np.isnan(self.seconds), DAY_SECONDS, self.bare_hour * HOUR_SECONDS)


def date_cells(table: Table, headers: tuple[str, ...]) -> pa.Array:
    """One column of dates, from a column or from year, month and day columns."""
    if len(headers) not in (1, 3):
        raise InputError("A date is one column, or three: year, month and day, in that order.")
    return _joined(table, headers, "-")


def read_moments(
    table: Table, dates: Dates, day_first: bool, time_headers: tuple[str, ...], timezone: str | None
) -> Moments:
    day = dates.days(day_first)
    bad_date = np.isnan(day) & ~dates.blank
    nothing = np.full(len(day), np.nan)
    seconds, ahead = (dates.seconds, dates.offset) if dates.has_clock else (nothing, nothing)
    seconds = np.where(np.isnan(day), np.nan, seconds)
    utc = ahead == 0
    if timezone and (zoned := ~np.isnan(day + seconds + ahead)).any():
        universal = (day * DAY_SECONDS + seconds - ahead)[zoned]
        stamps = pd.to_datetime(universal.astype(np.int64), unit="s", utc=True)
        local = stamps.tz_convert(timezone).tz_localize(None).as_unit("s").asi8
        ahead = ahead.copy()
        day[zoned], seconds[zoned] = np.divmod(local, DAY_SECONDS)
        ahead[zoned] = local - universal

    never = np.zeros(len(day), bool)
    clock = Clock(seconds, never, never)
    if time_headers:
        clock = read_clock(_joined(table, time_headers, ":"))
        ahead = nothing
        utc = never
    return Moments(day, clock.seconds, clock.bare_hour, bad_date, clock.bad, ahead, utc)


def _joined(table: Table, headers: tuple[str, ...], mark: str) -> pa.Array:
    first, *rest = (table.columns[header] for header in headers)
    if not rest:
        return first
    parts = [pc.replace_substring_regex(part, r"\.0+$", "") for part in (first, *rest)]
    joined = pc.binary_join_element_wise(*(pc.utf8_lpad(part, 2, "0") for part in parts), mark)
    return pc.if_else(is_missing(first), "", joined)
