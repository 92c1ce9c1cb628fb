"""A table with a column of counts for each offence, made long."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.values import numbers
from engine.inputs.files.header import distinct_names
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.measures import is_whole, measures, says
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.table_labels import label_columns
from engine.inputs.roles.words import OFFENCE_VALUE
from engine.limits import check_shape

MOST_COLUMNS = 200
_NO_OFFENCE = re.compile(r"\b(months|days|weeks|agencies|officers|coverage)\b")


def put_offences_down(profiles: list[Profile], roles: Roles, ledger: Ledger) -> bool:
    """Lengthen the ledger's table if no column is the count, and most are named for crimes."""
    table = ledger.table
    if "count" in roles or "rate" in roles or "period" not in roles:
        return False
    labels = {p.header for p in label_columns(profiles, roles)}
    figures = {p.header: p for p in measures(roles, profiles) if p.header not in labels}
    counts = [
        header
        for header in table.columns
        if (p := figures.get(header))
        and is_whole(p)
        and not any(says(p, other) for other in ("rate", "ratio", "percent", "subset"))
        and not _NO_OFFENCE.search(plain(header))
    ]
    crimes = [header for header in counts if OFFENCE_VALUE.search(plain(header))]
    if len(crimes) < max(2, len(counts) / 2):
        return False
    if subtotals := _subtotals([figures[header] for header in counts]):
        listed = ", ".join(f'"{header}"' for header in subtotals)
        ledger.warnings.append(f"These columns add up others, and were not counted: {listed}.")
        counts = [header for header in counts if header not in subtotals]
    kept = [header for header in table.columns if header not in figures]
    check_shape("the table", len(table) * len(counts), len(kept) + 2)
    rows = np.tile(np.arange(len(table)), len(counts))
    columns = [table.columns[header].take(rows) for header in kept]
    columns.append(pa.array(counts).take(np.repeat(np.arange(len(counts)), len(table))))
    columns.append(pa.concat_arrays([table.columns[header] for header in counts]))
    listed = ", ".join(f'"{header}"' for header in counts[:30]) + "…" * (len(counts) > 30)
    ledger.fate = ledger.fate[rows]
    ledger.table = replace(
        table,
        columns=dict(zip(distinct_names([*kept, "Offence", "Count"]), columns, strict=True)),
        row_numbers=table.row_numbers[rows],
        overfull=table.overfull[rows],
        files=None if table.files is None else table.files[rows],
    )
    ledger.warnings.append(f"These columns were read as counts of one offence each: {listed}.")
    return True


def _subtotals(columns: list[Profile]) -> list[str]:
    """Columns such as "Violent crime": on most rows, the sum of some of the others."""
    left = {p.header: np.nan_to_num(numbers(p.cells[:300], True)) for p in columns[:MOST_COLUMNS]}
    found = []
    for header in sorted(left, key=lambda header: left[header].sum()):
        at, own = list(left).index(header), left[header]
        others, telling = list(left.values()), own >= 20
        smaller = np.array([other for other in others if other.sum() < own.sum()])
        if len(smaller) < 2 or telling.sum() < 5:
            continue
        # Its parts stand in a run beside it, or else least squares picks them out.
        sides = (side for side in (others[at + 1 :], others[:at][::-1]) if len(side) > 1)
        sums = [row for side in sides for row in np.cumsum(side, axis=0)[1:]]
        shares = (smaller[:, telling] / own[telling]).T
        if (picked := np.linalg.lstsq(shares, np.ones(len(shares)))[0] > 0.5).sum() > 1:
            sums.append(picked @ smaller)
        if any((np.abs(each - own) <= 0.002 * own)[telling].mean() > 0.75 for each in sums):
            found.append(header)
            del left[header]
    return found
