"""The closed-form evidence of many accounts at once, and what a step at any date adds to it."""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.trend.accounts import STEP, TIMESCALES, Accounts, centre, columns, correlation
from engine.trend.cells import Cells


def step_gain(score: FloatArray, information: FloatArray) -> FloatArray:
    """The log evidence that a step adds, from its score and information without it."""
    return (score**2 / (information + STEP**-2) - np.log1p(STEP**2 * information)) / 2


class Solver:
    """In the eigenvectors of one shape's covariance, every swing and dispersion is diagonal."""

    def __init__(self, cells: Cells, steps: FloatArray) -> None:
        root = np.sqrt(cells.weight)[:, None]
        fixed = np.c_[cells.reading - centre(cells), columns(cells.time, cells.waves)]
        self._waves, self._dates, self._bases = cells.waves.shape[1], steps.shape[1], []
        for shape in range(len(TIMESCALES)):
            values, vectors = np.linalg.eigh(
                root * correlation(shape, cells.time, cells.time) * root.T
            )
            turn = (root * vectors).T
            self._bases.append((values.clip(0), turn @ fixed, turn @ steps))

    def _groups(self, accounts: Accounts) -> list[IntArray]:
        key = 2 * accounts.shape + (accounts.season > 0)
        return [np.flatnonzero(key == each) for each in np.unique(key)]

    def _solve(self, group: Accounts) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The log evidence, and the precision as diag(`weight`) − `loadings`ᵀ `loadings`.

        Last comes that precision times the readings.
        """
        values, fixed, _ = self._bases[group.shape[0]]
        spreads = group.spreads(self._waves * (group.season[0] > 0))
        width = spreads.shape[1]
        reading, design = fixed[:, 0], fixed[:, 1 : 1 + width]
        weight = 1 / (group.dispersion[:, None] + group.swing[:, None] ** 2 * values)
        products = (design[:, :, None] * design[:, None]).reshape(len(design), -1)
        inner = (
            (weight @ products).reshape(-1, width, width) * spreads[:, None] * spreads[..., None]
        )
        root = np.linalg.cholesky(inner + np.eye(width))
        whiten = (np.linalg.inv(root) * spreads[:, None]).reshape(-1, width)
        loadings = (whiten @ design.T).reshape(len(weight), width, -1) * weight[:, None]
        pulled = weight * reading - ((loadings @ reading)[:, None] @ loadings)[:, 0]
        volume = np.log(weight).sum(axis=1) / 2 - np.log(root.diagonal(0, 1, 2)).sum(axis=1)
        return volume - pulled @ reading / 2, weight, loadings, pulled

    def evidence(self, accounts: Accounts) -> FloatArray:
        evidence = np.empty(len(accounts.kind))
        for rows in self._groups(accounts):
            evidence[rows] = self._solve(accounts.part(rows))[0]
        return evidence

    def gains(
        self, accounts: Accounts, first: IntArray | None = None
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The log evidence with no step, what each date's step adds, and what a second adds.

        The second follows one at `first`, or else at each account's best date.
        """
        if not self._dates:
            return self.evidence(accounts), np.zeros(0), np.zeros(0)
        base = np.empty(len(accounts.kind))
        one, two = np.empty((2, len(base), self._dates))
        for rows in self._groups(accounts):
            steps = self._bases[accounts.shape[rows[0]]][2]
            base[rows], weight, loadings, pulled = self._solve(accounts.part(rows))
            shared = (loadings.reshape(-1, len(steps)) @ steps).reshape(len(rows), -1, self._dates)
            score = pulled @ steps
            information = (weight @ steps**2 - np.einsum("acd,acd->ad", shared, shared)).clip(0)
            one[rows] = step_gain(score, information)
            at = one[rows].argmax(axis=1) if first is None else first[rows]
            mine = np.arange(len(rows)), at
            overlap = (weight * steps.T[at]) @ steps - (shared[mine[0], :, at][:, None] @ shared)[
                :, 0
            ]
            pull = overlap / (information[mine] + STEP**-2)[:, None]
            two[rows] = step_gain(
                score - pull * score[mine][:, None], (information - pull * overlap).clip(0)
            )
        return base, one, two
