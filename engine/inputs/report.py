"""The account of a reading: what was found, and what became of every row."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, IntArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.inputs.cells.values import labels
from engine.inputs.files.source import Source
from engine.inputs.files.table import Table
from engine.inputs.options import ReadOptions
from engine.inputs.roles.doubts import Doubt
from engine.inputs.rows.filters import filter_masks
from engine.limits import MOST_AREAS
from engine.observed import Fault
from engine.observed.selection import Selection, joined


@dataclass(frozen=True)
class ReadingReport:
    """`rows_read` equals `rows_used` plus the rows in `set_aside`, which is keyed by reason.

    `first` and `last` bound the observation window. `touched` counts the rows that each
    reading rule applied to. `utc_stamps` counts the starts that claim to be in UTC.
    `located` counts the incidents with usable coordinates, and `total` sums a table of counts.
    `doubts` are the choices of column that were close; each is among the warnings too.
    `faults` are those of the record, as far as they touch what was chosen from it.
    """

    kind: str
    rows_read: int
    rows_used: int
    set_aside: dict[str, int]
    first: date
    last: date
    columns: dict[str, tuple[str, ...]]
    touched: dict[str, int]
    warnings: tuple[str, ...]
    utc_stamps: int = 0
    located: int = 0
    total: float | None = None
    doubts: tuple[Doubt, ...] = ()
    faults: tuple[Fault, ...] = ()


class Ledger:
    """Keeps each row's fate while a table is read. The first reason to set a row aside stands."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.reasons = ["used"]
        self.fate = np.zeros(len(table), np.int64)
        self.touched: dict[str, int] = {}
        self.warnings: list[str] = []
        self.doubts: list[Doubt] = []
        self.incident_rows = np.zeros(0, np.int64)
        self.selection: Selection | None = None

    @property
    def kept(self) -> BoolArray:
        return self.fate == 0

    def set_aside(self, rows: BoolArray, reason: str) -> None:
        if reason not in self.reasons:
            self.reasons.append(reason)
        self.fate[rows & self.kept] = self.reasons.index(reason)

    def set_aside_for(self, reason: str) -> BoolArray:
        return self.fate == (self.reasons.index(reason) if reason in self.reasons else -1)

    def rule(self, name: str, rows: BoolArray, reason: str | None = None) -> str:
        """Count the rows that a rule touches, set them aside if it says so, give its choice."""
        self.touched[name] = self.touched.get(name, 0) + int((rows & self.kept).sum())
        choice = self.options.rule(name)
        if choice == "set-aside" and reason:
            self.set_aside(rows, reason)
        return choice

    def tally(self) -> dict[str, int]:
        counts = np.bincount(self.fate, minlength=len(self.reasons))
        return {r: int(n) for r, n in zip(self.reasons[1:], counts[1:], strict=True) if n}

    def report(
        self, kind: str, first: date, last: date, columns: dict[str, tuple[str, ...]], utc: int = 0
    ) -> ReadingReport:
        used, warnings = int(self.kept.sum()), tuple(self.warnings)
        return ReadingReport(
            kind,
            len(self.table),
            used,
            self.tally(),
            first,
            last,
            columns,
            self.touched,
            warnings,
            utc,
            doubts=tuple(self.doubts),
        )


@dataclass(frozen=True, eq=False)
class Reading:
    """Typed data of the kind that `report.kind` names, with their source and their account."""

    data: Any
    report: ReadingReport
    source: Source
    options: ReadOptions
    _ledger: Ledger = field(repr=False)

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self._ledger.table.columns)

    def column(self, name: str) -> pd.Series:
        """A column's or a role's text for each incident, in the order of `data`."""
        cells = self._ledger.table.columns[header := self._header(name)]
        return cells.take(self._ledger.incident_rows).to_pandas().rename(header)

    def matching(self, condition: str) -> BoolArray:
        """Which entries of `data` meet a condition such as "beat=12", written like a filter."""
        ledger, day_first = self._ledger, bool(self.options.day_first)
        passing = filter_masks(ledger.table, (condition,), self.report.columns, day_first)[0]
        return passing[ledger.incident_rows]

    def _header(self, name: str) -> str:
        """The header that a name means: a column's own name comes before a role's."""
        table = self._ledger.table
        role = name.casefold().replace("offense", "offence")
        named = role in self.report.columns and role not in map(str.casefold, table.columns)
        return self.report.columns[role][0] if named else table.header(name)

    def grouped(self, column: str | None) -> Incidents:
        """The incidents with a column or role as their area; without one, with no area."""
        data = self.data
        details = data.details.drop(columns="area", errors="ignore")
        if column:
            table, header = self._ledger.table, self._header(column)
            whole = labels(table.columns[header])
            details["area"] = whole[self._ledger.incident_rows].remove_unused_categories()
            if (areas := len(details["area"].cat.categories)) > MOST_AREAS:
                raise InputError(
                    f'"{header}" has {areas:,} values, and the limit is {MOST_AREAS:,} areas. '
                    "Choose a coarser column."
                )
            if self._ledger.selection:
                data = self._ledger.selection.regrouped(data, header, whole)
                details["area"] = joined(details["area"].array, header, data.faults)
        return replace(data, details=details)

    def rows_set_aside(self) -> pd.DataFrame:
        """The unused rows as written, indexed by row number, each with its reason."""
        rows: IntArray = np.flatnonzero(~self._ledger.kept)
        frame = self._ledger.table.frame(rows)
        reasons = np.array(self._ledger.reasons)[self._ledger.fate[rows]]
        name = "Reason set aside"
        frame.insert(0, f"{name} now" if name in frame else name, reasons)
        if (files := self._ledger.table.files) is not None:
            frame.insert(1, "In file", np.asarray(files[rows]), allow_duplicates=True)
        return frame
