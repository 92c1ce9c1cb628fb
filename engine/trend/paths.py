"""Posterior draws of the level under one number of steps, with each step dated to the unit."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.draws import resample
from engine.trend.accounts import STEP, Accounts, centre, columns, correlation
from engine.trend.cells import Cells
from engine.trend.rivals import Weighed
from engine.trend.solver import step_gain

PATHS, MOST_CASES, DATES_EACH = 2000, 24, 80


@dataclass(frozen=True, eq=False)
class Paths:
    """Draws along the first axis, for some periods.

    `log_rate` (draws, periods) is free of the season, whose coefficients are `waves`.
    """

    log_rate: FloatArray
    waves: FloatArray
    dispersion: FloatArray


@dataclass(frozen=True, eq=False)
class Steps:
    """Draws (draws, steps) of the first unit of each new level, and of the change in log rate."""

    positions: IntArray
    sizes: FloatArray


class PathSampler:
    """`spans` (2, periods) are the units at which the wanted periods begin and end."""

    def __init__(self, cells: Cells, spans: FloatArray, rng: np.random.Generator) -> None:
        self._cells, self._spans, self._rng = cells, spans, rng
        self._wanted = spans.mean(axis=0) / len(cells.timeline)
        self._time = np.r_[cells.time, self._wanted[self._wanted > cells.time[-1]][-60:]]
        self._design = columns(cells.time, cells.waves)
        self._reading = cells.reading - centre(cells)
        self._roots: dict[int, np.ndarray] = {}
        units = np.arange(len(cells.timeline) + 1)
        self._units = units
        self._cell = np.searchsorted(cells.end, units, side="right").clip(max=len(cells) - 1)
        self._size, self._count = cells.timeline.passed, np.r_[0, cells.timeline.count.cumsum()]
        first, end = cells.first[self._cell], cells.end[self._cell]
        self._share = ((self._size[end] - self._size) / (self._size[end] - self._size[first])).clip(
            0, 1
        )
        self._later = (self._count[end] - self._count).clip(0, cells.count[self._cell])

    def draw(
        self, accounts: Accounts, weighed: Weighed, chance: float
    ) -> tuple[list[Paths], Steps]:
        """Paths in proportion to the `chance` of these cases, from more of them if it is high."""
        cases = int(np.clip(3 * MOST_CASES * chance, 2, MOST_CASES))
        each = round(PATHS * chance / cases)
        paths, positions, sizes = [], [], []
        for case in resample(self._rng, weighed.log_weight, cases):
            account = accounts.part(weighed.account[[case]])
            root = self._root(int(account.shape[0])) * account.swing[0]
            spreads = account.spreads(self._cells.waves.shape[1])[0]
            noise = account.dispersion[0] / self._cells.weight
            known = np.c_[root[: len(noise)], self._design * spreads]
            precision = np.linalg.inv(known @ known.T + np.diag(noise))
            at = weighed.positions[case].copy()
            dated = np.zeros((2, DATES_EACH, len(at)))
            for step in range(len(at)):
                dated[:, :, step] = self._date(precision, at, step, account.dispersion[0])
                at[step] = dated[0, 0, step]
            positions.append(dated[0].astype(np.int64))
            sizes.append(dated[1])
            paths.append(self._paths(precision, known, root, spreads, at, account, each))
        return paths, Steps(np.concatenate(positions), np.concatenate(sizes))

    def _root(self, shape: int) -> FloatArray:
        if shape not in self._roots:
            jitter = 1e-9 * np.eye(len(self._time))
            self._roots[shape] = np.linalg.cholesky(
                correlation(shape, self._time, self._time) + jitter
            )
        return self._roots[shape]

    def _given(self, precision: FloatArray, positions: IntArray) -> FloatArray:
        """The readings' precision once there are steps at some positions."""
        if not len(positions):
            return precision
        steps = self._cells.after(positions)
        pulled = precision @ steps
        inner = steps.T @ pulled + np.eye(len(positions)) / STEP**2
        return precision - pulled @ np.linalg.solve(inner, pulled.T)

    def _date(
        self, precision: FloatArray, at: IntArray, step: int, dispersion: float
    ) -> tuple[IntArray, FloatArray]:
        """Draws of one step's unit and size, given the other.

        The cells' totals say which cell it is in, and how that cell's count splits says where.
        """
        cells, cell, share, units = self._cells, self._cell, self._share, self._units
        precision = self._given(precision, np.delete(at, step))
        tails = np.pad(precision[::-1, ::-1].cumsum(0).cumsum(1)[::-1, ::-1], (0, 1))
        pulled = np.r_[(precision @ self._reading)[::-1].cumsum()[::-1], 0]
        score = share * pulled[cell] + (1 - share) * pulled[cell + 1]
        information = (
            share**2 * tails[cell, cell]
            + 2 * share * (1 - share) * tails[cell, cell + 1]
            + (1 - share) ** 2 * tails[cell + 1, cell + 1]
        ).clip(0)
        size = score / (information + STEP**-2)
        split = self._later * size - cells.count[cell] * np.log1p(share * np.expm1(size))
        low, high = np.r_[0, at, units[-1]][[step, step + 2]]
        room = cells.apart(low + 0 * units, units) & cells.apart(units, high + 0 * units)
        room[:-1] &= cells.timeline.size > 0
        room[at[step]] = True
        weight = np.where(room, step_gain(score, information) + split / dispersion, -np.inf)
        drawn = resample(self._rng, weight, DATES_EACH)
        error = self._rng.standard_normal(DATES_EACH) / np.sqrt(information[drawn] + STEP**-2)
        return drawn, size[drawn] + error

    def _paths(
        self, precision: FloatArray, known: FloatArray, root: FloatArray, spreads: FloatArray,
        at: IntArray, account: Accounts, each: int,
    ) -> Paths:  # fmt: skip
        """Draws from the prior, each moved by how far its readings miss the real ones."""
        cells, rng = self._cells, self._rng
        loading = np.c_[known, STEP * cells.after(at)]
        white = rng.standard_normal((each, loading.shape[1]))
        noise = rng.standard_normal((each, len(cells))) * np.sqrt(account.dispersion / cells.weight)
        white += (self._reading - white @ loading.T - noise) @ self._given(precision, at) @ loading
        swings, fixed, steps = np.split(white, [len(root), known.shape[1]], axis=1)
        fixed = fixed * spreads
        place = np.interp(self._wanted, self._time, np.arange(len(self._time)))
        left = place.astype(np.int64).clip(max=max(len(root) - 2, 0))
        swung, right = swings @ root.T, (left + 1).clip(max=len(root) - 1)
        log_rate = swung[:, left] + (place - left) * (swung[:, right] - swung[:, left])
        log_rate += centre(cells) + fixed[:, :1] + fixed[:, 1:2] * (self._wanted - 0.5)
        for position, size in zip(at, STEP * steps.T, strict=True):
            after = ((self._spans[1] - position) / np.diff(self._spans, axis=0)[0]).clip(0, 1)
            log_rate += np.log1p(after * np.expm1(size[:, None]))
        return Paths(log_rate, fixed[:, 2:], np.repeat(account.dispersion, each))
