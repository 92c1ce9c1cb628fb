"""Points that hold far more incidents than any address nearby."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from engine.arrays import FloatArray, IntArray

FEWEST, SMALLEST_SHARE, TIMES_USUAL, NEIGHBOURS = 20, 0.002, 6, 8


@dataclass(frozen=True)
class Stack:
    """A station, a hospital, a shop or a geocoder's default, at `x` and `y` metres.

    `spot` is the rank of the spot that holds it, if one does.
    """

    name: str
    x: float
    y: float
    incidents: int
    spot: int | None


def find_stacks(x: FloatArray, y: FloatArray) -> tuple[IntArray, int]:
    """Each incident's stack, the largest being 0 and none -1; and the number of distinct points.

    Many files round every location to a block, so a stack must stand out from the file's busier
    points and from its own neighbours.
    """
    if not len(x):
        return np.zeros(0, np.int64), 0
    point, distinct = pd.factorize(np.round(x) + 1j * np.round(y))
    count = np.bincount(point)
    least = max(FEWEST, SMALLEST_SHARE * len(x), TIMES_USUAL * np.quantile(count, 0.9))
    tall = np.flatnonzero(count >= least)
    number = np.full(len(count), -1)
    if len(tall) and len(count) > NEIGHBOURS:
        places = np.column_stack([distinct.real, distinct.imag])
        near = cKDTree(places, balanced_tree=False).query(places[tall], NEIGHBOURS + 1)[1][:, 1:]
        tall = tall[count[tall] >= TIMES_USUAL * np.median(count[near], axis=1)]
        number[tall[np.argsort(-count[tall], kind="stable")]] = np.arange(len(tall))
    return number[point], len(count)
