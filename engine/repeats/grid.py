"""Distances on the grid that a file came in, which is where published tables measure them."""

import numpy as np

from engine.arrays import FloatArray
from engine.geography import Points
from engine.inputs.points.systems import system_named

MOST_STRETCH = 0.005


def on_grid(points: Points, crs: str | None) -> FloatArray:
    """The points in metres, shape (points, 2): on the grid of `crs` if its lengths are true.

    A grid's axes are turned a little from north, which changes Manhattan distances. One that
    stretches the ground, as Web Mercator does, is passed over for the points' own plane.
    """
    xy = np.column_stack([points.x, points.y])
    if not (crs and points.plane and (system := system_named(crs)).is_projected):
        return xy
    from pyproj import Transformer

    change = Transformer.from_crs("EPSG:4326", system, always_xy=True)
    corner = np.nanmedian(xy, axis=0) + np.array([[0, 0], [1000, 0], [0, 1000]])
    grid = np.column_stack(change.transform(*points.plane.to_degrees(*np.r_[corner, xy].T)))
    # The way there and back leaves an error that could move a pair off a band's very edge.
    grid = grid.round(3) * system.axis_info[0].unit_conversion_factor
    stretch = np.hypot(*(grid[1:3] - grid[0]).T) / 1000 - 1
    usable = (np.abs(stretch) < MOST_STRETCH).all() and np.isfinite(grid[3:][points.located]).all()
    return grid[3:] if usable else xy
