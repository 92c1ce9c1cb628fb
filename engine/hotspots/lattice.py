"""The grid under the spots: blocks as wide as a spot, each cut into small cells."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError

SIDE = 5
CELLS = SIDE * SIDE
MARGIN = 13
MOST_BLOCKS = 4_000_000
LAND_METRES = 500


class TooWide(InputError):
    """The incidents are spread over more land than a grid may hold."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """Only the `columns` and `rows` of blocks within `MARGIN` of an incident exist.

    So a stray point or a second town costs a few rows, and not the land between. A block's
    number is column × len(rows) + row, and a cell's is block × `CELLS` + its place in the block.
    `cell` is each incident's.
    """

    width: float
    columns: IntArray
    rows: IntArray
    cell: IntArray

    @classmethod
    def under(cls, x: FloatArray, y: FloatArray, width: float) -> "Lattice":
        (across, east), (up, north) = (
            np.divmod(np.floor(values * SIDE / width).astype(np.int64), SIDE) for values in (x, y)
        )
        columns, rows = (
            np.unique(np.unique(lines)[:, None] + np.arange(-MARGIN, MARGIN + 1))
            for lines in (across, up)
        )
        if len(columns) * len(rows) > MOST_BLOCKS:
            raise TooWide(
                f"The incidents are spread over {np.ptp(x) / 1000:,.0f} by {np.ptp(y) / 1000:,.0f} "
                f"km, too much land to search for spots {width:g} m wide. Filter them to one city "
                "or county, or make the spots wider."
            )
        block = np.searchsorted(columns, across) * len(rows) + np.searchsorted(rows, up)
        return cls(width, columns, rows, block * CELLS + east * SIDE + north)

    @property
    def size(self) -> int:
        return len(self.columns) * len(self.rows)

    @property
    def cell_km2(self) -> float:
        return self.width**2 / CELLS / 1e6

    def totals(self, weights: np.ndarray) -> np.ndarray:
        """The incidents' weights summed in each block."""
        return np.bincount(self.cell // CELLS, weights, self.size)

    def smoothed(self, totals: FloatArray, widths: float) -> FloatArray:
        """Block totals under a Gaussian kernel whose deviation is so many block widths."""
        grid = totals.reshape(len(self.columns), -1)
        return ndimage.gaussian_filter(grid, widths, mode="constant", truncate=3).ravel()

    def quartets(self, blocks: IntArray) -> IntArray:
        """Each block with its neighbours to the north, east and north-east, shape (blocks, 4)."""
        return blocks[:, None] + np.array([0, 1, len(self.rows), len(self.rows) + 1])

    def corners(self, cells: IntArray) -> IntArray:
        """Each cell's south-west corner on the plane, in cell widths, shape (cells, 2)."""
        block, place = np.divmod(cells, CELLS)
        column, row = np.divmod(block, len(self.rows))
        east, north = np.divmod(place, SIDE)
        return np.column_stack([self.columns[column] * SIDE + east, self.rows[row] * SIDE + north])


def cells_of(blocks: IntArray) -> IntArray:
    return (blocks[:, None] * CELLS + np.arange(CELLS)).ravel()


def highest(values: FloatArray, count: int) -> IntArray:
    """Where the `count` highest values above zero are, highest first."""
    places = np.flatnonzero(values > 0)
    if len(places) > count:
        places = places[values[places] >= np.partition(values[places], -count)[-count]]
    return places[np.argsort(-values[places], kind="stable")][:count]


def land_by_day(x: FloatArray, y: FloatArray, known: IntArray, width: float) -> FloatArray:
    """The km² in 500 m squares that hold an incident known before each day, and after the last."""
    side = max(LAND_METRES, width)
    first = pd.Series(known).groupby(np.floor(x / side) * 2.0**26 + np.floor(y / side)).min()
    return np.r_[0, np.bincount(first).cumsum()] * side**2 / 1e6
