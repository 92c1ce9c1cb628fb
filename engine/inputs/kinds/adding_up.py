"""From the cells of a table to one count for each period, with what that hides made plain."""

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.datasets.periods import period_names
from engine.inputs.cells.calendar import Calendar
from engine.inputs.kinds.cells import Figures
from engine.inputs.kinds.summaries import caution, refuse_repeats, refuse_rows
from engine.inputs.report import Ledger
from engine.inputs.roles.table_labels import row_keys

MOST_NEGATIVE = 0.34


def check_breakdown(
    headers: list[str], calendar: Calendar, count: FloatArray, ledger: Ledger
) -> None:
    """Rows of one period are added up only if labels, such as the offence, tell them apart."""
    table, period = ledger.table, calendar.start.astype(np.int64)
    keys, rows = row_keys(table, headers, period), np.flatnonzero(ledger.kept)
    if table.files is not None:
        same = pd.DataFrame({"key": keys, "count": count, "file": table.files.codes}).iloc[rows]
        first = same.groupby(["key", "count"], dropna=False)["file"].transform("min")
        again = np.isin(np.arange(len(table)), rows[same["file"] != first])
        ledger.set_aside(again, "repeats a row of another file")
        rows = np.flatnonzero(ledger.kept)
    repeated = pd.Series(keys[rows]).duplicated()
    if not headers or repeated.groupby(period[rows]).mean().max() > 0.25:
        what = f"period and {', '.join(headers[:5])}" if headers else "period"
        refuse_repeats(rows[np.argsort(keys[rows], kind="stable")], keys, what, ledger)
    if len(np.unique(period[rows])) == len(rows):
        return
    varied = [f'"{h}"' for h in headers if len(table.columns[h].take(rows).unique()) > 1]
    ledger.warnings.append(
        f"Rows of the same period were added up over {', '.join(varied)}. If any of those "
        "include others, filter to one."
    )
    if repeated.any():
        caution(
            ledger,
            f"Rows with the period and labels of an earlier row: {repeated.sum():,}, first in "
            f"row {table.place(rows[repeated.argmax()])}. They were added too.",
        )


def add_up(
    header: str, rows: IntArray, calendar: Calendar, figures: Figures, ledger: Ledger
) -> FloatArray:
    """One count for each period of `rows`, in order, and none below zero."""
    start, group = np.unique(calendar.start[rows], return_inverse=True)
    sums = np.bincount(group, np.nan_to_num(figures.count[rows])).astype(float)
    published = _published(start, calendar, figures, ledger)
    withheld = int(figures.suppressed[rows].sum())
    if published is not None and (published != sums).any():
        caution(
            ledger,
            f'The rows of "{header}" add up to {sums.sum():,.0f}, and the table\'s own totals to '
            f"{published.sum():,.0f}, as when cells are suppressed or categories overlap. Its own "
            "totals are used for the whole.",
        )
        sums = published
    elif withheld:
        caution(
            ledger,
            f'Suppressed cells in "{header}": {withheld:,}. They count as unknown, so sums that '
            "include them are too low.",
        )
    if blank := int(np.isnan(figures.count[rows]).sum()) - withheld:
        caution(
            ledger,
            f'Blank cells in "{header}", in periods that have other figures: {blank:,}. They add '
            "nothing; unless they stand for zero, those periods' sums are too low.",
        )
    return _net_of_withdrawals(
        header, rows, sums, period_names(start, calendar.period), figures, ledger
    )


def _published(
    start: TimeArray, calendar: Calendar, figures: Figures, ledger: Ledger
) -> FloatArray | None:
    """The table's own total for each period, if it has one that no filter has undercut."""
    grand = np.flatnonzero(figures.grand & np.isin(calendar.start, start))
    undercut = any(sign in text for text in ledger.options.where for sign in ("!=", "<", ">"))
    if undercut or not len(grand) or np.isnan(figures.count[grand]).any():
        return None
    group = np.searchsorted(start, calendar.start[grand])
    if len(set(np.bincount(group, minlength=len(start)))) > 1:
        return None
    return np.bincount(group, figures.count[grand]).astype(float)


def _net_of_withdrawals(
    header: str,
    rows: IntArray,
    sums: FloatArray,
    names: list[str],
    figures: Figures,
    ledger: Ledger,
) -> FloatArray:
    """A period below zero withdraws earlier reports, so the periods before it give them up."""
    negative = figures.count[rows] < 0
    if negative.mean() > MOST_NEGATIVE or sums.sum() < 0:
        refuse_rows(figures.count < 0, header, "so much of a count cannot be negative", ledger)
    if not negative.any():
        return sums
    below = [name for name, count in zip(names, sums, strict=True) if count < 0]
    moved = (
        f" Periods that come out below zero ({', '.join(below[:6])}) count as zero, and the "
        "difference is taken from the periods just before."
    )
    caution(
        ledger,
        f'Negative counts in "{header}": {negative.sum():,}, first in row '
        f"{ledger.table.place(rows[negative.argmax()])}. They withdraw incidents reported "
        "earlier and later found not to have happened, and are subtracted." + moved * bool(below),
    )
    running = np.minimum.accumulate(np.cumsum(sums)[::-1])[::-1]
    return np.diff(np.maximum(running, 0), prepend=0)
