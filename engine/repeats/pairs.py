"""Pairs of points that are near each other, found with a tree and not by trying them all."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from engine.arrays import FloatArray, IntArray

PAIRS_AT_ONCE = 1_000_000
Pairs = tuple[IntArray, IntArray, FloatArray]


def count_near(xy: FloatArray, metres: float, power: int = 2) -> int:
    """How many pairs are no further apart than `metres`."""
    tree = cKDTree(xy)
    return int(tree.count_neighbors(tree, metres, p=power) - len(xy)) // 2


def near_pairs(xy: FloatArray, metres: float, power: int = 2) -> Iterator[Pairs]:
    """In pieces of bounded size: each pair under `metres` apart, as i < j and its distance."""
    tree = cKDTree(xy)
    # The tree's own order keeps a piece's points together, which is kind to the processor's cache.
    order = tree.indices
    reached = np.cumsum(tree.query_ball_point(xy[order], metres, p=power, return_length=True))
    for rows in np.split(order, np.flatnonzero(np.diff(reached // (2 * PAIRS_AT_ONCE))) + 1):
        found = cKDTree(xy[rows]).sparse_distance_matrix(
            tree, metres, p=power, output_type="ndarray"
        )
        first = rows[found["i"]]
        kept = (first < found["j"]) & (found["v"] < metres)
        yield first[kept], found["j"][kept], found["v"][kept]


def close_pairs(
    xy: FloatArray, days: FloatArray, metres: float, within_days: float, power: int = 2
) -> Iterator[Pairs]:
    """As `near_pairs`, for pairs also under `within_days` apart. `days` must be in order."""
    # A few hundred points a slab keep the number of trees, and so Python's share of the work, low.
    start = 0
    while start < len(days):
        stop = max(start + 300, int(np.searchsorted(days, days[start] + within_days)))
        stop = min(stop, len(days))
        end = np.searchsorted(days, days[stop - 1] + within_days)
        for first, second, distance in near_pairs(xy[start:end], metres, power):
            first, second = first + start, second + start
            kept = (first < stop) & (days[second] - days[first] < within_days)
            yield first[kept], second[kept], distance[kept]
        start = stop


def joined(pieces: Iterator[Pairs]) -> Pairs:
    none = np.zeros(0, np.int64)
    first, second, distance = zip((none, none, np.zeros(0)), *pieces, strict=True)
    return np.concatenate(first), np.concatenate(second), np.concatenate(distance)
