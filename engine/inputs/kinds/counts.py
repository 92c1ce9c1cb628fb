"""Reading a table of counts, or of rates with their standard errors."""

from dataclasses import replace
from datetime import date

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.cautions import COUNTS, about
from engine.datasets import Counts, Population
from engine.datasets.periods import shifted
from engine.errors import InputError
from engine.inputs.cells.calendar import Calendar, read_calendar
from engine.inputs.files.source import Source
from engine.inputs.files.table import read_table
from engine.inputs.kinds.adding_up import add_up, check_breakdown
from engine.inputs.kinds.cells import cells_of, read_figures, read_periods
from engine.inputs.kinds.offences_across import put_offences_down
from engine.inputs.kinds.summaries import (
    read_amounts,
    refuse_repeats,
    refuse_rows,
    require_roles,
    rows_in_use,
)
from engine.inputs.options import ReadOptions
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, assign
from engine.inputs.roles.measures import find_count, find_period, measures, says
from engine.inputs.roles.profile import Profile, profile_columns
from engine.inputs.roles.table_labels import find_labels, label_columns, row_keys

ROLES = ("period", "count", "population", "rate", "standard_error", "area", "offence")


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    find_period(profiles, roles, "period")
    assign(roles, "standard_error", measures(roles, profiles), lambda p: says(p, "standard_error"))
    if roles.get("standard_error"):
        others = measures(roles, profiles)
        assign(roles, "rate", others, lambda p: says(p, "rate") or len(others) == 1)
    find_count(profiles, roles)
    find_labels(profiles, roles)


def read_counts(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Counts, ReadingReport]:
    if put_offences_down(profiles, roles, ledger):
        *_, offence, count = ledger.table.columns
        profiles = profile_columns(ledger.table)
        roles = roles | {"count": (count,), "offence": (offence,)}
    has_rates = "rate" in roles and "standard_error" in roles
    require_roles("counts", roles, ledger.table, "period", *(() if has_rates else ("count",)))
    calendar = read_periods(roles, ledger)
    if has_rates:
        rows, counts = _rates(calendar, roles, ledger)
        # Rates cannot be added up, so they are never divided by label either.
        roles = {role: roles[role] for role in roles if role not in ("area", "offence")}
    else:
        rows, counts = _counts(calendar, profiles, roles, ledger)
    if "population" in roles:
        counts = replace(counts, population=_population(rows, calendar, counts, roles, ledger))
    start = counts.start
    last = (shifted(start, counts.period, 1)[-1] - 1).item()
    if missing := int(counts.index[-1]) + 1 - len(counts):
        said = f"Periods with no figure: {missing:,}. They count as unknown, not as zero."
        ledger.warnings += about(COUNTS, [said])
    if start[-1].item() <= date.today() < last:
        said = (
            f"The last {counts.period}, {counts.names[-1]}, is not over, and a table cannot say "
            "how much of it was counted. If its figure is partial, end the dates before it."
        )
        ledger.warnings += about(COUNTS, [said])
    total = float(counts.count.sum())
    report = ledger.report("counts", start[0].item(), last, roles)
    return counts, replace(report, total=None if np.isnan(total) else total)


def _whole_periods(period: str, start: TimeArray, count: FloatArray) -> Counts:
    return Counts(period, start, count, np.ones(len(start)), np.zeros(len(start), bool))


def _rates(calendar: Calendar, roles: Roles, ledger: Ledger) -> tuple[IntArray, Counts]:
    values = {}
    for role in ("rate", "standard_error"):
        values[role] = read_amounts(roles[role][0], ledger)
        ledger.set_aside(np.isnan(values[role]), f"no {role.replace('_', ' ')}")
        problem = "a trend in rates needs it above zero"
        refuse_rows(values[role] == 0, roles[role][0], problem, ledger)
    rows = rows_in_use(ledger, calendar.start)
    refuse_repeats(rows, calendar.start, "period", ledger)
    count = np.full(len(rows), np.nan)
    if "count" in roles:
        count = read_amounts(roles["count"][0], ledger, whole=True)[rows]
    counts = _whole_periods(calendar.period, calendar.start[rows], count)
    return rows, replace(
        counts, rate=values["rate"][rows], standard_error=values["standard_error"][rows]
    )


def _counts(
    calendar: Calendar, profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[IntArray, Counts]:
    header, headers = roles["count"][0], [p.header for p in label_columns(profiles, roles)]
    figures = read_figures(header, headers, calendar, ledger, whole=True)
    counted = np.isin(calendar.start, calendar.start[ledger.kept & np.isfinite(figures.count)])
    ledger.set_aside(~counted & figures.suppressed, "suppressed")
    # Footnotes and section titles stand among the labels, and never have a figure.
    groups = row_keys(ledger.table, headers)
    figured = np.bincount(groups, np.isfinite(figures.count) | figures.suppressed) > 0
    ledger.set_aside(~counted | ~figured[groups], "no count")
    rows_in_use(ledger, calendar.start)
    check_breakdown(headers, calendar, figures.count, ledger)
    rows = rows_in_use(ledger, calendar.start)
    sums = add_up(header, rows, calendar, figures, ledger)
    counts = _whole_periods(calendar.period, np.unique(calendar.start[rows]), sums)
    cells = cells_of(rows, calendar, figures.count, roles, ledger)
    return rows, replace(counts, cells=cells) if headers else counts


def _population(
    rows: IntArray, calendar: Calendar, counts: Counts, roles: Roles, ledger: Ledger
) -> Population | None:
    """An area's people count once in a period, however many offences are listed for it."""
    header = roles["population"][0]
    people = read_amounts(header, ledger)
    if len(rows) == len(counts):
        refuse_rows(people == 0, header, "it must be above zero", ledger)
    keys = row_keys(ledger.table, [header, *roles.get("area", ())], calendar.start.astype(np.int64))
    rows = rows[np.unique(keys[rows], return_index=True)[1]]
    sums = np.bincount(np.searchsorted(counts.start, calendar.start[rows]), people[rows])
    known = sums > 0
    middles = counts.middles(counts.index)
    return Population(middles[known], sums[known].astype(float)) if known.any() else None


def read_population(source: Source) -> Population:
    """Read a table with a period column (usually the year) and a population column."""
    options = ReadOptions()
    table = read_table(source, options)
    profiles, ledger = profile_columns(table), Ledger(table, options)
    roles: Roles = {}
    find_period(profiles, roles, "period")
    others = measures(roles, profiles)
    assign(roles, "population", others, lambda p: says(p, "population") or len(others) == 1)
    if len(roles) < 2:
        raise InputError(f'"{source.name}" needs a year column and a population column.')
    calendar = read_calendar(table, roles["period"], None)
    people = read_amounts(roles["population"][0], ledger)
    ledger.set_aside(np.isnat(calendar.start) | ~(people > 0), "blank")
    rows = rows_in_use(ledger, calendar.start)
    refuse_repeats(rows, calendar.start, "period", ledger)
    start = calendar.start[rows]
    return Population(start + (shifted(start, calendar.period, 1) - start) // 2, people[rows])
