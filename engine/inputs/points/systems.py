"""Coordinate systems, through pyproj, which is loaded only when one is named."""

from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError

if TYPE_CHECKING:
    from pyproj import CRS

# Agencies use a zone well past its official edge.
MARGIN_DEGREES = 5.0


def system_named(text: str) -> "CRS":
    """The system for a code such as EPSG:2913 or 2913, a name, or well-known text."""
    import pyproj

    pyproj.network.set_network_enabled(False)
    text = text.strip()
    # PROJ would open whatever file such a definition points to.
    if not any(word in text.lower() for word in ("init=", "grids=", "file", "proj4_grids")):
        for spelling in (f"EPSG:{text}", f"ESRI:{text}") if text.isdecimal() else (text,):
            try:
                system = pyproj.CRS.from_user_input(spelling)
            except (pyproj.exceptions.CRSError, ValueError):
                continue
            if system.is_projected or system.is_geographic:
                return system
    raise InputError(
        f'"{text[:60]}" is not a known coordinate system. Use a code such as EPSG:2913 or '
        "ESRI:102696; whoever keeps your maps will know it."
    )


def to_degrees(x: FloatArray, y: FloatArray, crs: str) -> tuple[FloatArray, FloatArray]:
    """Longitude and latitude for eastings and northings, with NaN where there are none."""
    import pyproj

    try:
        change = pyproj.Transformer.from_crs(system_named(crs), "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f'"{crs[:60]}" cannot be turned into degrees. Choose another.') from error
    # Lists, since pyproj takes an array of one for a single number.
    points = np.array(change.transform(*((x, y) if len(x) > 1 else (list(x), list(y)))), float)
    longitude, latitude = np.where(np.isfinite(points).all(axis=0), points, np.nan)
    return longitude, latitude


def within(
    box: tuple[float, float, float, float], longitude: float, latitude: float, margin: float = 0
) -> bool:
    """`box` is west, south, east and north, and may cross the date line."""
    west, south, east, north = box
    width = east - west + 360 * (east < west)
    across = (longitude - west + margin) % 360 <= width + 2 * margin
    return across and south - margin <= latitude <= north + margin


def suits(crs: str, longitude: float, latitude: float) -> bool:
    """Whether a point is in or near the area that a system was made for."""
    area = system_named(crs).area_of_use
    if area is None:
        return bool(np.isfinite(longitude))
    return within(area.bounds, longitude, latitude, MARGIN_DEGREES)
