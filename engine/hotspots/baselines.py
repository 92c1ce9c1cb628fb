"""The usual ways to pick hot spots, each as a ranking of grid cells as wide as a spot."""

import numpy as np

from engine.arrays import IntArray
from engine.hotspots.history import History
from engine.hotspots.lattice import Lattice, highest

COUNTS = {"counts_28_days": 28, "counts_year": 365, "counts_all": np.inf}
KERNEL = "kernel_density"
# Its deviation in spot widths, and the counts that it smooths. The first is the one to start with.
KERNELS = [(widths, span) for span in ("counts_year", "counts_all") for widths in (1, 0.5, 2, 4)]


def rank_blocks(
    history: History, lattice: Lattice, origin: int, count: int
) -> tuple[dict[str, IntArray], list[IntArray]]:
    """The best blocks by each span of counts, and by each of `KERNELS`."""
    known = history.target & history.before(origin)
    totals = {
        name: lattice.totals(known & (history.day >= origin - days))
        for name, days in COUNTS.items()
    }
    # Ties are broken by a scramble of the position, so that no side of town is favoured.
    lot = np.modf(np.abs(np.sin(np.add.outer(lattice.columns * 12.9, lattice.rows * 78.2))) * 1e4)
    by_count = {
        name: highest((total > 0) * (total + lot[0].ravel() / 2), count)
        for name, total in totals.items()
    }
    return by_count, [
        highest(lattice.smoothed(totals[span], widths), count) for widths, span in KERNELS
    ]
