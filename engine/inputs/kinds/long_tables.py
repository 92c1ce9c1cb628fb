"""Where periods repeat, telling a table of counts from a list of incidents."""

import numpy as np

from engine.inputs.cells.calendar import Calendar
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.measures import measures, says, words_of
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.table_labels import label_columns, row_keys

# Beside a date, these count the people or things in one incident.
WITHIN_ONE = {"victims", "victim", "deaths", "killed", "injured", "offenders", "vehicles", "y"}
BARE = ("value", "obs_value", "valor", "valeur", "wert", "victims", "deaths")


def is_long_table(table: Table, profiles: list[Profile], roles: Roles, calendar: Calendar) -> bool:
    """In a table the same labels come round each period, once, and the figures are not all 1."""
    if table.layout.get("periods") == "across":
        return True
    count = next((p for p in profiles if (p.header,) == roles.get("count")), None)
    daily = calendar.period == "day"
    # Where several columns could be the count, the reader will ask which.
    candidates = [count] if count else [p for p in measures(roles, profiles) if p.variety > 10]
    named = any(says(p, "count") and not words_of(p) & WITHIN_ONE for p in candidates)
    # By the day, rows that are mostly of one are incidents, of which a few were listed together.
    ones = 0.7 if daily else 0.98
    if count is not None and np.mean(np.abs(count.numbers) == 1) > ones:
        return False
    if daily and not (named and count):
        return False
    # Neither the period spelt again, nor a note on a few rows, tells one series from another.
    labels = [
        p
        for p in label_columns(profiles, roles)
        if p.filled > 0.3 and not (p.is_date or p.is_month)
    ]
    # No incident has a count of zero, whatever numbers its row.
    zeros = named and count is not None and np.mean(count.numbers == 0) > 0.05
    if not zeros and any(_tells_incidents_apart(p) for p in profiles):
        return False
    groups = row_keys(table, [p.header for p in labels])
    rows = row_keys(table, [], groups * 10**6 + calendar.start.astype(np.int64) % 10**6)
    cells, periods = rows.max() + 1, len(np.unique(calendar.start))
    if named:
        return bool(not daily or cells > 0.9 * len(table))
    filled = cells / ((groups.max() + 1) * periods)
    vague = count is not None and count.header.lower() in BARE
    recurring = vague or (filled > 0.5 and periods > 1)
    return bool(cells > 0.9 * len(table) and recurring) or len(table) < 5


def _tells_incidents_apart(profile: Profile) -> bool:
    numbered = profile.says("id") and profile.says("incident", "case", "offence", "report")
    return numbered and profile.variety > max(20, 0.7 * len(profile.values))
