"""Reading a table of counts, or of rates with their standard errors."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine.datasets import Counts, Population
from engine.datasets.periods import shifted
from engine.errors import InputError
from engine.inputs.cells.calendar import read_calendar
from engine.inputs.files.source import Source
from engine.inputs.files.table import read_table
from engine.inputs.kinds.summaries import (
    apply_dates,
    apply_filters,
    read_amounts,
    refuse_repeats,
    refuse_rows,
    require_roles,
    rows_in_use,
)
from engine.inputs.options import ReadOptions
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.measures import find_count, find_period, measures, says
from engine.inputs.roles.profile import Profile, profile_columns

ROLES = ("period", "count", "population", "rate", "standard_error")


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    find_period(profiles, roles, "period")
    assign(roles, "standard_error", measures(roles, profiles), lambda p: says(p, "standard_error"))
    if roles.get("standard_error"):
        others = measures(roles, profiles)
        assign(roles, "rate", others, lambda p: says(p, "rate") or len(others) == 1)
    find_count(profiles, roles)


def read_counts(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Counts, ReadingReport]:
    table = ledger.table
    has_rates = "rate" in roles and "standard_error" in roles
    require_roles("counts", roles, table, "period", *(() if has_rates else ("count",)))
    apply_filters(roles, ledger)
    calendar = read_calendar(table, roles["period"], ledger.options.day_first)
    apply_dates(calendar.start, shifted(calendar.start, calendar.period, 1) - 1, ledger)
    values = {
        r: read_amounts(roles[r][0], ledger, whole=r == "count") for r in ROLES[1:] if r in roles
    }
    for role in ("rate", "standard_error") if has_rates else ("count",):
        ledger.set_aside(np.isnan(values[role]), f"no {role.replace('_', ' ')}")
        if has_rates:
            refuse_rows(
                values[role] == 0, roles[role][0], "a trend in rates needs it above zero", ledger
            )
    rows = rows_in_use(ledger, calendar.start)
    start, group = np.unique(calendar.start[rows], return_inverse=True)
    if len(start) < len(rows):
        _check_breakdown(rows, calendar.start, [] if has_rates else free(roles, profiles), ledger)

    count = (
        np.bincount(group, values["count"][rows])
        if "count" in roles
        else np.full(len(start), np.nan)
    )
    counts = Counts(
        calendar.period, start, count.astype(float), np.ones(len(start)), np.zeros(len(start), bool)
    )
    if has_rates:
        counts = replace(
            counts, rate=values["rate"][rows], standard_error=values["standard_error"][rows]
        )
    if "population" in roles:
        refuse_rows(
            values["population"] == 0, roles["population"][0], "it must be above zero", ledger
        )
        people = np.bincount(group, values["population"][rows]).astype(float)
        if (known := np.isfinite(people)).any():
            counts = replace(
                counts, population=Population(counts.middles(counts.index)[known], people[known])
            )
    last = (shifted(start, counts.period, 1)[-1] - 1).item()
    if missing := int(counts.index[-1]) + 1 - len(counts):
        ledger.warnings.append(
            f"Periods with no figure: {missing:,}. They count as unknown, not as zero."
        )
    if start[-1].item() <= date.today() < last:
        ledger.warnings.append(
            f"The last {counts.period}, {counts.names[-1]}, is not over, and a table cannot say "
            "how much of it was counted. If its figure is partial, end the dates before it."
        )
    return counts, ledger.report("counts", start[0].item(), last, roles)


def _check_breakdown(
    rows: np.ndarray, start: np.ndarray, others: list[Profile], ledger: Ledger
) -> None:
    """Rows of one period are added up only if labels, such as the offence, tell them apart."""
    labels = [
        p.header for p in others if not p.is_numeric or p.says("beat", "district", "precinct")
    ]
    frame = ledger.table.frame(rows)[labels].set_index(pd.Index(start[rows]))
    totals = any(frame[h].str.fullmatch(r"(?i)(grand )?total|all( .*)?").any() for h in labels)
    if totals or frame.reset_index(allow_duplicates=True).duplicated().any():
        refuse_repeats(rows, start, "period", ledger)
    ledger.warnings.append(
        f"Rows of the same period were added up over {', '.join(labels)}. Filter to look at one."
    )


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
