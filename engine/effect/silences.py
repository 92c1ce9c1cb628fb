"""Runs of zeros too long to be real. A renamed or dropped unit must not pass for a success."""

from dataclasses import replace

import numpy as np

from engine.arrays import BoolArray
from engine.effect.units import Units
from engine.observed.faults import spoken

# A run is a gap if this many incidents were due in it,
FEWEST_DUE = 20
# and if the unit's other periods make so many zeros in a row this unlikely, or never have one.
LOG_CHANCE = -12.0


def without_silences(units: Units) -> Units:
    """With such runs marked as not observed."""
    silent = _silences(units)
    if not silent.any():
        return units
    notes = []
    if (own := silent[units.treated]).any():
        names = [units.names[row] for row in np.flatnonzero(units.treated & silent.any(axis=1))]
        first, last = np.flatnonzero(own.any(axis=0))[[0, -1]]
        notes.append(
            f"{', '.join(names[:5])}{' and others' if len(names) > 5 else ''} recorded nothing at "
            f"all for a time between {spoken(units.edges[first].item())} and "
            f"{spoken((units.edges[last + 1] - 1).item())}, when many incidents were due. That is "
            "taken as a gap in the records, not as a success. If it is real, say that zeros are."
        )
    return replace(units, exposure=np.where(silent, 0, units.exposure)).noting(*notes)


def _silences(units: Units) -> BoolArray:
    silent = np.zeros(units.value.shape, bool)
    count = units.value.sum(axis=1) / units.one_incident()
    rows = np.flatnonzero((count >= FEWEST_DUE) & ((units.value > 0).sum(axis=1) >= 3))
    some, exposure = units.value[rows] > 0, units.exposure[rows]
    empty = ~some & (exposure > 0)
    # Each run is numbered by its unit and by the periods with incidents that came before it.
    run = some.cumsum(axis=1) + (units.periods + 1) * np.arange(len(rows))[:, None]
    length = np.bincount(run.ravel(), (exposure * empty).ravel())[run]
    rest = np.maximum(exposure.sum(axis=1, keepdims=True) - length, 1e-9)
    due = count[rows, None] / rest * length
    other_zeros = np.maximum((exposure * empty).sum(axis=1, keepdims=True) - length, 0)
    unlikely = length * np.log((other_zeros + 0.5) / (rest + 1)) < LOG_CHANCE
    silent[rows] = empty & (due >= FEWEST_DUE) & (unlikely | (other_zeros < 1e-6))
    return silent
