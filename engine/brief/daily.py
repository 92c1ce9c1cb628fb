"""Incidents by group and day, and how much more than chance their weekly counts scatter."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.datasets import Incidents
from engine.datasets.incidents import NO_AREA
from engine.observed.exposure import reported_and_recorded

# A weekday's own share is steadied by this many incidents.
STEADYING = 30


@dataclass(frozen=True, eq=False)
class Daily:
    """`counts` and `known`, each day's completeness, are (groups, days).

    `final` is the completeness once all reports are in. `weekday` is each day's usual weight.
    """

    names: tuple[str, ...]
    counts: FloatArray
    known: FloatArray
    final: FloatArray
    weekday: FloatArray

    @classmethod
    def of(cls, incidents: Incidents, last_days: int) -> "Daily":
        """By the incidents' areas, for at most their `last_days` days."""
        names, area = incidents.areas()
        days = min(incidents.days, last_days)
        day = incidents.day_index - (incidents.days - days)
        cells = np.bincount((area * days + day)[day >= 0], minlength=len(names) * days)
        counts = cells.reshape(-1, days).astype(float)
        reported, final = (each[:, -days:] for each in reported_and_recorded(incidents))
        known = reported * final
        ends = [f for f in incidents.faults if f.kind == "part-day" and f.treated]
        if days > 1 and any(fault.last == incidents.last_day for fault in ends):
            # The rest of the last day comes with the next export.
            final[:, -1] = np.maximum(final[:, -1], final[:, -2].clip(max=1))
        sizes, of_week = counts.sum(axis=1) + 1e-9, np.arange(days) % 7
        seen = np.bincount(of_week, counts.sum(axis=0))
        due = np.bincount(of_week, sizes @ known)
        due *= seen.sum() / max(due.sum(), 1e-9)
        return cls(names, counts, known, final, ((seen + STEADYING) / (due + STEADYING))[of_week])

    @property
    def days(self) -> int:
        return self.counts.shape[1]

    @property
    def named(self) -> BoolArray:
        """Which groups are not the one for incidents with no name."""
        return np.array(self.names) != NO_AREA

    def total(self, days: slice) -> tuple[FloatArray, FloatArray]:
        """Each group's count, and its exposure in days. Missing a busy weekday costs more."""
        return self.counts[:, days].sum(axis=1), self._exposure(self.known, days)

    def reported(self, days: slice) -> FloatArray:
        """The share of each group's final count that is in."""
        known, final = (self._exposure(each, days) for each in (self.known, self.final))
        return np.where(final > 1e-9, known / np.maximum(final, 1e-9), 1).clip(0.05, 1)

    def _exposure(self, share: FloatArray, days: slice) -> FloatArray:
        weights = self.weekday[days]
        return np.round(share[:, days] @ weights / weights.mean(), 10)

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
        seen = known > 0.25 * block
        counts, known = counts * seen, known * seen
        rate = counts.sum(axis=1) / np.maximum(known.sum(axis=1), 1e-9)
        expected = known * rate[:, None] + 1e-9
        residuals = (counts - expected) / np.sqrt(expected)
        if drifting:
            pairs = seen[:, 1:] & seen[:, :-1]
            residuals, freedom = pairs * np.diff(residuals) / np.sqrt(2), pairs.sum(axis=1)
        else:
            freedom = (seen.sum(axis=1) - 1).clip(0)
        own = np.where(freedom > 0, (residuals**2).sum(axis=1) / np.maximum(freedom, 1), 1)
        mean = rate * block + 1e-9
        pooled = np.maximum(
            np.average(own, weights=np.minimum(mean, 5)),
            1 + (own - 1)[mean > 0.1].sum() / mean.sum() * mean,
        )
        return np.maximum(pooled, (freedom * own + 20 * pooled) / (freedom + 20)).clip(1)
