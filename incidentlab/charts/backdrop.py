"""The backdrop for a dataset's maps."""

import re

import numpy as np

from engine.datasets import Incidents
from engine.geography import Boundaries, Features, Plane, has_coordinates, locate
from incidentlab.charts.map import Backdrop, Named, widened

# Past locations are rounded, so that no export shows the house of a single incident.
DOT_METRES, MOST_DOTS = 50, 200_000
SMALLEST_METRES = 600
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
        cells = np.unique(points.x[near] // DOT_METRES + 1j * (points.y[near] // DOT_METRES))
        dots = (np.column_stack([cells.real, cells.imag]) + 0.5) * DOT_METRES
        dots = dots[np.random.default_rng(0).permutation(len(dots))[:MOST_DOTS]]

    outlines = lines = None
    corners = dots
    if boundaries and plane:
        outlines = Named(plane.shapes_in_metres(boundaries.shapes), boundaries.names)
        if not len(dots):
            corners = shapely.total_bounds(outlines.shapes).reshape(2, 2)
    box = (*corners.min(axis=0), *corners.max(axis=0))
    if streets and plane:
        column = next(filter(_STREET_NAME.search, streets.columns), "")
        lines = Named(streets.in_metres(plane), streets.columns.get(column, [""] * len(streets)))
        west, south, east, north = widened(tuple(shapely.total_bounds(lines.shapes)), 0.01)
        dots = dots[((dots < (west, south)) | (dots > (east, north))).any(axis=1)]
    box = np.array(widened(box, 0.04))
    lacking = np.maximum(
        0, max(SMALLEST_METRES, np.ptp(box.reshape(2, 2), axis=0).max() / 3) - (box[2:] - box[:2])
    )
    west, south, east, north = (box + np.r_[-lacking, lacking] / 2).tolist()
    return Backdrop(plane, (west, south, east, north), dots, outlines, lines)
