"""A long table of unit, period and count, or a single series with control columns beside it."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import Counts
from engine.effect import timeline
from engine.effect.design import Design
from engine.effect.parts import (
    CONTROL,
    NEARBY,
    NO_TREATED_UNIT,
    TREATED,
    Grouping,
    column_of,
    meeting,
    named_by,
    noun_for,
    parts_of,
    whole_units,
)
from engine.effect.timeline import Timeline
from engine.effect.units import Units
from engine.errors import InputError
from engine.inputs import Reading
from engine.inputs.cells.values import numbers
from engine.observed.tables import accounted_counts

MOST_FIGURES = 20_000_000


def units_from_table(reading: Reading, design: Design) -> Units:
    if design.polygons:
        raise InputError(
            "A table of counts has no locations to lay polygons over. Name the treated units by a "
            "column, or use the incidents themselves."
        )
    cells = reading.data
    if (cells.count < 0).any():
        raise InputError(
            f'"{_measure(reading)}" has negative figures, and a change is judged as a share. '
            "Choose a column of counts or rates."
        )
    if design.period not in (None, own := "week" if cells.period == "day" else cells.period):
        raise InputError(f"This table is judged by {own}. Choose that, or leave the period out.")
    if cells.period == "day":
        line = timeline.weeks(cells.start.min().item(), cells.start.max().item(), design)
    else:
        line = timeline.calendar(cells.period, cells.start.min(), cells.start.max(), design)
    repeated = len(np.unique(cells.start)) < len(cells.start)
    single = design.everywhere or not repeated
    if not single and not design.treated:
        raise InputError(NO_TREATED_UNIT)
    units = _series(reading, design, line) if single else _long(reading, design, line)
    if single and not (units.control.any() or units.is_rate or design.zeros_are_real):
        units = _without_faults(units, reading)
    return units.noting(*line.notes)


def _without_faults(units: Units, reading: Reading) -> Units:
    """With no control to share it, a part period at the table's end would pass for a fall."""
    seen = units.exposure[0] > 0
    if seen.sum() < 2:
        return units
    starts, none = units.edges[:-1], np.zeros(seen.sum(), bool)
    counts = Counts(units.period, starts[seen], units.value[0, seen], units.exposure[0, seen], none)
    kept, faults = accounted_counts(counts, reading.options.rule)
    units = replace(units, exposure=units.exposure * np.isin(starts, kept.start))
    return units.noting(*(fault.sentence for fault in faults))


def unit_column(reading: Reading, treated: tuple[str, ...] = ()) -> str | None:
    """The column that tells a period's rows apart; failing that, one that says where they are."""
    period = np.unique(reading.data.start, return_inverse=True)[1]
    named = column_of(treated)
    roles = reading.report.columns
    measured = {*roles.get("period", ()), *roles.get("count", ())}
    for header in [*filter(None, [named]), *(h for h in reading.headers if h not in measured)]:
        code, names = named_by(reading, header)
        pairs = len(np.unique(code * (period.max() + 1) + period))
        if pairs == len(code) and 1 < len(names) <= len(code) / 2:
            return header
    if named and len(named_by(reading, named)[1]) > 2:
        return named
    return roles["area"][0] if roles.get("area") else named


def _long(reading: Reading, design: Design, line: Timeline) -> Units:
    by = design.by or unit_column(reading, design.treated)
    if not by:
        raise InputError("It is not clear which column names the units. Choose it.")
    code, names = named_by(reading, by)
    treated = _marked(reading, code, meeting(reading, design.treated, by, "treated"))
    nearby = _marked(reading, code, meeting(reading, design.nearby, by, "nearby"))
    part = parts_of(reading, design, by, treated, nearby)
    if design.controls:
        chosen = _marked(reading, code, part == CONTROL)
        part[chosen & ~treated & ~nearby] = CONTROL
    grouping = Grouping.of(code, names, part)
    value, exposure, notes = _pivot(reading, line, grouping.unit, reading.data.count)
    if blank := int((code < 0).sum()):
        notes.append(f'Rows with no "{by}" are left out: {blank:,}.')
    return Units(
        grouping.names,
        line.period,
        line.edges,
        value,
        exposure,
        line.start,
        grouping.part == TREATED,
        grouping.part == NEARBY,
        grouping.part == CONTROL,
        measure=_measure(reading),
        noun=noun_for(by),
        chosen_controls=bool(design.controls),
        notes=tuple(notes),
    )


def _marked(reading: Reading, code: IntArray, rows: BoolArray) -> BoolArray:
    """A flag may be set only after the start, so it marks whole units, unless it picks among
    the rows of one unit and period, as an offence does."""
    if not rows.any():
        return rows
    whole = whole_units(code, rows)
    period = np.unique(reading.data.start[whole], return_inverse=True)[1]
    cell, met = code[whole] * (period.max(initial=0) + 1) + period, rows[whole]
    return rows if np.isin(cell[met], cell[~met]).any() else whole


def _series(reading: Reading, design: Design, line: Timeline) -> Units:
    meeting(reading, design.treated, design.by, "treated")
    if design.nearby:
        raise InputError("A single series has no surroundings. Leave the nearby units out.")
    headers = {header.casefold() for header in reading.headers}
    wanted = [
        name
        for text in design.controls
        for name in ([text] if text.casefold() in headers else text.split(","))
    ]
    columns = {_measure(reading): reading.data.count}
    for cells in map(reading.column, wanted):
        figures = numbers(pa.array(cells.tolist(), pa.string()))
        if cells.name == _measure(reading) or not (figures > 0).any() or (figures < 0).any():
            raise InputError(
                f'"{cells.name}" cannot be a control. Choose another column of numbers, none of '
                "them negative, that the intervention did not touch."
            )
        columns[str(cells.name)] = figures
    one = np.zeros(len(reading.data), np.int64)
    values, exposures, notes = zip(
        *(_pivot(reading, line, one, figures) for figures in columns.values()), strict=True
    )
    treated = np.arange(len(columns)) == 0
    units = Units(
        tuple(columns),
        line.period,
        line.edges,
        np.vstack(values),
        np.vstack(exposures),
        line.start,
        treated,
        np.zeros(len(columns), bool),
        ~treated,
        measure=_measure(reading),
        notes=tuple(notes[0]),
    )
    for name, before in zip(units.names[1:], units.value[1:, : line.start], strict=True):
        if np.ptp(before) == 0:
            raise InputError(
                f'"{name}" never changes before the start, so it cannot be a control. Choose a '
                "series that moves with the treated one."
            )
    return replace(units, noun="series", side_by_side=True)


def _measure(reading: Reading) -> str:
    return reading.report.columns.get("count", ("incidents",))[0]


def _pivot(
    reading: Reading, line: Timeline, unit: IntArray, figures: FloatArray
) -> tuple[FloatArray, FloatArray, list[str]]:
    """Figures and exposure by unit and period, and what was assumed of those that are missing."""
    cells = reading.data
    inside = line.index(cells.start) >= 0
    starts, step = np.unique(cells.start[inside], return_inverse=True)
    shape = (unit.max() + 1, len(starts))
    if shape[0] * max(shape[1], len(line)) > MOST_FIGURES:
        raise InputError(
            f"{shape[0]:,} units over {shape[1]:,} periods are too many. Choose a coarser column "
            "for the units, or fewer years."
        )
    unit, figures = unit[inside], figures[inside]
    at = (unit * shape[1] + step)[unit >= 0]
    total = np.bincount(at, figures[unit >= 0], shape[0] * shape[1]).reshape(shape)
    listed = np.bincount(at, minlength=total.size).reshape(shape) > 0
    # A table made by counting rows has no line for a zero. One that shows zeros has left a gap.
    omits_zeros = not (figures == 0).any() and (figures[~np.isnan(figures)] % 1 == 0).all()
    omits_zeros &= np.nanmin(figures, initial=np.inf) <= 2
    known = ~np.isnan(total) & (listed | omits_zeros)
    notes = []
    if omits_zeros and not listed.all():
        notes.append(
            f"The table never shows a zero, so the {(~listed).sum():,} figures that it lacks "
            "count as zero."
        )
    if not known.all():
        notes.append(f"Blank or missing figures count as unknown, not as zero: {(~known).sum():,}.")
    into = np.eye(len(line))[line.index(starts)] * line.pure
    share = 1 / 7 if cells.period == "day" else 1.0
    return np.where(known, total, 0) @ into, known @ into * share, notes
