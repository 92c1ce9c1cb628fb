"""Reading monthly series, side by side or one value a row. Days and weeks become months."""

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, TimeArray
from engine.datasets import Indicators
from engine.datasets.periods import shifted
from engine.errors import InputError
from engine.inputs.cells.calendar import read_calendar
from engine.inputs.cells.values import is_missing, labels, numbers
from engine.inputs.kinds.summaries import (
    apply_dates,
    apply_filters,
    refuse_repeats,
    require_roles,
    rows_in_use,
)
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.measures import WORDS, find_period, measures, says
from engine.inputs.roles.profile import Profile

ROLES = ("month", "series", "value")
MOST_SERIES = 200
FULL_MONTH = 0.9
ROW_LABELS = ("column 1", "unnamed: 0", "index", "id", "year", "month", "quarter", "week", "day")


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    find_period(profiles, roles, "month")
    numeric = measures(roles, profiles)
    named = [p for p in free(roles, profiles) if not p.is_numeric and 1 < p.variety <= MOST_SERIES]
    if len(numeric) == 1 and (
        says(numeric[0], "value") or any(p.header.lower() in WORDS["series"].split() for p in named)
    ):
        assign(roles, "series", named, lambda p: 1 + says(p, "series"))
    if roles.get("series"):
        assign(roles, "value", numeric, lambda p: 1 + says(p, "value"))


def read_indicators(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Indicators, ReadingReport]:
    table = ledger.table
    require_roles("indicators", roles, table, "month", *(("value",) if "series" in roles else ()))
    apply_filters(roles, ledger)
    calendar = read_calendar(table, roles["month"], ledger.options.day_first)
    if calendar.period == "year":
        raise InputError("Indicators must be daily, weekly, monthly or quarterly, not yearly.")
    start = calendar.start
    apply_dates(start, start, ledger)
    if calendar.period == "quarter":
        start = shifted(start, "month", 2)
    if "series" in roles:
        names = labels(table.columns[roles["series"][0]])
        ledger.set_aside(names.codes < 0, "no series name")
        keys = names.codes.astype(np.int64) * 10**6 + start.astype(np.int64)
        values = _numbers(roles["value"][0], ledger)
        columns = {
            name: (names.codes == i, values)
            for i, name in enumerate(names.categories[: MOST_SERIES + 1])
        }
    else:
        keys, every = start.astype(np.int64), np.ones(len(table), bool)
        wanted = {p.header for p in free(roles, profiles) if p.is_numeric or not len(p.values)}
        headers = [h for h in table.columns if h in wanted and h.lower() not in ROW_LABELS]
        columns = {header: (every, _numbers(header, ledger)) for header in headers}
        if worded := [p.header for p in free(roles, profiles) if p.header not in wanted]:
            ledger.warnings.append(
                f"Columns that are mostly not numbers were left out: {', '.join(worded)}."
            )
    if not 0 < len(columns) <= MOST_SERIES:
        raise InputError(f"A table of indicators needs 1 to {MOST_SERIES} series of numbers.")
    rows = rows_in_use(ledger, keys)
    refuse_repeats(
        rows, keys, "month" if calendar.period in ("month", "quarter") else "date", ledger
    )

    months = np.arange(
        start[rows].min().astype("datetime64[M]"), start[rows].max().astype("datetime64[M]") + 1
    )
    monthly = []
    for name, (mine, values) in columns.items():
        known = rows[mine[rows] & np.isfinite(values[rows])]
        monthly.append(_by_month(name, start[known], values[known], months, ledger))
    first = months[0].astype("datetime64[D]")
    last = (months[-1] + 1).astype("datetime64[D]") - 1
    data = Indicators(months, tuple(columns), np.column_stack(monthly))
    return data, ledger.report("indicators", first.item(), last.item(), roles)


def _numbers(header: str, ledger: Ledger) -> FloatArray:
    cells = ledger.table.columns[header]
    values = numbers(cells)
    if (words := np.flatnonzero(np.isnan(values) & ~is_missing(cells) & ledger.kept)).size:
        ledger.warnings.append(
            f'Cells in "{header}" that are not numbers count as blank: {len(words):,}, first in '
            f"row {ledger.table.row_numbers[words[0]]}."
        )
    return values


def _by_month(
    name: str, days: TimeArray, values: FloatArray, months: TimeArray, ledger: Ledger
) -> FloatArray:
    """A series finer than monthly becomes its monthly mean, where nearly all the month is there."""
    spacing = int(np.median(np.diff(days).astype(np.int64))) if len(days) > 1 else 31
    if spacing > 14:
        monthly = (
            pd.Series(values)
            .groupby((days.astype("datetime64[M]") - months[0]).astype(np.int64))
            .mean()
        )
        return monthly.reindex(range(len(months))).to_numpy()
    # A week's figure stands for each of its days; a weekend gap in daily data is no hole.
    span = pd.date_range(days[0], days[-1] + spacing - 1)
    daily = pd.Series(values, pd.DatetimeIndex(days)).reindex(span).ffill(limit=max(spacing - 1, 2))
    grouped = daily.groupby((span.to_numpy().astype("datetime64[M]") - months[0]).astype(np.int64))
    mean, seen = (
        s.reindex(range(len(months))).to_numpy() for s in (grouped.mean(), grouped.count())
    )
    length = ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(float)
    partial = (seen > 0) & (seen < FULL_MONTH * length)
    left_out = f" Unfinished months were left out: {', '.join(map(str, months[partial][-6:]))}."
    ledger.warnings.append(f'"{name}" was averaged by month.' + (left_out if partial.any() else ""))
    return np.where(partial, np.nan, mean)
