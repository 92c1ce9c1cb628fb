"""Every row's start, end and report, from the columns that have those roles."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from engine.errors import InputError
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import Dates, read_dates
from engine.inputs.cells.moments import Moments, read_moments
from engine.inputs.cells.spans import span_share
from engine.inputs.cells.stamps import read_stamps
from engine.inputs.files.table import Table
from engine.inputs.options import ReadOptions
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.time_roles import NAME_IT
from engine.inputs.roles.vocabulary import meanings

# What databases put in an empty date: 30 and 31 December 1899, and the first days of 1900 and 1970.
EMPTY_DAYS = (-25569, -25568, -25567, -1, 0)


def row_moments(
    table: Table, profiles: list[Profile], roles: Roles, options: ReadOptions
) -> tuple[list[Moments], bool]:
    """The start, end and report of every row, and whether days come before months."""
    columns = table.columns
    dates: dict[str, Dates] = {
        role: read_stamps(columns, roles[role], last=_in_one_cell(role, roles, table))
        for role in ("start", "end", "reported")
        if role in roles
    }
    used = {
        roles[role][0]: column
        for role, column in dates.items()
        if role == "start" or roles[role] != roles["start"]
    }
    others = (read_dates(columns[p.header]) for p in profiles if p.is_date)
    day_first = is_day_first(table, used, others, options.day_first)

    def moments(role: str) -> Moments:
        times = roles.get(f"{role}_time", ())
        last = _in_one_cell(f"{role}_time", roles, table)
        if role not in dates and not times:
            return Moments.none(len(table))
        days = dates.get(role) or read_dates(pa.repeat("", len(table)))
        named = role in dates and "utc" in meanings(roles[role][0])
        if named or options.rule("unmarked-stamps") == "utc":
            days = replace(days, offset=np.nan_to_num(days.offset))
        return read_moments(columns, days, day_first, times, options.timezone, last)

    start, end, reported = map(moments, ("start", "end", "reported"))
    if np.isnan(start.day).all():
        header = roles["start"][0]
        raise InputError(
            f'Column "{header}" holds no readable date from 1700 to 2200 (row '
            f'{table.row_numbers[0]} is "{columns[header][0].as_py()[:40]}"). {NAME_IT}'
        )
    return [start, _emptied(end, start), _emptied(reported, start)], day_first


def _in_one_cell(role: str, roles: Roles, table: Table) -> bool:
    """Whether an end is the second half of its start's cell."""
    headers = roles.get(role, ())
    if not role.startswith("end") or headers != roles.get(role.replace("end", "start"), ())[:1]:
        return False
    return bool(headers) and span_share(table.columns[headers[0]], dated=role == "end") > 0


def _emptied(moments: Moments, start: Moments) -> Moments:
    """Without the dates that stand for none."""
    if not (moments.day <= 0).any():
        return moments
    empty = np.isin(moments.day, EMPTY_DAYS) & (start.day > moments.day + 366)
    day, seconds = (np.where(empty, np.nan, part) for part in (moments.day, moments.seconds))
    return replace(moments, day=day, seconds=seconds)
