"""Incidents by group and day, and how much more than chance their weekly counts scatter."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.datasets.incidents import DAY
from engine.observed import completeness


@dataclass(frozen=True, eq=False)
class Daily:
    """`counts` and `known`, the share of reports that has arrived, are (groups, days)."""

    names: tuple[str, ...]
    counts: FloatArray
    known: FloatArray

    @classmethod
    def of(cls, incidents: Incidents, last_days: int) -> "Daily":
        """By the incidents' areas, for at most their `last_days` days."""
        names, area = incidents.areas()
        days = min(incidents.days, last_days)
        day = (
            ((incidents.start - np.datetime64(incidents.last_day)) // DAY).astype(np.int64)
            + days
            - 1
        )
        counts = np.bincount((area * days + day)[day >= 0], minlength=len(names) * days)
        return cls(
            names, counts.reshape(-1, days).astype(float), completeness(incidents)[:, -days:]
        )

    @property
    def days(self) -> int:
        return self.counts.shape[1]

    def total(self, days: slice) -> tuple[FloatArray, FloatArray]:
        """Each group's count, and its exposure in days."""
        return self.counts[:, days].sum(axis=1), self.known[:, days].sum(axis=1)

    def dispersion(self, days: slice, block: int, drifting: bool = False) -> FloatArray:
        """Each group's variance over mean, for counts over `block` days; never under 1.

        With `drifting`, slow movements of the level do not count as scatter.

        One group's own estimate is too noisy, so it counts only if it is above what all groups
        together suggest, whether the extra variance goes with the mean or with its square.
        """
        blocks = len(range(self.days)[days]) // block
        if blocks < 3 or not self.counts[:, days].any():
            return np.ones(len(self.names))
        counts, known = (
            a[..., days][..., -blocks * block :].reshape(*a.shape[:-1], blocks, block).sum(axis=-1)
            for a in (self.counts, self.known)
        )
        expected = known * (counts.sum(axis=1) / known.sum(axis=1))[:, None] + 1e-9
        residuals = (counts - expected) / np.sqrt(expected)
        residuals = np.diff(residuals) / np.sqrt(2) if drifting else residuals
        own = (residuals**2).sum(axis=1) / (blocks - 1)
        mean = expected.mean(axis=1)
        pooled = np.maximum(
            np.average(own, weights=np.minimum(mean, 5)),
            1 + (own - 1)[mean > 0.1].sum() / mean.sum() * mean,
        )
        return np.maximum(pooled, ((blocks - 1) * own + 20 * pooled) / (blocks + 19)).clip(1)
