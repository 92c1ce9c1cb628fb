"""The kinds of data, and which of them a table is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.datasets import Dataset
from engine.errors import InputError
from engine.inputs.cells.calendar import Calendar, named_periods, read_calendar
from engine.inputs.files.table import Table
from engine.inputs.kinds import cells, counts, incidents, indicators, panel, polls
from engine.inputs.kinds.long_tables import is_long_table
from engine.inputs.kinds.totals import names_rates
from engine.inputs.options import ReadOptions
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, chosen_roles, free
from engine.inputs.roles.measures import PLAIN_COUNTS, is_whole, measures, says
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.table_labels import label_columns, row_keys


@dataclass(frozen=True)
class Kind:
    """`what` finishes the sentence "This needs ...". `sample` is a built-in example."""

    what: str
    roles: tuple[str, ...]
    read: Callable[[list[Profile], Roles, Ledger], tuple[Dataset, ReadingReport]]
    sample: str


KINDS = {
    "incidents": Kind(
        "incidents (a row for each, with its date)",
        incidents.ROLES,
        incidents.read_incidents,
        "city",
    ),
    "counts": Kind(
        "counts (a period and a count)", counts.ROLES, counts.read_counts, "violence-project-annual"
    ),
    "polls": Kind(
        "polls (start, end, sample size and result)", polls.ROLES, polls.read_polls, "polls"
    ),
    "panel": Kind(
        "a panel (state, year, count and population)", panel.ROLES, panel.read_panel, "states"
    ),
    "indicators": Kind(
        "indicators (a month and several series)",
        indicators.ROLES,
        indicators.read_indicators,
        "indicators",
    ),
    "units": Kind(
        "figures by unit (a place, a period and a count or rate)",
        cells.ROLES,
        cells.read_units,
        "states",
    ),
}
_FINDERS = {
    "counts": counts.find_roles,
    "units": cells.find_roles,
    "polls": polls.find_roles,
    "panel": panel.find_roles,
    "indicators": indicators.find_roles,
}


def require_kind(kind: str, wanted: tuple[str, ...], name: str) -> None:
    if wanted and kind not in wanted:
        needs = ", or ".join(KINDS[each].what for each in wanted)
        raise InputError(
            f'This analysis needs {needs}, and "{name}" was read as {KINDS[kind].what}. Choose '
            "other data. If that reading is wrong, set the kind on the Data page or pass --kind."
        )


def find_roles(kind: str, table: Table, profiles: list[Profile], options: ReadOptions) -> Roles:
    if kind == "incidents":
        return incidents.incident_roles(table, profiles, options)
    roles = chosen_roles(table, options, KINDS[kind].roles)
    _FINDERS[kind](profiles, roles)
    return {role: roles[role] for role in KINDS[kind].roles if roles.get(role)}


def find_kind(table: Table, profiles: list[Profile], options: ReadOptions) -> str:
    """The kind that the user named, or the likeliest; of several, one that the caller prefers."""
    if options.kind:
        if options.kind not in KINDS:
            raise InputError(
                f'"{options.kind}" is no kind of data. Choose from: {", ".join(KINDS)}.'
            )
        return options.kind
    possible = [name for name, kind in KINDS.items() if set(options.columns) <= set(kind.roles)]

    def roles_as(kind: str) -> Roles:
        return find_roles(kind, table, profiles, options if kind in possible else ReadOptions())

    likely = _likely(table, profiles, roles_as)
    # Any table of figures by period can be taken row by row.
    likely += ["units"] * (likely not in ([], ["polls"]) and "units" in options.prefer)
    likely = [name for name in likely if name in possible]
    named = "count" in options.columns and "units" in options.prefer and "units" in possible
    candidates = likely or ["units"] * named or possible[:1] or ["incidents"]
    return next((name for name in candidates if name in options.prefer), candidates[0])


def _likely(table: Table, profiles: list[Profile], roles_as: Callable[[str], Roles]) -> list[str]:
    """The kinds of summary table that this could be, likeliest first. None means incidents."""
    stamps = [p for p in profiles if (p.is_date or p.is_time) and _dates_the_table(p)]
    profiles = [p for p in profiles if p not in stamps] or profiles
    clocked = (p.is_date and len(set(p.dates.seconds[p.dates.seconds > 0])) > 2 for p in profiles)
    if any(clocked) or any(map(_is_clock, profiles)) or not measures({}, profiles):
        return []
    if {"start", "end", "sample_size"} < set(roles_as("polls")):
        return ["polls"]
    roles = roles_as("counts")
    if "period" not in roles or not (others := measures({"period": roles["period"]}, profiles)):
        return []
    calendar = _any_calendar(table, roles["period"])
    known = np.unique(calendar.start[~np.isnat(calendar.start)])
    single = len(known) > 0.8 * len(table)
    count = next((p for p in others if (p.header,) == roles.get("count")), None)
    named = count is not None and says(count, "count")
    plain = count is not None and count.header.lower() in PLAIN_COUNTS
    series_named = any(says(p, "series") for p in profiles) and says(others[0], "value")
    stacked = "series" in roles_as("indicators") and (series_named or not single)
    labelled = "area" in roles or ("offence" in roles and not series_named)
    if calendar.period != "year" and stacked and not plain and not labelled:
        return ["indicators", "counts"]
    if not single:
        if not is_long_table(table, profiles, roles, calendar):
            return []
        labels = [p for p in label_columns(profiles, roles) if p.variety > 1]
        mixed = any(p.variety <= 40 and names_rates(set(p.texts)) for p in labels)
        if count is not None and not is_whole(count) and not mixed:
            return ["units"]
        if calendar.period == "year" and _is_panel(table, roles_as("panel")):
            return ["panel", "counts"] if "count" in roles_as("panel") else ["counts", "panel"]
        if count is None and not labels and calendar.period != "year":
            return ["indicators", "counts"]
        return ["counts", "indicators"] if stacked else ["counts"]
    if calendar.period == "day":
        # Dated rows are incidents, unless they fill the calendar and carry nothing but numbers.
        dense = len(known) > 0.6 * (np.ptp(known).astype(float) + 1)
        bare = all(p.is_numeric for p in free(roles, profiles))
        if (plain and (dense or bare)) or (dense and bare and named and len(others) == 1):
            return ["counts", "indicators"]
        series = dense and bare and not any(p.says("id") for p in profiles)
        return ["indicators"] if series and len(others) > 1 else []
    if calendar.period == "year":
        return ["counts"]
    if plain or sum(role in roles for role in counts.ROLES[1:5]) == len(others):
        return ["counts", "indicators"]
    return ["indicators", "counts"]


def _dates_the_table(profile: Profile) -> bool:
    """One stamp on every row, or a few of editing, say when the table was made."""
    few = profile.variety * 20 < len(profile.values)
    return profile.variety == 1 or (few and profile.says("edited"))


def _is_clock(profile: Profile) -> bool:
    """Under a header such as "Time period", 2015 is a year and not a quarter past eight."""
    if not profile.is_time or (np.abs(profile.numbers - 2000) < 50).all():
        return False
    return profile.is_numeric or not named_periods(profile.values)


def _is_panel(table: Table, roles: Roles) -> bool:
    """About one row for each state and year."""
    if "region" not in roles:
        return False
    keys = row_keys(table, [*roles["region"], *roles["year"]])
    return bool(keys.max() + 1 > 0.9 * len(table))


def _any_calendar(table: Table, headers: tuple[str, ...]) -> Calendar:
    """Either order of day and month shows the kind; the reader will ask which is meant."""
    try:
        return read_calendar(table, headers, None)
    except InputError:
        dates = Profile(headers[0], table.columns[headers[0]]).dates
        return read_calendar(
            table,
            headers,
            bool(np.isnan(dates.days(True)).sum() < np.isnan(dates.days(False)).sum()),
        )
