"""Incidents counted by unit and period, with how completely each was recorded."""

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import Incidents
from engine.datasets.periods import MONTHS_IN, check_period, period_start
from engine.effect import ground, timeline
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
)
from engine.effect.timeline import Timeline
from engine.effect.units import Units
from engine.errors import InputError
from engine.geography import has_coordinates, locate
from engine.inputs import Reading
from engine.limits import MOST_AREAS
from engine.observed import completeness

MOST_UNITS = 20_000
MOST_FAULTS_TOLD = 3


def units_from_incidents(reading: Reading, design: Design) -> Units:
    incidents: Incidents = reading.data
    line = _timeline(incidents, design)
    period = line.index(incidents.start)
    by = _unit_column(reading, design)
    grouping, cell = _grouping(reading, design, by, line, period)
    notes = []
    if by and len(set(grouping.names)) <= MOST_AREAS:
        incidents = reading.grouped(by)
    if design.everywhere:
        incidents = reading.grouped(None)

    areas, area = incidents.areas()
    daily = completeness(incidents).copy()
    # With controls, a shortfall of late reports everywhere is no reason to lose those days.
    if design.everywhere and (unsettled := incidents.provisional_days()):
        daily[:, -unsettled:] = 0
        if line.edges[-1] > np.datetime64(incidents.last_day) + 1 - unsettled:
            notes.append(f"The last {unsettled} days may not be fully reported, and are left out.")
    day = (incidents.start.astype("datetime64[D]") - np.datetime64(incidents.first_day)).astype(int)
    recorded = (period >= 0) & (daily[area, day] > 0) & line.pure[period]
    used = recorded & (grouping.unit >= 0)
    shape = (len(areas), len(line))
    by_area = line.share(incidents.first_day, daily) * line.pure
    by_area *= _placed_share(
        _tally(area, period, used, shape), _tally(area, period, recorded, shape)
    )

    count = len(grouping.names)
    value = _tally(grouping.unit, period, used, (count, len(line)))
    # A unit is as well recorded as the areas that its incidents come from.
    mix = _tally(grouping.unit, area, used, (count, len(areas))) / (by_area.sum(axis=1) + 1e-9)
    exposure = mix @ by_area / (mix.sum(axis=1, keepdims=True) + 1e-12)
    if lost := int((recorded & ~used).sum()):
        lacking = f'no "{by}"' if by else "no location"
        notes.append(f"Incidents with {lacking} are left out: {lost:,} of {recorded.sum():,}.")
    concerned = {areas[a] for a in np.flatnonzero(mix[grouping.part == TREATED].any(axis=0))}
    notes += _fault_notes(incidents, line, concerned)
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
        noun=noun_for(reading.column(by).name) if by else "area",
        chosen_controls=bool(design.controls),
        notes=(*line.notes, *notes),
        cell=cell,
        centres=ground.centres(locate(incidents), grouping.unit, count)
        if has_coordinates(incidents)
        else None,
    )


def _fault_notes(incidents: Incidents, line: Timeline, areas: set[str]) -> list[str]:
    """The latest faults that touch the treated areas, from a year before the start."""
    first, last = (line.edges[line.start] - 365).item(), (line.edges[-1] - 1).item()
    told = [
        fault.sentence
        for fault in sorted(incidents.faults, key=lambda fault: fault.last)
        if fault.overlaps(first, last)
        and fault.area in (None, *areas)
        and fault.kind not in ("late-reports", "part-day")
    ]
    more = [f"The Data page shows all {len(told)} faults."] * (len(told) > MOST_FAULTS_TOLD)
    return told[-MOST_FAULTS_TOLD:] + more


def _timeline(incidents: Incidents, design: Design) -> Timeline:
    period, monthly = check_period(design.period or "week"), incidents.precision == "month"
    if period not in MONTHS_IN:
        if not monthly:
            return timeline.weeks(incidents.first_day, incidents.last_day, design)
        period = "month"
    span = np.array([incidents.first_day, incidents.last_day], "datetime64[D]")
    first, last = period_start(span, period)
    line = timeline.calendar(period, first, last, design)
    if not monthly:
        line.edges[-1] = min(
            line.edges[-1], np.datetime64(design.end or incidents.last_day) + 1, span[1] + 1
        )
    return line


def _unit_column(reading: Reading, design: Design) -> str | None:
    """The column that names the units, or None for a grid or a single series."""
    if design.everywhere:
        if design.controls:
            raise InputError(
                "Incidents treated everywhere have no control units. Leave the controls out, or "
                "say which incidents were treated, such as offence=Burglary."
            )
        return None
    if not (design.treated or design.polygons):
        raise InputError(NO_TREATED_UNIT)
    if design.by or design.cell or design.polygons:
        return design.by
    column = column_of(design.treated)
    if column:
        code, values = named_by(reading, column)
        # A column with two values, or one that is mostly blank, is a flag.
        if len(values) > 2 and (code >= 0).mean() > 0.5:
            return column
    has_areas, located = "area" in reading.report.columns, has_coordinates(reading.data)
    if has_areas and not (column and located and _cuts_across_areas(reading, design)):
        return "area"
    if not (located or column):
        raise InputError("It is not clear which column names the units. Choose it.")
    return None if located else column


def _cuts_across_areas(reading: Reading, design: Design) -> bool:
    """Whether most treated incidents are in areas that are largely untreated."""
    treated, area = meeting(reading, design.treated, None, "treated"), reading.data.areas()[1]
    share = np.bincount(area, treated) / np.maximum(np.bincount(area), 1)
    return bool(np.median(share[area[treated]]) < 0.9)


def _grouping(
    reading: Reading, design: Design, by: str | None, line: Timeline, period: IntArray
) -> tuple[Grouping, float | None]:
    """Each incident's unit, and the width of the grid if there is one."""
    rows, width = len(period), None
    if design.everywhere:
        return Grouping(np.zeros(rows, np.int64), ("Everywhere",), np.array([TREATED])), None
    treated = meeting(reading, design.treated, by, "treated")
    near, before = np.zeros(rows, bool), (period >= 0) & (period < line.start)
    if design.polygons:
        code, names, width, inside, near = ground.polygon_places(locate(reading.data), design)
    elif not by:
        code, names, width = ground.grid(locate(reading.data), design.cell or ground.CELL_METRES)
    if by:
        code, names = named_by(reading, by)
        if not design.by and (len(names) == 1 or (code < 0).mean() > 0.5):
            # A flag's blanks are the untreated.
            code, names = np.where(code < 0, len(names), code), [*names, "the rest"]
        if len(names) > MOST_UNITS:
            raise InputError(
                f'"{by}" has {len(names):,} values, and the limit is {MOST_UNITS:,} units. Choose '
                "a coarser column, or a grid."
            )
    treated = _through_time(code, treated, period, line.start)
    if design.buffer and treated.any() and not design.nearby and has_coordinates(reading.data):
        near |= ground.near_treated(locate(reading.data), treated, before, design.buffer)
    if design.polygons:
        treated |= inside
        code[~locate(reading.data).located] = -1
    # The user's own word outranks a buffer that was only drawn for them.
    near &= ~meeting(reading, design.controls, by, "control")
    nearby = meeting(reading, design.nearby, by, "nearby") if design.nearby else near
    code[period < 0] = -1
    return Grouping.of(
        code, names, parts_of(reading, design, by, treated, nearby)
    ), None if by else width


def _through_time(code: IntArray, flagged: BoolArray, period: IntArray, start: int) -> BoolArray:
    """A flag that is only set once the work begins marks its units from the first day."""
    early, after = (period >= 0) & (period < start / 2), (period >= start) & (code >= 0)
    if not (early.any() and after.any()) or flagged[early].mean() >= 0.05 * flagged[after].mean():
        return flagged
    size = code.max() + 1
    mostly = 2 * np.bincount(code[after & flagged], minlength=size) > np.bincount(
        code[after], minlength=size
    )
    return (code >= 0) & mostly[code] if mostly.any() else flagged


def _tally(row: IntArray, column: IntArray, used: BoolArray, shape: tuple[int, int]) -> FloatArray:
    cells = row[used] * shape[1] + column[used]
    return np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape).astype(float)


def _placed_share(placed: FloatArray, recorded: FloatArray) -> FloatArray:
    """The share of each area's incidents that had a unit, beside its usual share.

    Without it, a lapse in geocoding would read as a fall. Where most never had a unit, their
    number says nothing of lapses.
    """
    usual = (placed.sum(axis=1, keepdims=True) + 1e-9) / (
        recorded.sum(axis=1, keepdims=True) + 1e-9
    )
    return np.where((recorded > 0) & (usual > 0.5), placed / np.maximum(recorded, 1) / usual, 1.0)
