"""From a reading and a design to the units that can be compared."""

from dataclasses import replace

import numpy as np

from engine.datasets import Incidents
from engine.effect.design import Design
from engine.effect.from_incidents import units_from_incidents
from engine.effect.from_table import units_from_table
from engine.effect.parts import EVERYTHING_TREATED
from engine.effect.silences import without_silences
from engine.effect.timeline import FEWEST_BEFORE
from engine.effect.units import Units
from engine.errors import InputError
from engine.inputs import Reading
from engine.inputs.kinds.recognise import require_kind

KINDS = ("incidents", "units")


def gather_units(reading: Reading, design: Design) -> Units:
    """Read tables with `ReadOptions(prefer=("units",))`, which keeps their rows apart."""
    require_kind(reading.report.kind, KINDS, reading.source.name)
    build = units_from_incidents if isinstance(reading.data, Incidents) else units_from_table
    units = build(reading, design)
    if not units.treated.any():
        raise InputError(
            "No treated unit has a record in these dates, or none has a place among the units. "
            "Check what was treated, and the column that names the units."
        )
    if not (units.control.any() or units.side_by_side or design.everywhere):
        raise InputError(EVERYTHING_TREATED)
    return usable(units if design.zeros_are_real else without_silences(units))


def usable(units: Units) -> Units:
    """Without the units that were not observed on both sides of the start."""
    seen, planning = units.exposure > 0, units.start == units.periods
    before = seen[:, : units.start].sum(axis=1) >= min(FEWEST_BEFORE[units.period], units.start) - 1
    after = seen[:, units.start :].any(axis=1) | planning
    if not units.value[units.treated & before, : units.start].any():
        raise InputError(
            "There is no time before the start in which the treated units had any records, so "
            "nothing says what to expect of them. If they were renamed or redrawn, mark them by "
            "a polygon file instead; otherwise export earlier records."
        )
    if not (units.treated & before & after).any():
        raise InputError(
            "There is no time after the start in which the treated units were recorded. That "
            "looks like a gap or a renaming, not an effect. Check the export, or mark them by a "
            "polygon file. If nothing at all happened there, say that zeros are real."
        )
    kept = before & after
    if units.control.any() and not units.value[units.control & kept, : units.start].any():
        raise InputError(
            "No control has records both before and after the start. Choose other controls, or "
            "let them be found."
        )
    if len(lost := np.flatnonzero(units.treated & ~kept)):
        units = units.noting(
            "Treated, but left out for want of records before or after the start: "
            f"{', '.join(units.names[row] for row in lost[:10])}{'…' if len(lost) > 10 else '.'}"
        )
    nearby = units.nearby & kept
    nearby &= units.value[nearby, : units.start].any()
    control = units.control & kept
    exposure = units.exposure
    if control.any() and (blind := seen.any(axis=0) & ~seen[control].any(axis=0)).any():
        if blind[units.start :].any():
            units = units.noting("Periods in which no control was recorded are left out.")
        exposure = exposure * ~blind
    return replace(
        units,
        value=units.value * (exposure > 0),
        exposure=exposure,
        treated=units.treated & kept,
        nearby=nearby,
        control=control,
    )
