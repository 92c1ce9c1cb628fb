"""Steps that the readers of counts, polls, panels and indicators share."""

from datetime import date

import numpy as np

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.cautions import COUNTS, about
from engine.errors import InputError
from engine.inputs.cells.values import is_missing, numbers
from engine.inputs.files.table import Table
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles
from engine.inputs.rows.filters import filter_masks


def caution(ledger: Ledger, warning: str) -> None:
    """A warning that the counts themselves may mislead, which goes with every result."""
    ledger.warnings += about(COUNTS, [warning])


def require_roles(kind: str, roles: Roles, table: Table, *needed: str) -> None:
    for role in needed:
        if not roles.get(role):
            raise InputError(
                f"A table of {kind} needs a {role.replace('_', ' ')} column, and it is not clear "
                f"which that is among: {table.listing()}. Choose it under Columns, or pass "
                f"--column {role}=HEADER."
            )


def apply_filters(roles: Roles, ledger: Ledger) -> None:
    options = ledger.options
    for passing in filter_masks(ledger.table, options.where, roles, bool(options.day_first)):
        ledger.set_aside(~passing, "left out by a filter")


def apply_dates(first: TimeArray, last: TimeArray, ledger: Ledger) -> None:
    """Set aside rows with no date, and rows whose days are not all within the chosen dates."""
    ledger.set_aside(np.isnat(first), "no readable period")
    ledger.set_aside(
        first < np.datetime64(ledger.options.date_from or date.min), "outside the chosen dates"
    )
    ledger.set_aside(
        last > np.datetime64(ledger.options.date_to or date.max), "outside the chosen dates"
    )


def refuse_rows(rows: BoolArray, header: str, problem: str, ledger: Ledger) -> None:
    """Stop at the first row in use that has a problem, and name it."""
    if (bad := np.flatnonzero(rows & ledger.kept)).size:
        table = ledger.table
        more = f" (and {len(bad) - 1:,} more)" if len(bad) > 1 else ""
        cell = table.columns[header][bad[0]].as_py()[:40]
        raise InputError(
            f'Row {table.place(bad[0])}{more} has "{cell}" in "{header}": {problem}. '
            "Correct it, or leave the cell blank."
        )


def read_amounts(
    header: str, ledger: Ledger, whole: bool = False, thousands: bool = False
) -> FloatArray:
    """A column of numbers that cannot be negative, with NaN for blanks.

    "1.234" is over a thousand if they must be `whole`, or are expected in the `thousands`.
    """
    cells = ledger.table.columns[header]
    values = numbers(cells, whole or thousands)
    refuse_rows(np.isnan(values) & ~is_missing(cells), header, "that is not a number", ledger)
    refuse_rows(values < 0, header, "it cannot be negative", ledger)
    refuse_rows(values > 1e12, header, "that is too large", ledger)
    if whole:
        refuse_rows(
            np.abs(values - np.round(values)) > 1e-6, header, "it must be a whole number", ledger
        )
    return values


def rows_in_use(ledger: Ledger, order: np.ndarray) -> np.ndarray:
    """The rows kept, sorted by `order`."""
    rows = np.flatnonzero(ledger.kept)
    if not len(rows):
        reasons = "; ".join(f"{reason}: {n:,}" for reason, n in ledger.tally().items())
        raise InputError(f"No row can be used ({reasons}). Check the columns, filters and dates.")
    return rows[np.argsort(order[rows], kind="stable")]


def refuse_repeats(rows: np.ndarray, keys: np.ndarray, what: str, ledger: Ledger) -> None:
    """`rows` are sorted by `keys`."""
    if (again := np.flatnonzero(keys[rows][1:] == keys[rows][:-1])).size:
        first, second = map(ledger.table.place, rows[again[0] : again[0] + 2])
        raise InputError(
            f"Rows {first} and {second} are for the same {what}, which is repeated. Keep one row "
            f"for each {what}, or filter to one series."
        )
