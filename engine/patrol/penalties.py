"""The two penalties of Tian 2024, eq. 3.3: between neighbouring hours, and between like days."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray
from engine.patrol.hours import HOURS

Groups = tuple[tuple[int, ...], ...]
"""Days (Monday is 0) in groups, each in order and the groups in order of their first day."""

SEPARATE_DAYS: Groups = tuple((day,) for day in range(7))
ONE_GROUP: Groups = (tuple(range(7)),)
HARD = 1e7

# Unlike the paper's, these differences join Sunday 23:00 to Monday 00:00.
_STEPS = np.roll(np.eye(HOURS), 1, axis=1) - np.eye(HOURS)
HOUR_TO_HOUR = _STEPS.T @ _STEPS
# Its eigenvectors are the week's waves, in Hartley's real form.
_ANGLES = 2 * np.pi / HOURS * np.arange(HOURS)
_ROUGHNESS = 2 - 2 * np.cos(_ANGLES)
_WAVES = np.cos(np.outer(np.arange(HOURS), _ANGLES[1:]) - np.pi / 4) * np.sqrt(2 / HOURS)
_WHITENING = _WAVES / np.sqrt(_ROUGHNESS[1:])


@dataclass(frozen=True)
class Penalty:
    """`smoothness` is the paper's φ₁ and `likeness` its φ₂."""

    smoothness: float
    likeness: float
    groups: Groups

    def precision(self) -> FloatArray:
        """Twice the penalty's matrix: the precision of the matching Gaussian prior."""
        return 2 * self.smoothness * HOUR_TO_HOUR + 2 * self.likeness * day_to_day(self.groups)

    def log_determinant(self) -> float:
        """Of the precision, with the overall level, which it leaves free, given precision 1."""
        relative = self.likeness / self.smoothness * _relative_strengths(self.groups)
        own = (HOURS - 1) * np.log(2 * self.smoothness) + np.log(_ROUGHNESS[1:]).sum()
        return float(own + np.log1p(relative).sum())


@lru_cache(maxsize=1024)
def _relative_strengths(groups: Groups) -> FloatArray:
    """The eigenvalues of the day-to-day penalty, where the hour-to-hour one is the identity."""
    values = np.linalg.eigvalsh(_WHITENING.T @ day_to_day(groups) @ _WHITENING)
    return values[values > 1e-9]


@lru_cache(maxsize=128)
def day_to_day(groups: Groups) -> FloatArray:
    """The matrix of squared distances from each group's mean at the same hour of the day."""
    centring = np.eye(7)
    for group in groups:
        centring[np.ix_(group, group)] -= 1 / len(group)
    return np.kron(centring, np.eye(24)).astype(np.float64)


def merges(groups: Groups) -> list[Groups]:
    """Every grouping that joining two of the groups gives."""
    return [
        tuple(sorted([tuple(sorted(a + b)), *(g for g in groups if g not in (a, b))]))
        for i, a in enumerate(groups)
        for b in groups[i + 1 :]
    ]
