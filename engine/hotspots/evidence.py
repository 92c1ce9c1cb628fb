"""What the past says about each cell, in several ways, and how far to trust each way."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.hotspots.history import History
from engine.hotspots.lattice import CELLS, SIDE, Lattice, highest

# Each kind of evidence, and its weight before the user's own data have been heard.
PRIOR = {
    "recent": 0.04,
    "year": 0.12,
    "lasting": 0.30,
    "repeats": 0.10,
    "next_door": 0.07,
    "near": 0.10,
    "around": 0.08,
    "recent_around": 0.04,
    "others": 0.12,
    "others_near": 0.03,
}
PRIOR_INCIDENTS, CENTRING = 200, 0.08
RECENT_DAYS, YEAR_DAYS, MIDDLING_DAYS, LASTING_DAYS = 60, 365, 700, 1500
SEARCHED_FOR_EACH_SQUARE, FEWEST_SEARCHED = 16, 400

_STEPS = np.arange(2 * SIDE) - np.arange(SIDE)[:, None]
_COVERS = ((_STEPS >= 0) & (_STEPS < SIDE)).astype(float)
# A patch is a quartet of blocks. This gives its cells in the order of a 10 × 10 picture.
_PICTURE = np.arange(4 * CELLS).reshape(2, 2, SIDE, SIDE).transpose(0, 2, 1, 3).ravel()
SQUARES = np.kron(_COVERS, _COVERS)
"""Which of a patch's 100 cells lie in each of the 25 squares that start in its first block."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Estimates of each cell's share of later incidents, in the `blocks` worth searching.

    `shares` has shape (cells, kinds), for the cells of `blocks` in order. `patches` (patches, 100)
    index those cells.
    """

    blocks: IntArray
    patches: IntArray
    shares: FloatArray

    def by_block(self) -> FloatArray:
        return self.shares.reshape(len(self.blocks), CELLS, -1).sum(axis=1)

    def centred(self, score: FloatArray) -> FloatArray:
        """A score by which a square has its busy address in the middle, and not on an edge."""
        return score + CENTRING * self.shares[:, list(PRIOR).index("next_door")]

    def cells(self, indices: IntArray) -> IntArray:
        """The lattice's numbers for some of these cells."""
        return self.blocks[indices // CELLS] * CELLS + indices % CELLS

    def indices(self, cells: IntArray) -> IntArray:
        return np.searchsorted(self.blocks, cells // CELLS) * CELLS + cells % CELLS


def gather(
    history: History, lattice: Lattice, origin: int, squares: int, also: IntArray
) -> Evidence:
    """The evidence known at `origin` where `squares` squares might go, and in the blocks `also`."""
    recent, year, middling, lasting = (
        history.faded(origin, days, history.target)
        for days in (RECENT_DAYS, YEAR_DAYS, MIDDLING_DAYS, LASTING_DAYS)
    )
    others = history.faded(origin, MIDDLING_DAYS, ~history.target)
    own, lately, rest = map(lattice.totals, (middling, recent, others))
    near = lattice.smoothed(own, 1)
    promise = 0.55 * own + 0.1 * lately + 0.15 * rest + 0.2 * near
    searched = _promising(lattice, promise, squares)

    quartets = lattice.quartets(searched)
    blocks = np.union1d(quartets, also)
    slot = np.full(lattice.size, len(blocks))
    slot[blocks] = np.arange(len(blocks))
    patches = (slot[quartets][:, :, None] * CELLS + np.arange(CELLS)).reshape(-1, 4 * CELLS)
    patches = patches[:, _PICTURE]
    place, size = slot[lattice.cell // CELLS] * CELLS + lattice.cell % CELLS, len(blocks) * CELLS

    def exact(weights: np.ndarray) -> np.ndarray:
        return np.bincount(place, weights, size)[:size]

    def spread(totals: FloatArray) -> FloatArray:
        return np.repeat(totals[blocks] / CELLS, CELLS)

    here, count = exact(middling), exact(lasting > 0)
    repeats = here * (1 - 1 / np.maximum(count, 1))
    # Each square's total, shared back among its cells.
    blurred = (here[patches] @ SQUARES.T) @ SQUARES / CELLS**2
    shares = {
        "recent": exact(recent),
        "year": exact(year),
        "lasting": exact(lasting),
        "repeats": repeats * min(2, here.sum() / (repeats.sum() or 1)),
        "next_door": np.bincount(patches.ravel(), blurred.ravel(), size),
        "near": spread(near),
        "around": spread(lattice.smoothed(own, 2.7)),
        "recent_around": spread(lattice.smoothed(lately, 2)),
        "others": exact(others),
        "others_near": spread(lattice.smoothed(rest, 1) if rest.any() else rest),
    }
    return Evidence(blocks, patches, np.column_stack([shares[kind] for kind in PRIOR]))


def _promising(lattice: Lattice, promise: FloatArray, squares: int) -> IntArray:
    """The first blocks of the patches that might hold a busy square."""
    offsets = lattice.quartets(np.zeros(1, np.int64))[0]
    four = np.array([promise[offset : lattice.size - offsets[-1] + offset] for offset in offsets])
    count = max(FEWEST_SEARCHED, SEARCHED_FOR_EACH_SQUARE * squares)
    return np.sort(highest(four.sum(axis=0) + four.max(axis=0), count))


def learn_weights(lessons: Sequence[tuple[FloatArray, FloatArray]], others: bool) -> FloatArray:
    """The mixture of evidence that best foretold earlier periods, drawn toward `PRIOR`.

    A lesson is the incidents that each kind foretold in each searched block, and those that came.
    The fit is Poisson, by EM. It sees only the busiest land, since only the top of a ranking
    matters.
    """
    prior = np.array([weight * (others or "others" not in kind) for kind, weight in PRIOR.items()])
    weights = prior = prior / prior.sum()
    if lessons:
        foretold, came = map(np.concatenate, zip(*lessons, strict=True))
        total = foretold.sum(axis=0) + PRIOR_INCIDENTS
        foretold, came = foretold[came > 0], came[came > 0]
        for _ in range(60):
            credit = weights * ((came / (foretold @ weights + 1e-12)) @ foretold)
            weights = (credit + PRIOR_INCIDENTS * prior) / total
    return weights
