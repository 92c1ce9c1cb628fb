"""Whether 03/04/2024 is in March or April: decided from all of a file's dates, or asked."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from engine.errors import InputError
from engine.inputs.cells.calendar_words import MONTHS, WEEKDAYS, plain
from engine.inputs.cells.dates import Dates
from engine.inputs.files.table import Table

CHOOSE = "Choose the order under Columns, or pass --day-first or --month-first."
TYPING_ERRORS = 0.05
ROWS_COMPARED = 300


def is_day_first(
    table: Table, used: Mapping[str, Dates], others: Iterable[Dates], chosen: bool | None
) -> bool:
    """The order of the `used` columns. `others` are read only if those leave it open."""
    open_rows = {name: d.unordered & (d.month != d.day) for name, d in used.items()}
    name = next((name for name, rows in open_rows.items() if rows.any()), None)
    if name is None:
        return bool(chosen)

    def example(rows: np.ndarray, header: str) -> str:
        row = int(np.argmax(rows))
        return f"row {table.row_numbers[row]} is {table.columns[header][row]}"

    day_first, month_first = _votes(used.values())
    if chosen is not None:
        against, support = (month_first, day_first) if chosen else (day_first, month_first)
        if against > support:
            order = "day-first" if chosen else "month-first"
            raise InputError(
                f'Dates in "{name}" cannot be {order}: {against:,} would have a month above 12. '
                "Choose the other order, or leave it to be found."
            )
        return chosen
    if not day_first and not month_first:
        day_first, month_first = _votes(others)
    if not day_first and not month_first:
        if (named := _order_by_names(table, used[name])) is not None:
            return named
        if open_rows[name].sum() <= 0.02 * np.count_nonzero(used[name].year):
            return _order_by_neighbours(used[name], open_rows[name])
        raise InputError(
            f'Dates in "{name}" could be day-first or month-first: no day is above 12 '
            f"({example(open_rows[name], name)}). {CHOOSE}"
        )
    if min(day_first, month_first) > TYPING_ERRORS * max(day_first, month_first):
        raise InputError(
            f'Dates in "{name}" mix day-first ({day_first:,} dates) with month-first '
            f"({month_first:,}), so some cannot be trusted ({example(open_rows[name], name)}). "
            f"Export them in one order. {CHOOSE}"
        )
    return day_first > month_first


def likeliest_order(columns: Sequence[Dates], chosen: bool | None) -> bool:
    """Whether days seem to come first, well enough to compare columns with each other."""
    day_first, month_first = _votes(columns)
    if chosen is not None or day_first != month_first:
        return day_first > month_first if chosen is None else chosen

    def spread(order: bool) -> float:
        days = (dates.days(order) for dates in columns)
        return sum(float(np.nanstd(each)) for each in days if not np.isnan(each).all())

    return spread(True) < spread(False)


def _order_by_neighbours(dates: Dates, rows: np.ndarray) -> bool:
    """A few dates typed by hand, among many that are clear, lie nearest to the rows above."""

    def distance(order: bool) -> float:
        days = dates.days(order)
        return float(np.nansum(np.abs(days - np.roll(days, 1))[rows]))

    return distance(True) < distance(False)


def _order_by_names(table: Table, dates: Dates) -> bool | None:
    """The order that a column of weekdays or of months bears out, if only one does."""
    rows = np.flatnonzero(dates.unordered & (dates.month != dates.day))
    rows = rows[:: len(rows) // ROWS_COMPARED + 1]
    days = {
        order: np.nan_to_num(dates.days(order)[rows]).astype(np.int64) for order in (True, False)
    }
    parts = {
        order: (
            (day + 3) % 7,
            day.astype("datetime64[D]").astype("datetime64[M]").view(int) % 12 + 1,
        )
        for order, day in days.items()
    }
    for column in table.columns.values():
        texts = [plain(text).split("-")[0] for text in column.take(rows).to_pylist()]
        for part, names in enumerate((WEEKDAYS, MONTHS)):
            named = np.array([names.get(text, -1) for text in texts])
            fits = {order: np.mean(named == parts[order][part]) for order in parts}
            if max(fits.values()) > 0.95 and min(fits.values()) < 0.5:
                return bool(fits[True] > fits[False])
    return None


def _votes(columns: Iterable[Dates]) -> tuple[int, int]:
    day_first = month_first = 0
    for dates in columns:
        first = dates.month[dates.unordered]
        second = dates.day[dates.unordered]
        day_first += int(((first > 12) & (first <= 31) & (second <= 12)).sum())
        month_first += int(((second > 12) & (second <= 31) & (first <= 12)).sum())
    return day_first, month_first
