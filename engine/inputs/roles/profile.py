"""A quick look at each column's name and values, for choosing its role."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from engine.arrays import FloatArray
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.clock import HOUR_SECONDS, Clock, says_no_time
from engine.inputs.cells.dates import Dates
from engine.inputs.cells.moments import read_times
from engine.inputs.cells.stamps import read_stamps
from engine.inputs.cells.values import is_missing, numbers
from engine.inputs.files.table import Table
from engine.inputs.roles.vocabulary import meanings

SAMPLE_ROWS = 2000
GLIMPSE_ROWS = 40
MOSTLY = 0.6


@dataclass(frozen=True, eq=False)
class Profile:
    """`values` are the filled cells among rows spread evenly through the file.

    `sample` holds those rows whether filled or not, so that columns can be compared.
    """

    header: str
    values: pa.Array
    sample: pa.Array | None = None

    def says(self, *wanted: str) -> bool:
        """Whether the header holds a word with any of these meanings."""
        return not self.words.isdisjoint(wanted)

    @property
    def words(self) -> frozenset[str]:
        return meanings(self.header)

    @property
    def cells(self) -> pa.Array:
        return self.values if self.sample is None else self.sample

    @cached_property
    def filled(self) -> float:
        """The share of rows that have a value."""
        return 1 - float(is_missing(self.cells).mean())

    @cached_property
    def texts(self) -> list[str]:
        return self.values.to_pylist()

    def share(self, pattern: re.Pattern[str]) -> float:
        """The share of values in which the pattern is found, in lower case and without accents."""
        return float(np.mean([bool(pattern.search(text)) for text in self._plain_texts]))

    @cached_property
    def _plain_texts(self) -> list[str]:
        return [plain(text[:200]) for text in self.texts[:: len(self.texts) // 400 + 1]]

    @cached_property
    def numbers(self) -> FloatArray:
        return numbers(self.values)

    @cached_property
    def is_numeric(self) -> bool:
        return mostly(~np.isnan(self.numbers))

    @cached_property
    def variety(self) -> int:
        return len(set(self.texts))

    @cached_property
    def dates(self) -> Dates:
        return read_stamps({"": self.values}, ("",))

    @cached_property
    def clock(self) -> Clock:
        return read_times([self.values])

    @cached_property
    def is_date(self) -> bool:
        """Whether the cells are days, with or without times."""
        return self._holds_dates and not self.dates.by_month

    @cached_property
    def is_month(self) -> bool:
        return self._holds_dates and self.dates.by_month

    @cached_property
    def _holds_dates(self) -> bool:
        if not len(self.values) or (self.is_numeric and not self._may_be_serials):
            return False
        glimpse = Profile(self.header, self.values[:: len(self.values) // GLIMPSE_ROWS + 1])
        if not glimpse.dates.year.any():
            return False
        days = np.fmax(self.dates.days(True), self.dates.days(False))[~self.dates.blank]
        # Access and Excel write a bare time on a dummy day of 1899 to 1904, and others on any.
        one_day = len(days) > GLIMPSE_ROWS and np.ptp(np.nan_to_num(days)) == 0
        dummy = self.says("time", "hour") and (
            mostly(np.isin(self.dates.year, (1899, 1900, 1903, 1904)))
            or (one_day and mostly(np.isin(self.dates.year, (1970, 2000))))
        )
        serial_times = self.is_numeric and not self.says("date") and mostly(days < 3650)
        return mostly(~np.isnan(days)) and not dummy and not serial_times

    @property
    def _may_be_serials(self) -> bool:
        """Any id or postcode could be an Excel serial, so numbers need a name that says date."""
        if self.says("id", "code", "district", "duration", "coordinate"):
            return False
        if self.says("date", "time", "month"):
            return True
        # A footnote's "2" reads like an end, so a looser name needs days of living memory.
        if self.says("start", "end", "occurred", "report"):
            return not mostly((self.numbers > 60_000) & (self.numbers < 1e7))
        # Milliseconds since 1970 that are whole seconds, or days written as 20240131, speak for
        # themselves.
        value = self.numbers[~np.isnan(self.numbers)]
        epoch = (value > 3e11) & (value < 3e12) & (value % 1000 == 0)
        compact = (value > 195e5) & (value < 210e5) & (value % 100 < 32) & (value % 1e4 < 1232)
        named = self.says("form", "clerical", "response", "day")
        return named and bool(np.mean(epoch | compact) > 0.99)

    @cached_property
    def is_time(self) -> bool:
        if self.is_date or self.says("duration") or not len(self.values):
            return False
        named = self.says("time", "hour") or self._counts_like_a_clock
        if self.says("minute") and not self.says("hour", "time"):
            return False
        if not named and not mostly(np.array([":" in text for text in self.texts[:200]])):
            return False
        given = np.array([not says_no_time(text) for text in self.texts])
        seconds = self.clock.seconds[given]
        if not mostly(~np.isnan(seconds)):
            return False
        # Minutes spent, or the numbers of shifts, never get far into the day.
        varied = len(seconds) >= GLIMPSE_ROWS and self.variety > 2
        return not (varied and np.nanquantile(seconds, 0.9) <= 5 * HOUR_SECONDS)

    @property
    def _counts_like_a_clock(self) -> bool:
        """Under no known name, numbers such as 930 and 2359 whose last two digits stay under 60."""
        if self.words or not self.is_numeric:
            return False
        hours, minutes = np.divmod(np.unique(self.numbers[~np.isnan(self.numbers)]), 100)
        valid = (hours >= 0) & (hours <= 24) & (minutes < 60) & (minutes % 1 == 0)
        return len(hours) >= 30 and len(set(hours[valid])) >= 16 and bool(valid.mean() > 0.98)


def mostly(flags: np.ndarray) -> bool:
    return bool(len(flags)) and bool(np.mean(flags) >= MOSTLY)


def profile_columns(table: Table) -> list[Profile]:
    """Profiles of all columns, in the order of their names, so that position decides nothing."""
    rows = np.unique(np.linspace(0, len(table) - 1, SAMPLE_ROWS).astype(np.int64))
    profiles = []
    for header in sorted(table.columns, key=str.casefold):
        column = table.columns[header]
        sample = column.take(rows)
        values = sample.filter(~is_missing(sample))
        if len(values) < 20 and len(rows) < len(table):
            values = column.filter(~is_missing(column))[:SAMPLE_ROWS]
        profiles.append(Profile(header, values, sample))
    return profiles
