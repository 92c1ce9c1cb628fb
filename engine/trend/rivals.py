"""A flat, a gradual and a wandering level, each with up to two sudden steps, weighed together.

One step is summed over every date. Two are summed over the second date, with the first drawn by
importance.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.draws import resample
from engine.trend.accounts import PRIOR_BY_STEPS, SEASONS, Accounts, account_grid
from engine.trend.cells import Cells
from engine.trend.solver import Solver

DATES_IN_A_CELL, PAIR_DRAWS = 3, 400


@dataclass(frozen=True, eq=False)
class Weighed:
    """Weighted cases of one number of steps: an index of the accounts, and (cases, steps) units."""

    account: IntArray
    positions: IntArray
    log_weight: FloatArray


def log_sum(terms: FloatArray, axis: int | None = None) -> FloatArray:
    top = np.maximum(terms.max(axis, keepdims=True, initial=-np.inf), -1e300)
    with np.errstate(divide="ignore"):
        total = np.log(np.exp(terms - top).sum(axis, keepdims=True)) + top
    return total.squeeze(axis)


def weigh_rivals(cells: Cells, rng: np.random.Generator) -> tuple[Accounts, list[Weighed]]:
    """The accounts, and their posterior with no step, one and two, up to one shared constant."""
    positions, width = _candidates(cells)
    solver = Solver(cells, cells.after(positions))
    accounts = _accounts(cells, solver)
    every = np.arange(len(accounts.kind))
    base, one, greedy = solver.gains(accounts)
    base += accounts.log_prior
    nowhere = np.zeros((0, 2), np.int64)
    weighed = [
        Weighed(every, np.zeros((len(every), 0), np.int64), base + np.log(PRIOR_BY_STEPS[0])),
        *[Weighed(every[:0], nowhere[:, :steps], base[:0]) for steps in (1, 2)],
    ]
    if not len(positions):
        return accounts, weighed
    place = np.log(width / width.sum())
    joint = one + place
    by_account = log_sum(joint, 1)
    weighed[1] = Weighed(
        every,
        positions[pick(rng, joint), None],
        base + by_account + np.log(PRIOR_BY_STEPS[1]),
    )
    room = cells.apart(positions[:, None], positions)
    room |= room.T
    if not (pairs := width @ room @ width / 2):
        return accounts, weighed

    # Either step of a pair could have been drawn first, so a pair weighs by both chances.
    with np.errstate(divide="ignore"):
        second = np.log(room * width)
    promise = (base + joint.max(axis=1) + log_sum(greedy + second[one.argmax(axis=1)], 1)) / 1.5
    if not np.isfinite(promise).any():
        promise = base + by_account
    account = np.sort(resample(rng, promise, PAIR_DRAWS))
    chance = 0.7 * one[account] + place
    chance -= log_sum(chance, 1)[:, None]
    first, rows = pick(rng, chance), np.arange(PAIR_DRAWS)
    extra = solver.gains(accounts.part(account), first)[2]
    pair = extra + second[first] - np.logaddexp(chance, chance[rows, first, None])
    log_weight = (
        (base - promise)[account] + log_sum(promise) + one[account, first] + log_sum(pair, 1)
        + np.log(width[first] * PRIOR_BY_STEPS[2] / pairs / PAIR_DRAWS)
    )  # fmt: skip
    both = np.sort(positions[np.c_[first, pick(rng, pair)]], axis=1)
    weighed[2] = Weighed(account, both, log_weight)
    return accounts, weighed


def pick(rng: np.random.Generator, log_weights: FloatArray) -> IntArray:
    """One column of each row, drawn by its weight."""
    top = np.maximum(log_weights.max(axis=1, keepdims=True), -1e300)
    total = np.exp(log_weights - top).cumsum(axis=1)
    return (total < rng.random((len(total), 1)) * total[:, -1:]).sum(axis=1)


def _candidates(cells: Cells) -> tuple[IntArray, FloatArray]:
    """The units at which a new level may start, and how many units each stands for."""
    share = np.arange(DATES_IN_A_CELL) / DATES_IN_A_CELL
    inside = cells.first[:, None] + (cells.end - cells.first)[:, None] * share
    positions, units = np.unique(inside.round().astype(np.int64)), len(cells.timeline)
    recorded = np.r_[0, (cells.timeline.size > 0).cumsum()]
    width = np.diff(recorded[np.r_[positions, units]]).astype(float)
    allowed = cells.apart(0 * positions, positions) & cells.apart(positions, 0 * positions + units)
    allowed &= width > 0
    return positions[allowed], width[allowed]


def _accounts(cells: Cells, solver: Solver) -> Accounts:
    """With no season, and with the size of season that suits the readings best."""
    if not cells.waves.size:
        return account_grid(cells, 0, 1)
    seasons = [account_grid(cells, season, 1 / 4) for season in SEASONS]
    best = max(seasons, key=lambda each: log_sum(solver.evidence(each) + each.log_prior).item())
    return account_grid(cells, 0, 1 / 2).joined(best)
