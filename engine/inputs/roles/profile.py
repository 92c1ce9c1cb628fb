"""A quick look at each column's name and values, for choosing its role."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from engine.arrays import FloatArray
from engine.inputs.cells.clock import read_clock
from engine.inputs.cells.dates import Dates, read_dates
from engine.inputs.cells.values import is_missing, numbers
from engine.inputs.files.table import Table
from engine.inputs.roles.vocabulary import meanings

SAMPLE_ROWS = 2000
MOSTLY = 0.6


@dataclass(frozen=True, eq=False)
class Profile:
    """`values` are the filled cells among rows spread evenly through the file."""

    header: str
    values: pa.Array

    def says(self, *wanted: str) -> bool:
        """Whether the header holds a word with any of these meanings."""
        return not self.words.isdisjoint(wanted)

    @property
    def words(self) -> frozenset[str]:
        return meanings(self.header)

    @cached_property
    def texts(self) -> list[str]:
        return self.values.to_pylist()

    @cached_property
    def numbers(self) -> FloatArray:
        return numbers(self.values)

    @property
    def is_numeric(self) -> bool:
        return mostly(~np.isnan(self.numbers))

    @cached_property
    def variety(self) -> int:
        return len(set(self.texts))

    @cached_property
    def dates(self) -> Dates:
        return read_dates(self.values)

    @cached_property
    def is_date(self) -> bool:
        # Any id or postcode could be an Excel serial, so numbers need a name that says date.
        named = self.says("date", "time", "start", "end", "occurred", "report")
        if self.is_numeric and (not named or self.says("id", "code", "district", "duration")):
            return False
        days = np.fmax(self.dates.days(True), self.dates.days(False))[~self.dates.blank]
        # Access and Excel write a bare time on a dummy day of 1899 or 1900.
        dummy = self.says("time") and mostly(np.isin(self.dates.year, (1899, 1900)))
        serial_times = self.is_numeric and not self.says("date") and mostly(days < 3650)
        return mostly(~np.isnan(days)) and not dummy and not serial_times

    @cached_property
    def is_time(self) -> bool:
        if self.is_date or self.says("duration", "minute"):
            return False
        named = self.says("time", "hour")
        if not named and not mostly(np.array([":" in text for text in self.texts])):
            return False
        return mostly(~np.isnan(read_clock(self.values).seconds))


def mostly(flags: np.ndarray) -> bool:
    return bool(len(flags)) and bool(np.mean(flags) >= MOSTLY)


def profile_columns(table: Table) -> list[Profile]:
    """Profiles of all columns, in the order of their names, so that position decides nothing."""
    rows = np.unique(np.linspace(0, len(table) - 1, SAMPLE_ROWS).astype(np.int64))
    profiles = []
    for header in sorted(table.columns, key=str.casefold):
        column = table.columns[header]
        values = column.take(rows)
        values = values.filter(~is_missing(values))
        if len(values) < 20 and len(rows) < len(table):
            values = column.filter(~is_missing(column))[:SAMPLE_ROWS]
        profiles.append(Profile(header, values))
    return profiles
