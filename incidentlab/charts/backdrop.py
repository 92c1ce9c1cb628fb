"""The backdrop for a dataset's maps."""

import re

import numpy as np

from engine.datasets import Incidents
from engine.geography import Boundaries, Features, Plane, has_coordinates, locate
from incidentlab.charts.map import Backdrop, Named

# Past locations are rounded, so that no export shows the house of a single incident.
DOT_METRES, MOST_DOTS = 50, 200_000
SMALLEST_METRES, PAVED_METRES = 600, 300
_STREET_NAME = re.compile(r"^(full_?|st(reet)?_?|road_?)?(name|nam|label)$|^street$", re.I)


def backdrop_of(
    incidents: Incidents | None,
    boundaries: Boundaries | None = None,
    streets: Features | None = None,
) -> Backdrop:
    """Past locations are drawn wherever there are no streets. With none, boundaries are needed."""
    import shapely

    if boundaries and (incidents is None or not has_coordinates(incidents)):
        plane: Plane | None = Plane.around(*shapely.get_coordinates(boundaries.shapes).T)
        dots = np.zeros((0, 2))
    else:
        assert incidents is not None
        points = locate(incidents)
        plane, near = points.plane, points.near_the_rest
        cells = np.unique(_cells(np.column_stack([points.x, points.y])[near], DOT_METRES))
        dots = (np.column_stack([cells.real, cells.imag]) + 0.5) * DOT_METRES
        dots = dots[np.random.default_rng(0).permutation(len(dots))[:MOST_DOTS]]

    outlines = lines = None
    corners = np.array([dots.min(axis=0), dots.max(axis=0)]) if len(dots) else dots
    if boundaries and plane:
        outlines = Named(plane.shapes_in_metres(boundaries.shapes), boundaries.names)
        whole = np.vstack([corners, shapely.total_bounds(outlines.shapes).reshape(2, 2)])
        # A city is shown whole, unless the incidents are those of one part of it.
        if not len(dots) or np.ptp(whole, axis=0).max() < 1.3 * np.ptp(corners, axis=0).max():
            corners = np.array([whole.min(axis=0), whole.max(axis=0)])
    if streets and plane:
        column = next(filter(_STREET_NAME.search, streets.columns), "")
        lines = Named(streets.in_metres(plane), streets.columns.get(column, [""] * len(streets)))
        paved = shapely.get_coordinates(shapely.segmentize(lines.shapes, PAVED_METRES / 2))
        dots = dots[~np.isin(_cells(dots, PAVED_METRES), _cells(paved, PAVED_METRES))]
    size = np.ptp(corners, axis=0)
    half = np.maximum(size + 0.08 * size.max(), max(SMALLEST_METRES, size.max() / 3)) / 2
    west, south, east, north = (corners.mean(axis=0) + np.array([-half, half])).ravel().tolist()
    return Backdrop(plane, (west, south, east, north), dots, outlines, lines)


def _cells(points: np.ndarray, metres: float) -> np.ndarray:
    return (points // metres) @ np.array([1, 1j])
