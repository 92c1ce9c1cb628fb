"""From the whole file's faults to the account of the incidents that filters and dates chose."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, IntArray, TimeArray
from engine.observed.delays import FEWEST_DELAYS, LEARNING_DAYS, LONGEST_LAG, thinned
from engine.observed.faults import Account, Fault, Shortfall, number_of
from engine.observed.heaps import heaped_minutes
from engine.observed.late import PROVISIONAL_DAYS, late_report_fault
from engine.observed.survey import Labelled, Survey

if TYPE_CHECKING:
    from engine.datasets import Incidents

MOST_BORROWED = 20_000


@dataclass(frozen=True, eq=False)
class Selection:
    """Of a `survey`'s rows, those `passing` the filters on the headers `filtered`.

    `rows` are the ones that became incidents, in their order. `rule` gives a reading rule's choice.
    """

    survey: Survey
    columns: Labelled
    passing: BoolArray
    filtered: Collection[str]
    rows: IntArray
    rule: Callable[[str], str]

    def accounted(self, incidents: "Incidents") -> "Incidents":
        """The incidents with their account, and with renamed areas and offences joined."""
        last = number_of(incidents.last_day)
        account = Account(
            waits=self._borrowed_waits(incidents),
            all_reported=self.rule("late-reports") == "ignore"
            or last <= self.survey.last - PROVISIONAL_DAYS,
            heaps=self._file_heaps(),
            keep_heaps=self.rule("heaped") != "excess",
        )
        found = self.survey.faults(self.columns)
        incidents = self._with(replace(incidents, account=account), found, self.columns)
        account = incidents.account or account
        told = any(fault.kind == "late-reports" for fault in account.faults)
        if not told and (late := late_report_fault(incidents)):
            account = replace(account, faults=(*account.faults, late))
        if self.rule("late-reports") == "ignore":
            # The delays of reports were also what allowed for an export taken during a day.
            faults = (
                f.undone() if f.kind in ("late-reports", "part-day") and not f.shortfalls else f
                for f in account.faults
            )
            account = replace(account, faults=tuple(faults))
            return replace(incidents, account=account, reports_until=None)
        if account is incidents.account and account.matters:
            return incidents
        # With nothing to inherit, they are the incidents that a stored fit was made from.
        return replace(incidents, account=account if account.matters else None)

    def regrouped(self, incidents: "Incidents", header: str, labels: pd.Categorical) -> "Incidents":
        """With the faults of one more column, which is about to stand for the area."""
        if header in self.columns or self.survey.follows_the_calendar(labels):
            return incidents
        found = self.survey.name_faults(header, "area", labels)
        return self._with(incidents, found, {header: ("area", labels)}) if found else incidents

    def _file_heaps(self) -> tuple[str, ...]:
        survey = self.survey
        if len(self.rows) >= survey.used.sum():
            return ()
        minutes = np.round(60 * survey.start[survey.used & survey.timed]).astype(np.int64) % 1440
        return tuple(heap.stamp for heap in heaped_minutes(minutes))

    def _with(self, incidents: "Incidents", found: list[Fault], columns: Labelled) -> "Incidents":
        opens, closes = number_of(incidents.first_day), number_of(incidents.last_day) + 1
        faults = []
        for fault in found:
            reaches = any(s.opens < closes and s.closes > opens for s in fault.shortfalls)
            dated = fault.overlaps(incidents.first_day, incidents.last_day)
            if not (dated or fault.joined or fault.kind == "truncated" or reaches):
                continue
            if fault.column and fault.shortfalls:
                fault = self._narrowed(fault, columns[fault.column][1])
                if not fault.shortfalls and not fault.joined:
                    continue
            faults.append(fault.undone() if self.rule(fault.rule) == "ignore" else fault)
        account = incidents.account or Account()
        needed = {short.column for fault in faults for short in fault.shortfalls if short.column}
        added = {header: columns[header][1][self.rows] for header in sorted(needed)}
        labels = pd.DataFrame(dict(account.labels.items()) | added)
        account = replace(account, faults=(*account.faults, *faults), labels=labels)
        return replace(incidents, account=account)

    def _narrowed(self, fault: Fault, labels: pd.Categorical) -> Fault:
        """A filter that leaves out where incidents moved to makes a loss of the move."""
        chosen = labels.codes[self.passing & self.survey.used].astype(np.int64) + 1
        blanks, *sizes = np.bincount(chosen, minlength=len(labels.categories) + 1)
        size = dict(zip(map(str, labels.categories), sizes, strict=True))
        filtered = fault.column in self.filtered
        if fault.joined and not (filtered and not all(size[name] for name in fault.joined)):
            present = any(size[name] for name in fault.joined)
            return replace(fault, shortfalls=(), joined=fault.joined if present else ())
        lost = filtered and not (fault.kind == "unassigned" and blanks)
        shortfalls: list[Shortfall] = []
        for short in fault.shortfalls:
            if weight := sum(size[name] for name in short.names) / max(len(chosen), 1):
                shortfalls.append(replace(short, moved=short.moved and not lost, weight=weight))
        if fault.joined:
            done = "The filter holds only part of them, so rates allow for the part left out."
            fault = replace(fault, joined=(), done=done)
        elif lost and any(short.moved for short in fault.shortfalls):
            fault = replace(fault, done="Rates allow for the incidents that the filter misses.")
        return replace(fault, shortfalls=tuple(shortfalls))

    def _borrowed_waits(self, incidents: "Incidents") -> tuple[TimeArray, TimeArray] | None:
        """The file's delays, where the chosen dates are too short or the incidents too few."""
        survey = self.survey
        if survey.reported is None or survey.cutoff is None:
            return None
        first = number_of(incidents.first_day)
        short = first > max(survey.first, survey.cutoff / 24 - 3 * LONGEST_LAG)
        if not short and (len(incidents) >= 3 * FEWEST_DELAYS or self.passing.all()):
            return None
        usable = survey.used & np.isfinite(survey.reported)
        recent = usable & (survey.start > survey.cutoff - 24 * (LONGEST_LAG + LEARNING_DAYS))
        own = recent & self.passing
        rows = np.flatnonzero(own if own.sum() >= 3 * FEWEST_DELAYS else recent)
        rows = thinned(rows, MOST_BORROWED)
        start, reported = (
            np.round(3600 * hours[rows]).astype(np.int64).astype("datetime64[s]")
            for hours in (survey.start, survey.reported)
        )
        return start, reported


def joined(labels: pd.Categorical, header: str, faults: Collection[Fault]) -> pd.Categorical:
    """A column's labels, with those that are one area or offence under one name."""
    names = np.array(labels.categories.astype(str), object)
    written = names.copy()
    for fault in faults:
        if fault.column == header and fault.joined:
            names[np.isin(names, names[np.isin(written, fault.joined)])] = fault.joined_as
    if (names == written).all():
        return labels
    codes, kept = pd.factorize(names, sort=True)
    return pd.Categorical.from_codes(np.r_[codes, -1][labels.codes], kept)
