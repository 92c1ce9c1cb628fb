"""Dates and time stamps, in every spelling that records systems use."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.inputs.cells.clock import DAY_SECONDS, parse_time
from engine.inputs.cells.values import MISSING, as_mask, distinct, numbers

EARLIEST_YEAR, LATEST_YEAR = 1700, 2200
EXCEL_EPOCH_DAY = 25569
LAST_YEAR_OF_THIS_CENTURY = 49

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
MONTHS = {name[:n]: i for i, name in enumerate(MONTH_NAMES, 1) for n in (3, 4, 9)}

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_BETWEEN = r"(?:[-/., ]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"
_THREE_PARTS = re.compile(rf"{_PART}{_BETWEEN}{_PART}{_BETWEEN}{_PART}(?:[ t,:_]+(?:at )?(.*))?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[ t_]?(\d{4}(?:\d\d)?z?)|[ t_]?)")
# Excel serials, epoch seconds and milliseconds; never 20240131 or 202401310930.
_SERIAL = r"^(\d{5}([.,]\d+)?|-?\d{9,10}(\.\d+)?|\d{13}(\.\d+)?|[3-9]\d{11}|\d\.\d+[eE]\+?\d+)$"
_NO_DATE = {*MISSING, "0", "0.0", "0000-00-00", "00/00/0000", "/ /"}


@dataclass(frozen=True)
class Dates:
    """One column of dates, a value a row, with the order of day and month still open.

    Where `unordered`, `month` and `day` are just the first and second number as written.
    `seconds` is the time of day, and `offset` the seconds ahead of UTC; NaN where not given.
    """

    year: IntArray
    month: IntArray
    day: IntArray
    unordered: BoolArray
    seconds: FloatArray
    offset: FloatArray
    blank: BoolArray

    def days(self, day_first: bool) -> FloatArray:
        """Days since 1970; NaN for a blank, unreadable or impossible date."""
        swap = self.unordered & day_first
        month = np.where(swap, self.day, self.month)
        day = np.where(swap, self.month, self.day)
        possible = (self.year >= EARLIEST_YEAR) & (self.year <= LATEST_YEAR)
        possible &= (month >= 1) & (month <= 12) & (day >= 1)
        index = np.where(possible, (self.year - EARLIEST_YEAR) * 12 + month - 1, 0)
        days = _MONTH_STARTS[index] + day - 1
        return np.where(possible & (days < _MONTH_STARTS[index + 1]), days, np.nan)

    @property
    def has_clock(self) -> bool:
        """Whether the times mean something, and are not one dummy midnight."""
        seconds = self.seconds[~np.isnan(self.seconds)]
        return bool(len(seconds)) and bool(np.mean(seconds != 0) > 0.01)


_MONTH_STARTS = (
    np.arange(f"{EARLIEST_YEAR}-01", f"{LATEST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


def as_date(days: float) -> date:
    """The date that is `days` after 1 January 1970."""
    return date.fromordinal(date(1970, 1, 1).toordinal() + int(days))


def as_days(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def read_dates(column: pa.Array) -> Dates:
    """Read dates with or without times, Excel serials, and epoch seconds or milliseconds."""
    serial = pc.match_substring_regex(column, _SERIAL)
    date_part, time_part = _split_at_time(pc.if_else(serial, "", column))
    spellings, index = distinct(date_part)
    parsed = np.array([_parse_date(text.lower()) for text in spellings]).reshape(-1, 6)
    _mend_two_digit_years(parsed)
    year, month, day, unordered = (parsed[:, i].astype(np.int64)[index] for i in range(4))
    seconds, offset = parsed[index, 4], parsed[index, 5]
    blank = np.array([text.lower() in _NO_DATE for text in spellings], bool)[index]

    spellings, index = distinct(time_part)
    times = np.array([parse_time(text) for text in spellings]).reshape(-1, 2)[index]
    written = np.array([bool(text) for text in spellings], bool)[index]
    seconds = np.where(written, times[:, 0], seconds)
    offset = np.where(written, times[:, 1], offset)
    year[written & np.isnan(seconds)] = 0

    if (rows := as_mask(serial)).any():
        moment, offset[rows] = _from_serials(numbers(column.filter(serial)))
        known = ~np.isnan(moment)
        days, seconds[rows] = np.divmod(np.where(known, moment, 0), DAY_SECONDS)
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        year[rows] = np.where(known, months.astype(np.int64) // 12 + 1970, 0)
        month[rows] = months.astype(np.int64) % 12 + 1
        day[rows] = days - months.astype("datetime64[D]").astype(np.int64) + 1
        blank[rows] = False
    return Dates(year, month, day, unordered.astype(bool), seconds, offset, blank)


def _from_serials(value: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Seconds since 1970, and the offset: epoch numbers are UTC, Excel's are wall-clock."""
    excel = (value > 0) & (value < 1e5)
    moment = np.where(np.abs(value) >= 1e11, value / 1000, value)
    from_excel = (value - EXCEL_EPOCH_DAY) * DAY_SECONDS
    minutes = np.round(from_excel / 60) * 60
    from_excel = np.where(np.abs(from_excel - minutes) <= 5, minutes, from_excel)
    moment = np.round(np.where(excel, from_excel, moment))
    return np.where(np.abs(moment) < 1e10, moment, np.nan), np.where(excel, np.nan, 0.0)


def _split_at_time(column: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Cut each cell before the hour that precedes its first colon.

    A million stamps hold few distinct dates and times, so parsing the halves is cheap.
    """
    _, offsets, data = column.buffers()
    edges = np.frombuffer(offsets, np.int32)[column.offset : column.offset + len(column) + 1]
    text = np.frombuffer(data, np.uint8) if edges[-1] else np.zeros(1, np.uint8)
    colon = pc.find_substring(column, ":").to_numpy()

    def digit_at(back: int) -> BoolArray:
        byte = text[np.clip(edges[:-1] + colon - back, 0, len(text) - 1)]
        return (colon >= back) & (byte >= ord("0")) & (byte <= ord("9"))

    one, two, three = digit_at(1), digit_at(2), digit_at(3)
    before_hour = edges[:-1] + colon - 1 - two
    cuts = np.empty(2 * len(column) + 1, np.int32)
    cuts[::2], cuts[1::2] = edges, np.where(one & ~(two & three), before_hour, edges[1:])
    halves = pa.StringArray.from_buffers(len(cuts) - 1, pa.py_buffer(cuts), pa.py_buffer(text))
    rows = np.arange(len(column)) * 2
    return halves.take(rows), halves.take(rows + 1)


def _parse_date(text: str) -> tuple[float, ...]:
    """Year, month, day, whether those two are unordered, seconds and offset. Year 0: no date."""
    unreadable = (0, 0, 0, 0, np.nan, np.nan)
    found = _COMPACT.fullmatch(text) or _THREE_PARTS.fullmatch(_WEEKDAY.sub("", text))
    if not found:
        return unreadable
    first, second, third, rest = found.groups()
    rest = (rest or "").strip(" -@").removesuffix("at")
    seconds, offset = parse_time(rest) if rest else (np.nan, np.nan)
    if rest and np.isnan(seconds):
        return unreadable
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif second.isalpha():
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if not (year.isdigit() and day.isdigit() and (month.isdigit() or month in MONTHS)):
        return unreadable
    unordered = month.isdigit() and len(first) < 4
    # Two-digit years are negative until the column has been seen whole.
    full_year = -int(year) - 1 if len(year) == 2 else int(year)
    return full_year, MONTHS.get(month) or int(month), int(day), unordered, seconds, offset


def _mend_two_digit_years(parsed: FloatArray) -> None:
    short = parsed[:, 0] < 0
    parsed[short, 0] = -parsed[short, 0] - 1
    last, first, second = parsed[short & (parsed[:, 3] == 1), :3].T
    # In 24/01/31 the year leads: the first number hardly varies, and the last runs to 31.
    few_first = 0 < 4 * len(set(first)) <= len(set(last))
    if few_first and first.min() > 12 and second.max() <= 12 and last.max() <= 31:
        parsed[short & (parsed[:, 3] == 1), :4] = np.c_[first, second, last, np.zeros(len(first))]
    parsed[short, 0] += np.where(parsed[short, 0] <= LAST_YEAR_OF_THIS_CENTURY, 2000, 1900)
