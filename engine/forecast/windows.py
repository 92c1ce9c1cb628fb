"""Incidents' windows on a grid of series and hours."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Windows:
    """Incident i is in `series[i]`, from hour `opens[i]` to `closes[i]` of a grid of `shape`."""

    series: IntArray
    opens: FloatArray
    closes: FloatArray
    shape: tuple[int, int]

    @classmethod
    def of(
        cls, series: IntArray, opens: FloatArray, closes: FloatArray, shape: tuple[int, int]
    ) -> "Windows":
        """Windows are cut at the grid's end. One within a single hour becomes that hour."""
        first = np.floor(opens)
        closes = np.minimum(closes, shape[1])
        inside = closes <= first + 1
        return cls(
            series, np.where(inside, first, opens), np.where(inside, first + 1, closes), shape
        )

    def part(self, rows: np.ndarray) -> "Windows":
        return Windows(self.series[rows], self.opens[rows], self.closes[rows], self.shape)

    def _totals(self, rate: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The running total over the flattened grid, and its values at each window's ends."""
        flat = np.r_[rate.ravel(), 0]
        running = np.r_[0, flat.cumsum()]

        def at(hours: FloatArray) -> FloatArray:
            cell = self.series * self.shape[1] + hours.astype(np.int64)
            return running[cell] + hours % 1 * flat[cell]

        return running, at(self.opens), at(self.closes)

    def mass(self, rate: FloatArray) -> FloatArray:
        """The mean intensity over each window."""
        _, before, after = self._totals(rate)
        return np.maximum(after - before, 1e-12) / (self.closes - self.opens)

    def spread(self, amounts: FloatArray | float = 1.0) -> FloatArray:
        """Hourly totals when each window's amount is spread evenly over it."""
        height = amounts / (self.closes - self.opens)
        cells = self.shape[0] * self.shape[1]
        steps = np.zeros(cells + 2)
        for hours, sign in ((self.opens, 1), (self.closes, -1)):
            cell = self.series * self.shape[1] + hours.astype(np.int64)
            into = hours % 1
            steps += sign * np.bincount(
                np.r_[cell, cell + 1], np.r_[height * (1 - into), height * into], cells + 2
            )
        return steps.cumsum()[:cells].reshape(self.shape).clip(0)

    def expected_counts(self, rate: FloatArray) -> FloatArray:
        """The E-step: share each incident among its hours by the intensity (Tian, algorithm 4)."""
        return rate * self.spread(1 / self.mass(rate))

    def drawn_counts(self, rate: FloatArray, rng: np.random.Generator) -> FloatArray:
        """The E-step by simulation: put each incident in one of its hours, by the intensity."""
        running, before, after = self._totals(rate)
        cell = (
            np.searchsorted(
                running, before + rng.random(len(before)) * (after - before), side="right"
            )
            - 1
        )
        base = self.series * self.shape[1]
        cell = cell.clip(
            base + self.opens.astype(np.int64), base + np.ceil(self.closes).astype(np.int64) - 1
        )
        return np.bincount(cell, minlength=rate.size).reshape(self.shape).astype(float)
