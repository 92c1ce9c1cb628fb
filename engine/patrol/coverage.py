"""Which hours of the week each incident's window covers: the weights w of Tian 2024, eq. 3.1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.patrol.hours import HOURS, WEEK_SECONDS, second_of_week

MOST_EXACT_WINDOWS = 100_000


@dataclass(frozen=True, eq=False)
class Coverage:
    """Distinct windows, and how many incidents have each. A window's weights sum to 1.

    A window's mass under an intensity is a difference of the intensity's running total, so
    `edges` needs five numbers a window, however long it is. Column j of `edges` multiplies
    the total of hours 0 to j. `window_of` is each incident's row. Windows that are `alike` open
    and close in the same quarters of an hour.
    """

    edges: sparse.csr_array
    counts: FloatArray
    window_of: IntArray
    alike: IntArray

    @classmethod
    def of(cls, start: TimeArray, end: TimeArray) -> "Coverage":
        opens = second_of_week(start)
        length = (end - start).astype("timedelta64[s]").astype(np.int64)
        # Within one hour, a window says no more than an exact time does.
        inside = opens % 3600 + length <= 3600
        opens = np.where(inside, opens - opens % 3600, opens)
        length = np.where(inside, 3600, length)
        window_of, keys = pd.factorize(length * WEEK_SECONDS + opens, sort=True)
        length, opens = np.divmod(keys, WEEK_SECONDS)
        laps, closes = np.divmod(opens + length, WEEK_SECONDS)

        first, into_first = np.divmod(opens, 3600)
        last, into_last = np.divmod(closes, 3600)
        columns = np.c_[first - 1, first, last - 1, last, np.full(len(keys), HOURS - 1)]
        seconds = np.c_[into_first - 3600, -into_first, 3600 - into_last, into_last, 3600 * laps]
        values = np.where(columns < 0, 0, seconds / length[:, None])
        edges = sparse.csr_array(
            (
                values.ravel(),
                columns.clip(0).ravel().astype(np.int32),
                np.arange(len(keys) + 1, dtype=np.int32) * 5,
            ),
            shape=(len(keys), HOURS),
        )
        edges.sum_duplicates()
        edges.eliminate_zeros()
        alike = (opens + length) // 900 * 4 * HOURS + opens // 900
        return cls(edges, np.bincount(window_of).astype(float), window_of, alike)

    def subset(self, incidents: np.ndarray) -> "Coverage":
        """The coverage of some of the incidents, chosen by mask or index."""
        windows = self.window_of[incidents]
        counts = np.bincount(windows, minlength=len(self.counts))
        used = np.flatnonzero(counts)
        renumbered = np.cumsum(counts > 0) - 1
        return Coverage(
            self.edges[used], counts[used].astype(float), renumbered[windows], self.alike[used]
        )

    @cached_property
    def _representatives(self) -> tuple[sparse.csr_array, sparse.csr_array, IntArray]:
        """One window of each kind, those transposed, and each window's kind."""
        if len(self.counts) <= MOST_EXACT_WINDOWS:
            return self.edges, self.edges.T.tocsr(), np.arange(len(self.counts))
        kind = pd.factorize(self.alike)[0]
        members = np.random.default_rng(0).permutation(len(kind))
        chosen = np.empty(kind.max() + 1, np.int64)
        chosen[kind[members]] = members
        return self.edges[chosen], self.edges[chosen].T.tocsr(), kind

    def mass(self, intensity: FloatArray) -> FloatArray:
        """The mean intensity over each window."""
        return np.maximum(self.edges @ np.cumsum(intensity), 1e-13 * intensity.sum())

    def spread(self, amounts: FloatArray) -> FloatArray:
        """Hourly totals when each window's amount is spread evenly over it, shape (168,)."""
        totals = np.cumsum((amounts @ self.edges)[::-1])[::-1]
        # Running totals leave rounding dust in hours that no window touches.
        return np.where(totals > 1e-11 * np.abs(totals).max(), totals, 0.0)

    def expected_counts(self, intensity: FloatArray) -> FloatArray:
        """Share each incident among the hours it may have happened in (Tian 2024, eq. 3.7)."""
        return intensity * self.spread(self.counts / self.mass(intensity))

    def gram(self, amounts: FloatArray) -> FloatArray:
        """The sum over windows of amount × w wᵀ, shape (168, 168).

        Among very many windows, one stands for those alike. That shapes steps and bands to about
        1%, and leaves the likelihood and its gradient exact.
        """
        edges, transposed, kind = self._representatives
        scaled = transposed.copy()
        scaled.data *= np.bincount(kind, amounts)[scaled.indices]
        corners = (scaled @ edges).toarray()
        return corners[::-1, ::-1].cumsum(0).cumsum(1)[::-1, ::-1]
