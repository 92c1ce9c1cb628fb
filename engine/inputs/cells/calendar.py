"""A column that names periods: 2024, 2024-Q1, Jan 2024, 2024-W05, or evenly spaced dates."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import FloatArray, TimeArray
from engine.datasets.periods import period_start
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import read_dates
from engine.inputs.cells.moments import date_cells
from engine.inputs.cells.period_names import parse_period
from engine.inputs.cells.values import distinct, is_missing
from engine.inputs.files.table import Table


@dataclass(frozen=True)
class Calendar:
    """Each row's period by its first day, NaT where unreadable. Uneven dates are by "day"."""

    period: str
    start: TimeArray


def named_periods(column: pa.Array) -> Calendar | None:
    """The periods, if most filled cells name one kind of period outright."""
    spellings, index = distinct(column)
    if len(spellings) > 20_000:
        return None
    kinds, days = map(np.array, zip(*(parse_period(text) for text in spellings), strict=True))
    filled = ~is_missing(column)
    for period in ("year", "quarter", "month", "week"):
        rows = (kinds == period)[index]
        if rows.sum() > 0.6 * filled.sum():
            return Calendar(period, _days(np.where(rows, days[index], np.nan)))
    return None


def read_calendar(table: Table, headers: tuple[str, ...], day_first: bool | None) -> Calendar:
    """From one column, or from a year column with a month, quarter or week column."""
    if len(headers) == 2:
        year, part = (pc.replace_substring_regex(table.columns[h], r"\.0+$", "") for h in headers)
        mark = {"q": "-Q", "w": "-W"}.get(headers[1][0].lower(), "-")
        cells = pc.binary_join_element_wise(year, pc.utf8_ltrim(part, "QqWw"), mark)
    else:
        cells = date_cells(table, headers)
    if named := named_periods(cells):
        return named
    dates = read_dates(cells)
    ends = bool(re.search(r"(?i)(?<!cal)end", headers[0]))
    if day_first is None:
        # Of 1/2/2020, 1/3/2020, ... 1/1/2021, only one order gives an even calendar.
        both = [_spaced(dates.days(order), ends) for order in (False, True)]
        even = [c for c in both if c.period != "day" and np.isnat(c.start).mean() < 0.2]
        if len(even) == 1 and len(set(dates.year[dates.year > 0])) > 1:
            return even[0]
    return _spaced(dates.days(is_day_first(table, {headers[0]: dates}, (), day_first)), ends)


def _spaced(days: FloatArray, ends: bool) -> Calendar:
    start = _days(days)
    known = np.unique(start[~np.isnat(start)])
    if len(known) < 2:
        return Calendar("day", start)
    months = known.astype("datetime64[M]")
    same_day = len(set((known - months).tolist())) == 1
    month_ends = ((known + 1).astype("datetime64[M]") > months).all()
    if same_day or month_ends:
        step = np.gcd.reduce(np.diff(months).astype(np.int64))
        period, length = (
            ("year", 12) if step % 12 == 0 else ("quarter", 3) if step % 3 == 0 else ("month", 1)
        )
        if same_day and known[0] == months[0] and period != "quarter":
            return Calendar(period, start)
        if month_ends:
            return Calendar(
                period, (start.astype("datetime64[M]") - (length - 1)).astype("datetime64[D]")
            )
        return Calendar(period, np.where(np.isnat(start), start, period_start(start, period)))
    if not (np.diff(known).astype(np.int64) % 7).any():
        return Calendar("week", start - 6 * ends)
    return Calendar("day", start)


def _days(days: FloatArray) -> TimeArray:
    whole = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
    return np.where(np.isnan(days), np.datetime64("NaT", "D"), whole)
