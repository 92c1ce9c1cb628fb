"""The dates that a role's columns give: whole, in parts, by month, or as halves of a window."""

from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.inputs.cells.calendar import named_periods
from engine.inputs.cells.dates import Dates, read_dates
from engine.inputs.cells.moments import joined
from engine.inputs.cells.spans import offsets_are_ends, split_spans

CELLS_TRIED = 300


def read_stamps(
    columns: Mapping[str, pa.Array], headers: tuple[str, ...], last: bool = False
) -> Dates:
    """From one column, a year and a month, or a year, a month and a day.

    A cell that holds a window gives its first moment, or with `last` its last.
    """
    if len(headers) > 3:
        raise InputError("A date is one column, or its year, month and day, in that order.")
    cells = joined([columns[header] for header in headers], "-")
    if last:
        return read_dates(split_spans(cells, dated=True)[1])
    some = cells.take(np.linspace(0, len(cells) - 1, min(len(cells), CELLS_TRIED)).astype(int))
    if len(headers) < 3 and (months := _months(cells, some)):
        return months
    if offsets_are_ends(some.to_pylist()):
        return read_dates(split_spans(cells, dated=True)[0])
    dates = read_dates(cells)
    if not (unread := (dates.year == 0) & ~dates.blank).any():
        return dates
    again = read_dates(split_spans(cells.filter(unread), dated=True)[0])
    for field in fields(Dates):
        if isinstance(values := getattr(dates, field.name), np.ndarray):
            values[unread] = getattr(again, field.name)
    return dates


def _months(cells: pa.Array, some: pa.Array) -> Dates | None:
    if not len(some) or pc.max(pc.binary_length(some)).as_py() > 24:
        return None
    glimpse = named_periods(some)
    if not glimpse or glimpse.period != "month" or not (calendar := named_periods(cells)):
        return None
    known = ~np.isnat(calendar.start)
    months = calendar.start.astype("datetime64[M]").astype(np.int64)
    nothing = read_dates(pc.if_else(pa.array(known), "", cells))
    return replace(
        nothing,
        year=np.where(known, months // 12 + 1970, nothing.year),
        month=np.where(known, months % 12 + 1, nothing.month),
        day=np.where(known, 1, nothing.day),
        blank=nothing.blank & ~known,
        by_month=True,
    )
