"""Each row's place, from whichever coordinate columns have a role."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.inputs.cells.coordinates import axis_values, pair_values
from engine.inputs.files.table import Table
from engine.inputs.options import METRES_IN, ReadOptions
from engine.inputs.points.plausible import far_off, inhabited, middle, placeholders
from engine.inputs.points.systems import suits, to_degrees

Roles = dict[str, tuple[str, ...]]


@dataclass(eq=False)
class Points:
    """`columns` holds latitude and longitude, or x and y in metres, with NaN where not located.

    `faults` marks, by cause, the rows whose coordinates are filled in but are no place.
    """

    columns: dict[str, FloatArray] = field(default_factory=dict)
    faults: dict[str, BoolArray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def warnings(self, rows: IntArray) -> list[str]:
        """What to tell the user about the rows that became incidents."""
        causes = [f"{n:,} {why}" for why, bad in self.faults.items() if (n := bad[rows].sum())]
        if not causes:
            return self.notes
        return [
            *self.notes,
            f"Some coordinates are no place: {' and '.join(causes)}. Those incidents are counted, "
            "but left off maps.",
        ]


def located(details: pd.DataFrame) -> int:
    """How many incidents have usable coordinates."""
    return next((int(details[c].notna().sum()) for c in ("latitude", "x") if c in details), 0)


def written_points(
    table: Table, east: str, north: str, degrees: bool
) -> tuple[FloatArray, FloatArray]:
    """The numbers under two headers, or under one that holds both."""
    if east == north:
        return pair_values(table.columns[east])
    return axis_values(table.columns[east], degrees), axis_values(table.columns[north], degrees)


def middle_of_grid(table: Table, roles: Roles) -> tuple[float, float]:
    """A typical x and y as written, to try coordinate systems on."""
    x, y = written_points(table, roles["x"][0], roles["y"][0], degrees=False)
    return middle(np.where(placeholders(x, y), np.nan, x), y)


def locate(table: Table, roles: Roles, options: ReadOptions) -> Points:
    """Degrees where the file has them, and otherwise what its x and y can give."""
    points = Points()
    in_degrees = "latitude" in roles and "longitude" in roles
    if in_degrees:
        points = _from_degrees(table, roles["longitude"][0], roles["latitude"][0])
    if "x" in roles and "y" in roles and (options.crs or not in_degrees):
        grid = _from_grid(table, roles["x"][0], roles["y"][0], options)
        points = _filled_in(points, grid) if in_degrees else grid
    elif options.crs or options.units:
        points.notes.append(
            f"{options.crs or options.units} changed nothing: no columns are read as x and y."
        )
    if points.columns:
        degrees = "latitude" in points.columns
        east, north = (points.columns[c] for c in (("longitude", "latitude") if degrees else "xy"))
        far = points.faults["lie far from all the others"] = far_off(east, north, degrees)
        points.columns = {c: np.where(far, np.nan, v) for c, v in points.columns.items()}
    return points


def _usable(east: FloatArray, north: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    filler = placeholders(east, north)
    good = np.isfinite(east) & np.isfinite(north) & ~filler
    return np.where(good, east, np.nan), np.where(good, north, np.nan), filler


def _named(east: str, north: str) -> str:
    return f'"{east}"' if east == north else f'"{east}" and "{north}"'


def _from_degrees(table: Table, east: str, north: str) -> Points:
    longitude, latitude, filler = _usable(*written_points(table, east, north, degrees=True))
    notes = []
    x, y = middle(longitude, latitude)
    if abs(x) <= 90 and (90 < abs(y) <= 180 or (inhabited(y, x) and not inhabited(x, y))):
        longitude, latitude = latitude, longitude
        if east != north:
            notes.append(
                f"{_named(east, north)} hold each other's values, and were swapped: as named, "
                "the points are where nobody lives."
            )
    elif x > 0 and not inhabited(x, y) and inhabited(-x, y):
        notes.append(
            f'"{east}" may have lost its minus sign: the points lie near {y:.1f}, {x:.1f}, where '
            "few people live. Distances are right, but maps would be mirrored."
        )
    outside = (np.abs(longitude) > 180) | (np.abs(latitude) > 90)
    longitude, latitude = np.where(outside, np.nan, [longitude, latitude])
    return Points(
        {"latitude": latitude, "longitude": longitude},
        {"are zeros or placeholders": filler, "are outside the range of degrees": outside},
        notes,
    )


def _from_grid(table: Table, east: str, north: str, options: ReadOptions) -> Points:
    x, y, filler = _usable(*written_points(table, east, north, degrees=False))
    faults, names = {"are zeros or placeholders": filler}, _named(east, north)
    if np.isnan(x).all():
        return Points(faults=faults)
    if options.crs:
        for order, (across, up) in ((1, (x, y)), (-1, (y, x))):
            typical = np.array(middle(across, up))
            longitude, latitude = to_degrees(typical[:1], typical[1:], options.crs)
            if suits(options.crs, longitude[0], latitude[0]):
                longitude, latitude = to_degrees(across, up, options.crs)
                swapped = f"{names} were swapped, as only then do they suit {options.crs}."
                notes = [swapped] if order < 0 and east != north else []
                return Points({"latitude": latitude, "longitude": longitude}, faults, notes)
        problem = (
            f"In {options.crs}, the points of {names} lie far outside the area that it is made "
            "for, so no incident is located. Choose another coordinate system."
        )
    elif options.units:
        metres = METRES_IN[options.units]
        return Points({"x": x * metres, "y": y * metres}, faults)
    else:
        problem = (
            f"The coordinates in {names} are not degrees, so no incident is located yet. Choose "
            "their coordinate system on the Data page, or pass --crs (or --units, if distances "
            "are enough)."
        )
    return Points(notes=[problem])


def _filled_in(points: Points, grid: Points) -> Points:
    """Rows that lack degrees take them from x and y."""
    if not grid.columns:
        return Points(points.columns, points.faults, points.notes + grid.notes)
    lacking = np.isnan(points.columns["latitude"])
    columns = {c: np.where(lacking, grid.columns[c], v) for c, v in points.columns.items()}
    still = np.isnan(columns["latitude"])
    faults = {why: bad & still for why, bad in points.faults.items()}
    return Points(columns, faults, points.notes + grid.notes)
