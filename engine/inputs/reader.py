"""The one way in for every file."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from engine.cautions import COUNTS, HOURS, PLACES, about
from engine.datasets import Counts, Incidents
from engine.inputs.cells.values import as_mask
from engine.inputs.files.source import Source
from engine.inputs.files.table import Table, read_table
from engine.inputs.kinds.incidents import incident_roles
from engine.inputs.kinds.recognise import KINDS, find_kind, find_roles
from engine.inputs.options import ReadOptions
from engine.inputs.report import Ledger, Reading
from engine.inputs.roles.profile import profile_columns
from engine.observed.tables import accounted_counts

_TOTAL = r"(?i)^((grand|sub)[ -]?)?(totals?|sum)\b([\s:(\d,.)]|rows|records|incidents|count)*$"
_BEARING = {"start": COUNTS, "id": COUNTS, "end": HOURS, "area": PLACES}


def read(source: Source | str | Path, options: ReadOptions | None = None) -> Reading:
    """Read a file into typed data, or raise `InputError` with the cause and the remedy."""
    source = source if isinstance(source, Source) else Source.from_path(source)
    options = options or ReadOptions()
    return interpret(source, read_table(source, options), options)


def interpret(source: Source, table: Table, options: ReadOptions) -> Reading:
    """The second half of `read`, for callers that keep the table between changes of filter."""
    ledger = Ledger(table, options)
    ledger.warnings += source.notes + table.notes
    if "sheets" in table.layout and not options.sheet:
        ledger.warnings.append(
            f'Only the largest sheet, "{table.layout["sheet"]}", was read. '
            f"The workbook has: {table.layout['sheets']}."
        )
    ledger.set_aside(table.overfull, "more cells than the header")
    ledger.set_aside(_total_rows(table), "total row")
    profiles = profile_columns(table)
    kind = find_kind(table, profiles, options)
    if kind == "incidents":
        roles = incident_roles(table, profiles, options, ledger.doubts)
    else:
        roles = find_roles(kind, table, profiles, options)
    for doubt in ledger.doubts:
        ledger.warnings += about(_BEARING.get(doubt.role, doubt.role), [doubt.warning])
    data, report = KINDS[kind].read(profiles, roles, ledger)
    if isinstance(data, Counts):
        data, faults = accounted_counts(data, options.rule)
        report = replace(report, faults=faults)
    elif isinstance(data, Incidents):
        report = replace(report, faults=data.faults)
    return Reading(data, report, source, options, ledger)


def _total_rows(table: Table) -> np.ndarray:
    first_column = next(iter(table.columns.values()))
    total = as_mask(pc.match_substring_regex(first_column, _TOTAL))
    # A column that says "Total" on many rows is a category, not a summary.
    return total if total.sum() <= max(1, 0.2 * len(table)) else np.zeros(len(table), bool)
