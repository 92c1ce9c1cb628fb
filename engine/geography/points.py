"""Where incidents are, in metres."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.geography.plane import Plane

NEEDS_COORDINATES = (
    "No incident has usable coordinates. This needs columns of latitude and longitude, or of x "
    "and y with their coordinate system: choose them on the Data page, or export them."
)


@dataclass(frozen=True, eq=False)
class Points:
    """`x` and `y` are metres, one an incident, and NaN where it has no location.

    `plane` is None where the file gave metres on a grid of its own, which has no degrees.
    """

    x: FloatArray
    y: FloatArray
    plane: Plane | None

    @property
    def located(self) -> BoolArray:
        return ~np.isnan(self.x)

    @property
    def near_the_rest(self) -> BoolArray:
        """Located, and not a stray far outside the others, which would shrink a map to a dot."""
        both = np.column_stack([self.x, self.y])
        low, high = np.nanquantile(both, (0.02, 0.98), axis=0)
        reach = 0.5 * (high - low).max() + 1000
        return ((both >= low - reach) & (both <= high + reach)).all(axis=1)


def has_coordinates(incidents: Incidents) -> bool:
    """Whether `locate` would find any."""
    return any(
        not np.isnan(pair[0]).all() for pair in (degrees_of(incidents), _grid_metres(incidents))
    )


def locate(incidents: Incidents, plane: Plane | None = None) -> Points:
    """Put incidents on `plane`, or on one of their own. Raises if none has a location."""
    longitude, latitude = degrees_of(incidents)
    if (placed := ~np.isnan(longitude)).any():
        plane = plane or Plane.around(longitude[placed], latitude[placed])
        return Points(*plane.to_metres(longitude, latitude), plane)
    x, y = _grid_metres(incidents)
    if np.isnan(x).all():
        raise InputError(NEEDS_COORDINATES)
    return Points(x, y, None)


def degrees_of(incidents: Incidents) -> tuple[FloatArray, FloatArray]:
    """Longitudes and latitudes. Both are NaN where either is blank, impossible or a zero."""
    pair = _columns(incidents, "longitude", "latitude")
    size = np.abs(pair)
    usable = ((size > 0) & (size <= (180, 90))).all(axis=1) & (size > 1e-4).any(axis=1)
    pair[~usable] = np.nan
    return pair[:, 0], pair[:, 1]


def _grid_metres(incidents: Incidents) -> tuple[FloatArray, FloatArray]:
    pair = _columns(incidents, "x", "y")
    pair[~np.isfinite(pair).all(axis=1)] = np.nan
    return pair[:, 0], pair[:, 1]


def _columns(incidents: Incidents, *names: str) -> FloatArray:
    if not set(names) <= set(incidents.details):
        return np.full((len(incidents), len(names)), np.nan)
    return incidents.details[list(names)].to_numpy(float, copy=True, na_value=np.nan)
