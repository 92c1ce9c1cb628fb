"""Cells that touch, merged into spots."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from engine.arrays import IntArray


def merge(corners: IntArray) -> IntArray:
    """Each cell's spot, numbered from 0. Cells that share an edge or a corner are in one."""
    pairs = cKDTree(corners).query_pairs(1.5, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(corners),) * 2)
    return connected_components(links, directed=False)[1].astype(np.int64)


def outline(corners: IntArray, metres: float) -> Any:
    """The shapely polygon that some cells, each so many metres wide, make together."""
    import shapely

    cells = shapely.box(*corners.T, *(corners + 1).T)
    return shapely.transform(shapely.union_all(cells).simplify(0), lambda points: points * metres)
