"""Neighbouring units share their ups and downs, so a block of them is less sure than it looks."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray

REACHES_METRES = (250, 500, 1000, 2000, 4000)
MOST_CONTROLS, MOST_IN_A_GROUP = 400, 1000


@dataclass(frozen=True)
class SharedSwings:
    """Two units' relative errors have covariance `size` × exp(−distance / `reach`)."""

    size: float = 0.0
    reach: float = 1.0

    def variance(self, centres: FloatArray, mean: FloatArray) -> float:
        """What the pairs among some units add to the variance of their total."""
        placed = np.flatnonzero(np.isfinite(centres[:, 0]) & (mean > 0))
        if not self.size or len(placed) < 2:
            return 0.0
        some = placed[:: -(-len(placed) // MOST_IN_A_GROUP)]
        mean = mean[some] * mean[placed].sum() / mean[some].sum()
        return float(self.size * mean @ np.exp(-_apart(centres[some]) / self.reach) @ mean)


def fit_swings(centres: FloatArray, errors: FloatArray, weights: FloatArray) -> SharedSwings:
    """By least squares on products of pairs' errors.

    `errors` are relative, and `weights` their precisions. Both have shape (units, windows).
    """
    busiest = np.argsort(-weights.sum(axis=1) * np.isfinite(centres[:, 0]))[:MOST_CONTROLS]
    busiest = busiest[np.isfinite(centres[busiest, 0])]
    scores, weights = (errors * weights)[busiest], weights[busiest]
    products, precision, apart = scores @ scores.T, weights @ weights.T, _apart(centres[busiest])
    best, explained = SharedSwings(), 0.0
    for reach in REACHES_METRES:
        shape = np.exp(-apart / reach)
        along, length = (products * shape).sum(), (precision * shape**2).sum()
        if along > 0 and length > 1 and along**2 / length > explained:
            best, explained = SharedSwings(float(along / length), reach), along**2 / length
    return best


def _apart(centres: FloatArray) -> FloatArray:
    """Distances between units. A unit is infinitely far from itself, so is no pair."""
    apart = np.hypot(*(axis[:, None] - axis for axis in centres.T))
    np.fill_diagonal(apart, np.inf)
    return apart
