"""ARC curves: the share of held-out incidents that fall in an estimate's busiest hours.

One referee shares out the held-out incidents for every curve: evenly over each window. Letting
each estimate share them out by its own intensity, as the paper does, rewards mere sharpness.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS, busiest_hours
from engine.patrol.week import Z_95


@dataclass(frozen=True, eq=False)
class Arc:
    """`share[h]` is the share covered by h patrol hours, shape (169,), with a 95% band.

    `by_day[d, h]` is the share of the whole week's incidents in day d's best h hours, (7, 25).
    """

    share: FloatArray
    lower: FloatArray
    upper: FloatArray
    by_day: FloatArray

    @property
    def area(self) -> float:
        """The area under the curve: 0.5 for even patrol, 1 at the unreachable best."""
        return float(np.trapezoid(self.share) / HOURS)


def held_out_arcs(
    folds: list[Coverage], estimates: list[list[FloatArray]], exposure: FloatArray
) -> list[Arc]:
    """One curve for each list of estimates, in which each fold has an estimate made without it."""
    # Dividing by exposure gives shares of an average week, not of the window's own days.
    totals = [fold.spread(fold.counts) / exposure for fold in folds]
    grams = [fold.gram(fold.counts) / np.outer(exposure, exposure) for fold in folds]
    return [_arc(totals, grams, ranked_by) for ranked_by in estimates]


def _arc(totals: list[FloatArray], grams: list[FloatArray], estimates: list[FloatArray]) -> Arc:
    covered = np.zeros(HOURS)
    products = np.zeros((HOURS, HOURS))
    daily = np.zeros((7, 24))
    for total, gram, estimate in zip(totals, grams, estimates, strict=True):
        order = busiest_hours(estimate, HOURS)
        covered += total[order].cumsum()
        products += gram[np.ix_(order, order)].cumsum(0).cumsum(1)
        within_day = np.argsort(-estimate.reshape(7, 24), axis=1, kind="stable")
        daily += np.take_along_axis(total.reshape(7, 24), within_day, axis=1).cumsum(1)
    whole = covered[-1]
    share = covered / whole
    # The variance of a ratio of sums over independent incidents.
    scatter = products.diagonal() - 2 * share * products[:, -1] + share**2 * products[-1, -1]
    reach = Z_95 * np.sqrt(scatter.clip(0)) / whole
    bounds = (np.r_[0, curve.clip(0, 1)] for curve in (share, share - reach, share + reach))
    return Arc(*bounds, by_day=np.pad(daily / whole, ((0, 0), (1, 0))))  # type: ignore[misc]
