"""Cover the cells that promise the most, a square at a time."""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.hotspots.evidence import SQUARES
from engine.hotspots.lattice import CELLS, SIDE

# A thin strip is charged for a little more than its area, or spots would chase single incidents.
STRIP_CHARGE = 0.1 * CELLS


def place_squares(patches: IntArray, score: FloatArray, budget: int) -> tuple[IntArray, IntArray]:
    """The cells taken, in order, and how many had been taken after each square.

    Each step takes the square with the highest score for each cell that it adds. A square may
    overlap earlier ones, so a spot grows along a street by strips and is nowhere narrower than a
    square. It stops at the first square that would pass `budget` cells.
    """
    free = np.column_stack([score, np.ones(len(score))]).T.copy()
    touching = _patches_touching(patches, len(score) // CELLS)
    members = np.nonzero(SQUARES)[1].reshape(CELLS, CELLS)
    sums = SQUARES.T.copy()

    def worth(rows: IntArray) -> FloatArray:
        gain, area = free[:, patches[rows]] @ sums
        return gain / (area + STRIP_CHARGE)

    value = worth(np.arange(len(patches)))
    best = value.max(axis=1)
    taken, used = [], [0]
    while best[patch := best.argmax()] > 0:
        square = patches[patch, members[value[patch].argmax()]]
        new = square[free[1, square] > 0]
        if used[-1] + len(new) > budget:
            break
        taken.append(new)
        used.append(used[-1] + len(new))
        free[:, new] = 0
        rows = touching[patch]
        value[rows] = changed = worth(rows)
        best[rows] = changed.max(axis=1)
    return np.concatenate(taken), np.array(used)


def _patches_touching(patches: IntArray, blocks: int) -> IntArray:
    """For each patch, the nine that may share a block with it. It stands in for any absent."""
    corners = patches[:, [0, SIDE, 2 * CELLS, 2 * CELLS + SIDE]] // CELLS
    own = np.arange(len(patches))
    holder = np.full((blocks, 4), -1)
    holder[corners, np.arange(4)] = own[:, None]
    # Each neighbour is found once: through one of this patch's corners, as one of its own.
    mine, theirs = [0, 0, 0, 0, 1, 1, 2, 2, 3], [0, 1, 2, 3, 0, 2, 0, 1, 0]
    found = holder[corners[:, mine], theirs]
    return np.where(found < 0, own[:, None], found)
