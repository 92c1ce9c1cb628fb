"""Reading the rows of a long table: a period, its labels and one figure each."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import CountCells
from engine.datasets.periods import shifted
from engine.inputs.cells.calendar import Calendar, read_calendar
from engine.inputs.cells.tallies import is_suppressed, is_total
from engine.inputs.cells.values import is_missing, labels, numbers
from engine.inputs.kinds.summaries import (
    apply_dates,
    apply_filters,
    caution,
    refuse_rows,
    require_roles,
    rows_in_use,
)
from engine.inputs.kinds.totals import TOTAL_ROW, keep_one_measure, set_totals_aside
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.measures import find_count, find_period
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.table_labels import find_labels, label_columns

ROLES = ("period", "count", "area", "offence")
STAND_INS = (-99, -999, -9999, -99999)


@dataclass(frozen=True, eq=False)
class Figures:
    """For every row of the table. `grand` marks its own totals, which have been set aside."""

    count: FloatArray
    suppressed: BoolArray
    grand: BoolArray


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    find_period(profiles, roles, "period")
    find_count(profiles, roles)
    find_labels(profiles, roles)


def read_periods(roles: Roles, ledger: Ledger) -> Calendar:
    """Each row's period. Rows that the filters or dates leave out are set aside."""
    table = ledger.table
    # Totals are judged later, and may be what a filter asks for.
    ledger.fate[np.array(ledger.reasons)[ledger.fate] == TOTAL_ROW] = 0
    apply_filters(roles, ledger)
    for header in roles["period"]:
        ledger.set_aside(is_total(table.columns[header]), TOTAL_ROW)
    calendar = read_calendar(table, roles["period"], ledger.options.day_first)
    apply_dates(calendar.start, shifted(calendar.start, calendar.period, 1) - 1, ledger)
    undated = np.array(ledger.reasons)[ledger.fate] == "no readable period"
    if (
        "count" in roles
        and (lost := undated & (numbers(table.columns[roles["count"][0]]) > 0)).any()
    ):
        caution(
            ledger,
            f"Rows with a figure, but no {calendar.period} that can be read in "
            f'"{roles["period"][0]}", were left out: {lost.sum():,}, first row '
            f"{table.place(lost.argmax())}.",
        )
    if calendar.split_years:
        caution(
            ledger,
            f'Each year in "{roles["period"][0]}" runs into the next, as 2019/20 does, and is '
            "shown as the calendar year in which it starts, so its dates may be some months early.",
        )
    return calendar


def read_figures(
    header: str, headers: list[str], calendar: Calendar, ledger: Ledger, whole: bool
) -> Figures:
    """The column `header`, with rows of totals and of other measures in `headers` set aside."""
    keep_one_measure(headers, ledger)
    cells = ledger.table.columns[header]
    count = numbers(cells, whole)
    suppressed = is_suppressed(cells) | np.isin(count, STAND_INS)
    count = np.where(suppressed, np.nan, count)
    unread = np.isnan(count) & ~suppressed & ~is_missing(cells)
    refuse_rows(unread, header, "that is not a number", ledger)
    refuse_rows(np.abs(count) > 1e12, header, "that is too large", ledger)
    if whole:
        refuse_rows(
            np.abs(count - np.round(count)) > 1e-6, header, "it must be a whole number", ledger
        )
    return Figures(count, suppressed, set_totals_aside(headers, calendar.start, count, ledger))


def cells_of(
    rows: IntArray, calendar: Calendar, count: FloatArray, roles: Roles, ledger: Ledger
) -> CountCells:
    ledger.incident_rows = rows
    named = {
        role: labels(ledger.table.columns[roles[role][0]].take(rows))
        for role in ("area", "offence")
        if role in roles
    }
    frame = pd.DataFrame(named, index=pd.RangeIndex(len(rows)))
    return CountCells(calendar.period, calendar.start[rows], count[rows], frame)


def read_units(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[CountCells, ReadingReport]:
    """Figures for each unit and period, which may be fractions or rates, and are not added up."""
    require_roles("figures by unit", roles, ledger.table, "period", "count")
    calendar, header = read_periods(roles, ledger), roles["count"][0]
    headers = [p.header for p in label_columns(profiles, roles)]
    figures = read_figures(header, headers, calendar, ledger, whole=False)
    rows = rows_in_use(ledger, calendar.start)
    if unknown := int(np.isnan(figures.count[rows]).sum()):
        ledger.warnings.append(
            f'Cells in "{header}" that are blank or suppressed: {unknown:,}. They count as '
            "unknown, not as zero."
        )
    cells = cells_of(rows, calendar, figures.count, roles, ledger)
    last = shifted(cells.start[-1:], cells.period, 1)[0] - 1
    report = ledger.report("units", cells.start[0].item(), last.item(), roles)
    return cells, replace(report, total=float(np.nansum(cells.count)))
