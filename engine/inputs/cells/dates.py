"""Dates and time stamps, in every spelling that records systems use."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.inputs.cells.calendar_words import MONTHS, WEEKDAYS, plain
from engine.inputs.cells.clock import DAY_SECONDS, parse_time, says_no_time
from engine.inputs.cells.values import MISSING, as_mask, numbers, tidy

EARLIEST_YEAR, LATEST_YEAR = 1700, 2200
EXCEL_EPOCH_DAY = 25569
LAST_YEAR_OF_THIS_CENTURY = 49

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
MOST_TIMES = 100_000

_WEEKDAY = re.compile(r"([a-z]{3,10})(?:-feira)?\.?,? ")
_LINK = re.compile(r"(?<=\w) (?:de|del|of) (?=\w)|(?<=\d)(?:er|o) (?=[a-z])| \([a-z]+\)")
# As Java and C print a moment: the year comes after the time.
_YEAR_LAST = r"^(?:[A-Za-z]{3} )?([A-Za-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$"
_PART = r"(\d{1,4}|[a-z]{3,10})(?:st|nd|rd|th)?"
_BETWEEN = r"(?:[-/., ]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"
_THREE_PARTS = re.compile(rf"{_PART}{_BETWEEN}{_PART}{_BETWEEN}{_PART}(?:[ t,:_]+(?:at )?(.*))?")
_COMPACT = re.compile(
    r"((?:1[7-9]|2[0-2])\d\d)([01]\d)(\d\d)(?:[ t_]?(\d{4}(?:\d\d)?z?)|[ t_]?|\.0+)"
)
_COMPACT_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)((?:19|20)\d\d)()")
# Excel serials, epoch seconds and milliseconds; never 20240131 or 202401310930.
_SERIAL = r"^(\d{5}([.,]\d+)?|-?\d{9,10}(\.\d+)?|\d{13}(\.\d+)?|[3-9]\d{11}|\d\.\d+[eE]\+?\d+)$"
_BEFORE_A_TIME = {"at", "a", "a las", "as", "um", "om", "ore", "alle", *WEEKDAYS}
_UNREADABLE = (0, 0, 0, 0, np.nan, np.nan)
_NO_DATE = {*MISSING, "0", "0.0", "0000-00-00", "00/00/0000", "/ /"}


@dataclass(frozen=True)
class Dates:
    """One column of dates, a value a row, with the order of day and month still open.

    Where `unordered`, `month` and `day` are just the first and second number as written.
    `seconds` is the time of day, and `offset` the seconds ahead of UTC; NaN where not given.
    `by_month` says that the column names months, each of which is given as its first day.
    """

    year: IntArray
    month: IntArray
    day: IntArray
    unordered: BoolArray
    seconds: FloatArray
    offset: FloatArray
    blank: BoolArray
    by_month: bool = False

    def days(self, day_first: bool) -> FloatArray:
        """Days since 1970; NaN for a blank, unreadable or impossible date."""
        month, day = self.month, self.day
        if day_first:
            month, day = np.where(self.unordered, day, month), np.where(self.unordered, month, day)
        possible = (self.year >= EARLIEST_YEAR) & (self.year <= LATEST_YEAR)
        possible &= (month >= 1) & (month <= 12) & (day >= 1)
        index = np.where(possible, (self.year - EARLIEST_YEAR) * 12 + month - 1, 0)
        days = _MONTH_STARTS[index] + day - 1
        return np.where(possible & (days < _MONTH_STARTS[index + 1]), days, np.nan)

    @cached_property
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
    if pc.any(pc.match_substring_regex(column[:20], _YEAR_LAST)).as_py():
        column = pc.replace_substring_regex(column, _YEAR_LAST, r"\1 \3 \2")
    elif pc.any(pc.starts_with(column[:20], "/Date(")).as_py():
        column = pc.replace_substring_regex(column, r"^/Date\((\d+)\)/$", r"\1")
    halves = _split_at_time(column).dictionary_encode()
    codes = halves.indices.to_numpy()
    date_parts, index = _in_use(halves.dictionary, codes[::2])
    serial = as_mask(pc.match_substring_regex(date_parts, _SERIAL))
    spellings = date_parts.filter(~serial).to_pylist()
    parsed = np.tile(_UNREADABLE, (len(serial), 1))
    parsed[~serial] = np.array([_parse_date(text) for text in spellings]).reshape(-1, 6)
    _mend_two_digit_years(parsed)
    year, month, day = (parsed[:, i].astype(np.int64)[index] for i in range(3))
    unordered = (parsed[:, 3] == 1)[index]
    no_date = np.zeros(len(serial), bool)
    no_date[~serial] = [text.strip().lower() in _NO_DATE for text in spellings]
    blank = no_date[index]

    time_parts, time_index = _in_use(halves.dictionary, codes[1::2])
    times = _parse_times(time_parts)
    written = pc.binary_length(time_parts).to_numpy() > 0
    seconds, offset = times[:, 0][time_index], times[:, 1][time_index]
    if not np.isnan(parsed[:, 4]).all():
        seconds = np.where(written[time_index], seconds, parsed[index, 4])
        offset = np.where(written[time_index], offset, parsed[index, 5])
    unread = (written & np.isnan(times[:, 0]))[time_index]
    year[unread] = 0
    blank &= ~unread
    # The time of "0000-00-00 00:00" is as empty as its date.
    seconds[(no_date & (pc.binary_length(date_parts).to_numpy() > 0))[index]] = np.nan

    if (rows := serial[index] & ~written[time_index]).any():
        moment, offset[rows] = _from_serials(numbers(column.filter(rows)))
        known = ~np.isnan(moment)
        days, seconds[rows] = np.divmod(np.where(known, moment, 0), DAY_SECONDS)
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        year[rows] = np.where(known, months.astype(np.int64) // 12 + 1970, 0)
        month[rows] = months.astype(np.int64) % 12 + 1
        day[rows] = days - months.astype("datetime64[D]").astype(np.int64) + 1
        blank[rows] = False
    return Dates(year, month, day, unordered, seconds, offset, blank)


def _in_use(spellings: pa.Array, codes: IntArray) -> tuple[pa.Array, IntArray]:
    """The spellings that the codes point to, and each code's index among those."""
    used = np.zeros(len(spellings), bool)
    used[codes] = True
    return spellings.filter(used), (np.cumsum(used) - 1)[codes]


def _parse_times(spellings: pa.Array) -> FloatArray:
    """Seconds and offset for each spelling, shape (spellings, 2)."""
    index: IntArray | slice = slice(None)
    if len(spellings) > MOST_TIMES:
        # Fractions of a second make every spelling another, and are not used.
        whole = pc.replace_substring_regex(spellings, r"(:\d\d:\d\d)[.,]\d+", r"\1")
        encoded = whole.dictionary_encode()
        spellings, index = encoded.dictionary, encoded.indices.to_numpy()
    times = [parse_time(text) for text in spellings.to_pylist()]
    return np.array(times).reshape(-1, 2)[index]


def _from_serials(value: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Seconds since 1970, and the offset: epoch numbers are UTC, Excel's are wall-clock."""
    excel = (value > 0) & (value < 1e5)
    moment = np.where(np.abs(value) >= 1e11, value / 1000, value)
    from_excel = (value - EXCEL_EPOCH_DAY) * DAY_SECONDS
    minutes = np.round(from_excel / 60) * 60
    from_excel = np.where(np.abs(from_excel - minutes) <= 5, minutes, from_excel)
    moment = np.round(np.where(excel, from_excel, moment))
    return np.where(np.abs(moment) < 1e10, moment, np.nan), np.where(excel, np.nan, 0.0)


def _split_at_time(column: pa.Array) -> pa.Array:
    """Each cell's two halves in turn, cut before the hour that precedes its first colon.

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
    return pa.StringArray.from_buffers(len(cuts) - 1, pa.py_buffer(cuts), pa.py_buffer(text))


@lru_cache(maxsize=1 << 14)
def _parse_date(text: str) -> tuple[float, ...]:
    """Year, month, day, whether those two are unordered, seconds and offset. Year 0: no date."""
    text = plain(tidy(text))
    # "Mar" is a Tuesday in three languages, and a month in more.
    if (named := _WEEKDAY.match(text)) and named[1] in WEEKDAYS and named[1] not in MONTHS:
        text = text[named.end() :]
    found = (
        _COMPACT.fullmatch(text)
        or _COMPACT_YEAR_LAST.fullmatch(text)
        or _THREE_PARTS.fullmatch(_LINK.sub(" ", text).strip())
    )
    if not found:
        return _UNREADABLE
    first, second, third, rest = found.groups()
    rest = (rest or "").strip(" -@")
    seconds, offset = parse_time(rest) if rest else (np.nan, np.nan)
    if np.isnan(seconds) and rest not in _BEFORE_A_TIME and not says_no_time(rest):
        return _UNREADABLE
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif second.isalpha():
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if not (year.isdigit() and day.isdigit() and (month.isdigit() or month in MONTHS)):
        return _UNREADABLE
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
