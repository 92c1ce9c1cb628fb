"""A column that names periods: 2024, 2024-Q1, Jan 2024, 2024-W05, or evenly spaced dates."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import FloatArray, TimeArray
from engine.datasets.periods import period_start
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import read_dates
from engine.inputs.cells.moments import date_cells
from engine.inputs.cells.period_names import (
    month_number,
    names_years,
    parse_period,
    quarter_number,
    split_year,
)
from engine.inputs.cells.values import distinct, is_missing
from engine.inputs.files.table import Table


@dataclass(frozen=True)
class Calendar:
    """Each row's period by its first day, NaT where unreadable. Uneven dates are by "day"."""

    period: str
    start: TimeArray
    split_years: bool = False


def named_periods(column: pa.Array) -> Calendar | None:
    """The periods, if most filled cells name one kind of period outright."""
    spellings, index = distinct(column)
    if len(spellings) > 20_000:
        return None
    kinds, days = map(np.array, zip(*(parse_period(text) for text in spellings), strict=True))
    filled = ~is_missing(column)
    # 2011-12 is a month among months, and a year among years such as 2012-13.
    years = np.array([split_year(text) for text in spellings])
    if (years[index] > 0).sum() > 0.6 * filled.sum() and (kinds[years > 0] != "month").any():
        first = np.where(years > 0, years - 1970, 0).astype("datetime64[Y]").astype("datetime64[D]")
        return Calendar("year", np.where(years > 0, first, np.datetime64("NaT"))[index], True)
    for period in ("year", "quarter", "month", "week"):
        rows = (kinds == period)[index]
        if rows.sum() > 0.6 * filled.sum():
            return Calendar(period, _days(np.where(rows, days[index], np.nan)))
    return None


def _with_centuries(table: Table, header: str) -> pa.Array:
    """A column named for years may give only their last two digits, or add a footnote's."""
    cells = table.columns[header]
    if not names_years(header):
        return cells
    cells = pc.replace_substring_regex(cells, r"^((?:19|20)\d\d) ?\d(, ?\d)*$", r"\1")
    cells = pc.replace_substring_regex(cells, r"^([0-4]\d)$", r"20\1")
    return pc.replace_substring_regex(cells, r"^([5-9]\d)$", r"19\1")


def read_calendar(table: Table, headers: tuple[str, ...], day_first: bool | None) -> Calendar:
    """From one column, or from a year column with a month, quarter or week column."""
    if len(headers) == 1:
        cells = _with_centuries(table, headers[0])
    else:
        cells = _year_and_part(table, *headers) if len(headers) == 2 else date_cells(table, headers)
    if named := named_periods(cells):
        split = named.period == "quarter" and split_year(table.columns[headers[0]][0].as_py())
        return replace(named, split_years=True) if split else named
    dates = read_dates(cells)
    ends = bool(re.search(r"(?i)(?<!cal)end", headers[0]))
    if day_first is None:
        # Of 1/2/2020, 1/3/2020, ... 1/1/2021, only one order gives an even calendar.
        both = [_spaced(dates.days(order), ends) for order in (False, True)]
        even = [c for c in both if c.period != "day" and np.isnat(c.start).mean() < 0.2]
        if len(even) == 1 and len(set(dates.year[dates.year > 0])) > 1:
            return even[0]
    return _spaced(dates.days(is_day_first(table, {headers[0]: dates}, (), day_first)), ends)


def _year_and_part(table: Table, year_header: str, part_header: str) -> pa.Array:
    """Such as "2024-3". In a year like 2023/24, months before the table's first are in 2024."""
    years, year = distinct(_with_centuries(table, year_header))
    parts, part = distinct(table.columns[part_header])
    name = plain(part_header)
    weekly = re.search("week|^w|seman|woche", name)
    quarterly = re.search("^q|quarter|trim|kwart", name) or any(map(quarter_number, parts))
    mark = "-W" if weekly else "-Q" if quarterly else "-"
    digits = (re.fullmatch(r"[qw]?(\d\d?)(\.0+)?|\d{4}\W?(\d\d)", plain(text)) for text in parts)
    number = np.array(
        [
            int(found[1] or found[3]) if found else month_number(text) or quarter_number(text)
            for text, found in zip(parts, digits, strict=True)
        ]
    )[part]
    first = np.array([split_year(text) for text in years])[year]
    plain_year = np.array([re.sub(r"[.,]0+$|^[FC]Y ?|\*$", "", text) for text in years])[year]
    later = (number < number[(number > 0).argmax()]) & (mark == "-")
    spelt = np.where(first > 0, (first + later).astype(str), plain_year)
    return pc.binary_join_element_wise(pa.array(spelt), pa.array(number.astype(str)), mark)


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
