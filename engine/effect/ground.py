"""Units on the ground: polygons, the buffer round what was treated, and a grid over the rest."""

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.effect.design import Design
from engine.errors import InputError
from engine.geography import Points
from engine.geography.boundaries import holding

CELL_METRES = 400.0
CELLS_FOR_POLYGONS = (100.0, 1000.0)
MOST_CELLS = 8000
NEIGHBOURS = 9


def grid(points: Points, metres: float) -> tuple[IntArray, list[str], float]:
    """Each incident's cell or -1, the cells' names, and their width, which grows if need be."""
    located = points.located
    while True:
        east, north = (np.floor(v[located] / metres).astype(np.int64) for v in (points.x, points.y))
        keys = (east - east.min()) * (np.ptp(north) + 1) + north - north.min()
        cells, index = np.unique(keys, return_inverse=True)
        if len(cells) <= MOST_CELLS:
            break
        metres *= 1.25
    code = np.full(len(located), -1)
    code[located] = index
    return code, [f"Cell {number + 1}" for number in range(len(cells))], metres


def centres(points: Points, unit: IntArray, units: int) -> FloatArray:
    """The mean place of each unit's incidents, shape (units, 2), or NaN if none has one."""
    rows = points.near_the_rest & (unit >= 0)
    sums = [np.bincount(unit[rows], axis[rows], units) for axis in (points.x, points.y)]
    counts = np.bincount(unit[rows], minlength=units)
    return np.transpose(sums / np.where(counts > 0, counts, np.nan))


def polygon_places(
    points: Points, design: Design
) -> tuple[IntArray, list[str], float, BoolArray, BoolArray]:
    """As `grid`, with cells of the polygons' size; then who is inside them, and in the buffer.

    A polygon is one unit, unless it is so large that the grid must cut it to be comparable.
    """
    import shapely

    assert design.polygons is not None
    shapes = design.polygons.in_metres(points.plane)
    inside = holding(shapes, points.x, points.y)
    if (inside < 0).all():
        raise InputError(
            f'No treated unit: no incident lies inside "{design.polygons.name}". Check that it is '
            "of the same place, and that the incidents' coordinates were read rightly."
        )
    area = shapely.area(shapes)
    width = design.cell or float(np.clip(np.sqrt(np.median(area)), *CELLS_FOR_POLYGONS))
    code, names, width = grid(points, width)
    whole = (inside >= 0) & (area[inside] <= 2 * width**2)
    code[whole] = len(names) + inside[whole]
    names += [f"Polygon {number + 1}" for number in range(len(shapes))]
    near = np.zeros(len(code), bool)
    if design.buffer:
        near = holding(shapely.buffer(shapes, design.buffer), points.x, points.y) >= 0
    return code, names, width, inside >= 0, near


def near_treated(points: Points, treated: BoolArray, before: BoolArray, metres: float) -> BoolArray:
    """The incidents within `metres` of where the treated units had theirs before the start.

    A treated incident among untreated ones is a stray, and has no surroundings. If most are, the
    treatment is not of a place, and nothing is near it.
    """
    from scipy.spatial import cKDTree

    near = np.zeros(len(treated), bool)
    both, known = np.column_stack([points.x, points.y]), points.located & before
    own = np.unique(both[known & treated], axis=0)
    if not len(own) or known.sum() < NEIGHBOURS:
        return near
    neighbours = cKDTree(both[known], balanced_tree=False).query(own, NEIGHBOURS)[1]
    core = treated[known][neighbours].mean(axis=1) > (1 + treated[known].mean()) / 2
    if core.mean() >= 0.5:
        distance = cKDTree(own[core]).query(both[points.located], distance_upper_bound=metres)[0]
        near[points.located] = np.isfinite(distance)
    return near
