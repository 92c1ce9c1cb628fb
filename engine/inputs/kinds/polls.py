"""Reading a table of polls."""

import numpy as np
import pyarrow.compute as pc

from engine.datasets import Polls
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import read_dates
from engine.inputs.kinds.summaries import (
    apply_dates,
    apply_filters,
    read_amounts,
    refuse_rows,
    require_roles,
    rows_in_use,
)
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, assign
from engine.inputs.roles.measures import is_whole, measures, says
from engine.inputs.roles.profile import Profile

ROLES = ("start", "end", "sample_size", "count", "percent")


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    dates = [profile for profile in profiles if profile.is_date]
    assign(roles, "end", dates, lambda p: p.says("end") and not p.says("start"))
    assign(roles, "start", dates, lambda p: 1 + p.says("start") - p.says("clerical"))
    assign(
        roles,
        "sample_size",
        measures(roles, profiles),
        lambda p: says(p, "sample_size") and 2 - (p.header.lower() == "n"),
    )
    if "count" not in roles and "percent" not in roles:
        others = measures(roles, profiles)
        assign(roles, "count", others, _count_score)
        if "count" not in roles:
            assign(roles, "percent", others, lambda p: says(p, "percent") or len(others) == 1)


def _count_score(profile: Profile) -> float:
    """Under a name such as "approve", whole numbers are percentages unless they pass 100."""
    if profile.texts[0].endswith("%"):
        return 0
    large = says(profile, "percent") and np.nanmax(profile.numbers) > 100
    return is_whole(profile) * (2 * says(profile, "count") + bool(large))


def read_polls(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Polls, ReadingReport]:
    table = ledger.table
    answer = "count" if "count" in roles else "percent"
    require_roles("polls", roles, table, "start", "end", "sample_size", answer)
    apply_filters(roles, ledger)
    dates = {roles[role][0]: read_dates(table.columns[roles[role][0]]) for role in ("start", "end")}
    day_first = is_day_first(table, dates, (), ledger.options.day_first)
    days = [dates[roles[role][0]].days(day_first) for role in ("start", "end")]
    ledger.set_aside(np.isnan(days[0] + days[1]), "no readable start or end")
    start, end = (np.nan_to_num(day).astype(np.int64).astype("datetime64[D]") for day in days)
    ledger.set_aside(end < start, "ends before it starts")
    apply_dates(start, end, ledger)
    size = read_amounts(roles["sample_size"][0], ledger, thousands=True)
    count = read_amounts(roles[answer][0], ledger, whole=answer == "count")
    ledger.set_aside(~(size > 0) | np.isnan(count), "no sample size or result")
    rows = rows_in_use(ledger, np.lexsort((count, size, end, start)).argsort())
    if answer == "percent":
        signed = pc.any(pc.ends_with(table.columns[roles[answer][0]], "%")).as_py()
        count = np.round(size * count / (100 if signed or count[rows].max() > 1 else 1))
    refuse_rows(count > size, roles[answer][0], "that is more than the whole sample", ledger)
    polls = Polls(start[rows], end[rows], size[rows], count[rows])
    return polls, ledger.report("polls", polls.start.min().item(), polls.end.max().item(), roles)
