"""A range of days. The portal only narrows it, and the exact cut is made here in local time.

A portal may hold a date as text, or read a bound in a zone of its own, so its cut is not trusted.
"""

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.inputs import ReadOptions, Source
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import EARLIEST_YEAR, LATEST_YEAR, as_days, read_dates
from engine.inputs.cells.moments import date_cells, read_moments
from engine.inputs.files.table import Table, read_table
from engine.inputs.kinds.recognise import find_roles
from engine.inputs.roles.profile import profile_columns
from engine.portals.services.base import Service

DAY = timedelta(1)
ISO_DAY = r"\d{4}-\d\d-\d\d"
INSTANT = rf"{ISO_DAY}T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)"
UTC_MIDNIGHT = r"T00:00:00(?:\.0+)?(?:Z|\+00:00)$"
NAME_IT = "Name another date column (--date-column), or leave the dates out."
IN_UTC = (
    "The portal gives times in UTC and names no time zone, so the first and last day were cut at "
    "midnight UTC. If its times are not local already, download it again with your time zone."
)


@dataclass(frozen=True)
class Period:
    """`columns` are one date, or its year, month and day. `iso` says that it starts 2024-01-31."""

    columns: tuple[str, ...]
    first: date | None
    last: date | None
    iso: bool

    @classmethod
    def of(
        cls,
        service: Service,
        sample: pd.DataFrame,
        column: str | None,
        first: str | None,
        last: str | None,
    ) -> "Period":
        columns = _date_columns(sample, column)
        # Socrata leaves out a column that is empty in the sample, but knows its type.
        name = columns[0]
        if name not in sample and not (service.day(name, date.min) or service.is_text(name)):
            listed = ", ".join(sample)[:900]
            raise InputError(f'There is no column "{name}". The columns are: {listed}.')
        cells = sample.get(columns[0], pd.Series(dtype=str)).replace("", None).dropna()
        iso = len(cells) > 0 and bool(cells.str.match(ISO_DAY).all())
        days = [date.fromisoformat(day) if day else None for day in (first, last)]
        return cls(columns, days[0], days[1], iso)

    def wide(self, service: Service) -> list[str]:
        """Conditions that keep every row of the period, and a day more at each end."""
        first, last = self.first, self.last
        return self._between(service, first and first - DAY, last and last + 2 * DAY)

    def edges(self, service: Service) -> list[list[str]]:
        """Conditions for the rows of `wide` that the cut may leave out; none if it is no bound."""
        midnights = filter(None, (self.first, self.last and self.last + DAY))
        return list(filter(None, (self._between(service, m - DAY, m + DAY) for m in midnights)))

    def _between(self, service: Service, low: date | None, high: date | None) -> list[str]:
        column, bounds = self.columns[0], [(">=", low), ("<", high)]
        name, bounds = service.quoted(column), [(sign, day) for sign, day in bounds if day]
        if len(self.columns) > 1:
            return []
        if service.day(column, date.min):
            return [f"{name} {sign} {service.day(column, day)}" for sign, day in bounds if day]
        if self.iso and service.is_text(column):
            # Text sorts as dates do only in this spelling, so rows in any other all come too.
            within = " AND ".join(f"{name} {sign} '{day}'" for sign, day in bounds)
            return [f"({within}) OR {name} NOT LIKE '____-__-__%'"]
        return []

    def cut(self, rows: pd.DataFrame, zone: str | None) -> tuple[pd.DataFrame, list[str]]:
        """The rows of the period, and notes on what was unsure."""
        if rows.empty:
            return rows, []
        days, in_utc = self._days(rows, zone)
        if np.isnan(days).all():
            raise InputError(f'"{self.columns[0]}" holds no date that can be read. {NAME_IT}')
        inside = days >= (as_days(self.first) if self.first else -np.inf)
        inside &= days <= (as_days(self.last) if self.last else np.inf)
        notes = [IN_UTC] if in_utc else []
        if unread := int((np.isnan(days) & (rows[self.columns[0]] != "")).sum()):
            notes.append(
                f'Rows left out of the download because "{self.columns[0]}" could not be read as a '
                f"date: {unread:,}."
            )
        return rows[inside], notes

    def _days(self, rows: pd.DataFrame, zone: str | None) -> tuple[FloatArray, bool]:
        columns = {name: pa.array(rows[name].str.strip().tolist()) for name in self.columns}
        table = Table(columns, np.arange(len(rows)) + 2, np.zeros(len(rows), bool), {})
        dates = read_dates(date_cells(table, self.columns))
        try:
            day_first = is_day_first(table, {self.columns[0]: dates}, (), None)
        except InputError as error:
            raise InputError(
                f'Dates in "{self.columns[0]}" could be day-first or month-first. {NAME_IT}'
            ) from error
        moments = read_moments(columns, dates, day_first, timezone=zone)
        return moments.day, not zone and bool(
            moments.utc.any() and moments.utc[moments.timed].all()
        )


def _date_columns(sample: pd.DataFrame, named: str | None) -> tuple[str, ...]:
    if named:
        return (next((name for name in sample if name.casefold() == named.casefold()), named),)
    content = sample.to_csv(index=False, lineterminator="\n").encode()
    table = read_table(Source("The portal's table", content), ReadOptions())
    try:
        start = find_roles("incidents", table, profile_columns(table), ReadOptions())["start"]
    except InputError as error:
        raise InputError(
            f"Name the date column (--date-column). The columns are: {table.listing()}."
        ) from error
    own = {re.sub(r"\s+", " ", name).strip(): name for name in sample}
    return tuple(own.get(header, header) for header in start)


def in_local_time(rows: pd.DataFrame, zone: str, leave: str | None) -> pd.DataFrame:
    """Instants as local time with its offset, so that no analysis needs to be told the zone."""
    local = {}
    for name in rows.columns.drop(leave or [], errors="ignore"):
        cells = rows[name][rows[name] != ""]
        if cells.empty or not re.fullmatch(INSTANT, cells.iloc[0]):
            continue
        # A day with no time is often sent as midnight UTC, and must not move to the day before.
        if cells.str.fullmatch(INSTANT).all() and cells.str.contains(UTC_MIDNIGHT).mean() < 0.99:
            stamps = pd.to_datetime(cells, utc=True, format="ISO8601", errors="coerce")
            # Stand-ins such as the year 9999 cannot be moved to another zone.
            stamps = stamps[stamps.dt.year.between(EARLIEST_YEAR, LATEST_YEAR)]
            local[name] = _written(stamps, zone).reindex(rows.index).fillna(rows[name])
    return rows.assign(**local)


def _written(stamps: pd.Series, zone: str) -> pd.Series:
    wall = stamps.dt.tz_convert(zone).dt.tz_localize(None)
    minutes = (wall - stamps.dt.tz_localize(None)) // pd.Timedelta(minutes=1)
    offsets = {
        ahead: f"{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02}:{abs(ahead) % 60:02}"
        for ahead in minutes.unique()
    }
    text = pd.Series(wall.to_numpy().astype("datetime64[s]").astype(str), stamps.index)
    return text + minutes.map(offsets).astype(str)
