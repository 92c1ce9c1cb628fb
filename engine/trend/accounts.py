"""The accounts of a level that compete, and their priors: flat, gradual or wandering.

The log rate is a line, a season and a Gaussian process, whose shape, size and noise are on a grid.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.trend.cells import Cells

FLAT, GRADUAL, WANDERING = range(3)
PRIOR_BY_LEVEL, PRIOR_BY_STEPS = (0.6, 0.15, 0.25), (3 / 4, 1 / 6, 1 / 12)
# A gradual level is a straight line, a smooth curve, or a line with wandering about it.
PRIOR_BY_COURSE = (0.4, 0.4, 0.2)
# Prior standard deviations of the log rate: its level, its drift over the record, and a step.
LEVEL, DRIFT, STEP = 2.0, 1.0, 0.8
SEASONS = (0.04, 0.1, 0.3)
SWINGS = np.geomspace(0.025, 1.6, 10)
# As shares of the record. The first is the smooth curve's, and the last is near a random walk.
TIMESCALES = (0.9, 1 / 50, 1 / 14, 1 / 4, 2.0)
# Each shape's swing is log-normal about these, with a standard deviation of 1 in the logarithm.
USUAL_SWINGS = (0.15, 0.15, 0.15, 0.2, 0.4)
POISSON_PRIOR, DISPERSION_TAIL = 0.4, 0.4


@dataclass(frozen=True, eq=False)
class Accounts:
    """One entry an account of the level: its `kind`, its grid values and its log prior.

    `shape` indexes `TIMESCALES`. `swing`, `drift` and `season` are prior standard deviations.
    """

    kind: IntArray
    shape: IntArray
    swing: FloatArray
    drift: FloatArray
    season: FloatArray
    dispersion: FloatArray
    log_prior: FloatArray

    def part(self, rows: np.ndarray) -> "Accounts":
        return Accounts(*(each[rows] for each in vars(self).values()))

    def joined(self, other: "Accounts") -> "Accounts":
        return Accounts(*(np.r_[mine, vars(other)[name]] for name, mine in vars(self).items()))

    def spreads(self, waves: int) -> FloatArray:
        """The prior standard deviation of each column of `columns`, (accounts, 2 + waves)."""
        falling = 1 / (np.arange(waves) // 2 + 1) ** 1.25
        return np.c_[np.full(len(self.kind), LEVEL), self.drift, self.season[:, None] * falling]


def correlation(shape: int, first: FloatArray, second: FloatArray) -> FloatArray:
    """Matérn 3/2 for the smooth curve, which can turn sharply, and AR(1) for the rest."""
    gap = np.abs(first[:, None] - second) / TIMESCALES[shape]
    if shape:
        return np.exp(-gap)
    gap *= np.sqrt(3)
    return (1 + gap) * np.exp(-gap)


def columns(time: FloatArray, waves: FloatArray) -> FloatArray:
    return np.c_[np.ones(len(time)), time - 0.5, waves]


def centre(cells: Cells) -> float:
    return float(np.average(cells.reading, weights=cells.weight))


def _dispersions(cells: Cells) -> tuple[FloatArray, FloatArray]:
    """A grid of variances over the mean, fine near the likely ones, and its prior."""
    spacing = np.clip(3 / np.sqrt(len(cells)), 0.3, 0.6)
    grid = np.log(cells.scatter) + spacing * np.arange(-7, 4)
    grid = grid[grid > 0.15]
    beyond = np.exp(-DISPERSION_TAIL * np.r_[0, (grid[1:] + grid[:-1]) / 2, grid[-1] + spacing / 2])
    return np.exp(np.r_[0, grid]), np.r_[POISSON_PRIOR, -np.diff(beyond) * (1 - POISSON_PRIOR)]


def account_grid(cells: Cells, season: float, chance: float) -> Accounts:
    """Every account with one size of season, which has the prior probability `chance`."""
    flat, gradual, wandering = PRIOR_BY_LEVEL
    line, curve, ragged = (gradual * share for share in PRIOR_BY_COURSE)
    chances = np.exp(-(np.log(SWINGS[:, None] / USUAL_SWINGS) ** 2) / 2)
    # A level that forgets half of itself from one cell to the next is only noise.
    lasting = np.array(TIMESCALES) * max(len(cells), 2) * np.log(2) > 1
    shapes = (1 + np.flatnonzero(lasting[1:])).tolist()
    levels = [(FLAT, 0, 0.0, 0.0, flat), (GRADUAL, 0, 0.0, DRIFT, line)]
    for swing, given in zip(SWINGS, chances / chances.sum(axis=0), strict=True):
        levels.append((GRADUAL, 0, swing, DRIFT, curve * given[0]))
        for shape in shapes:
            levels.append((WANDERING, shape, swing, 0.0, wandering * given[shape] / len(shapes)))
            levels.append((GRADUAL, shape, swing, DRIFT, ragged * given[shape] / len(shapes)))
    dispersion, prior = _dispersions(cells)
    kind, shape, swing, drift, share = np.repeat(levels, len(dispersion), axis=0).T
    dispersion, prior = (np.tile(each, len(levels)) for each in (dispersion, prior))

    return Accounts(
        kind.astype(np.int64), shape.astype(np.int64), swing, drift, season + 0 * swing,
        dispersion, np.log(share * prior * chance),
    )  # fmt: skip
