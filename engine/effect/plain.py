"""The figures that readers know: before and after, and the weighted displacement difference."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.effect.prediction import CRITICAL
from engine.effect.units import Units


@dataclass(frozen=True)
class BeforeAfter:
    """Totals as recorded. `before` is scaled up by `stretch` if its time was shorter."""

    before: float
    after: float
    stretch: float

    @property
    def variance(self) -> float:
        return self.before * self.stretch + self.after


@dataclass(frozen=True)
class Wdd:
    """The treated areas' change less their controls', plus the same for their surroundings.

    Its variance is the sum of the counts (Wheeler and Ratcliffe 2018), so rates have none.
    """

    estimate: float
    standard_error: float | None
    parts: dict[str, BeforeAfter]

    @property
    def verdict(self) -> str:
        if not self.standard_error or abs(self.estimate) <= CRITICAL * self.standard_error:
            return "unclear"
        return "fell" if self.estimate < 0 else "rose"


def before_and_after(units: Units, group: BoolArray) -> BeforeAfter:
    """The time after the start, against as long a time just before it."""
    total, days = units.value[group].sum(axis=0), np.diff(units.edges).astype(float)
    in_file = units.exposure.sum(axis=0) > 0
    past = np.flatnonzero(in_file[: units.start])
    coming = units.start + np.flatnonzero(in_file[units.start :])
    past = past[-len(coming) :]
    share = np.ones(units.periods)
    if units.period == "week":
        # The last week may be a part one, and the first week before is cut to match.
        share[past[0]] = days[coming[-1]] / 7 if len(past) == len(coming) else 1
        stretch = days[coming].sum() / (days * share)[past].sum()
    else:
        stretch = len(coming) / len(past)
    before = float((total * share)[past].sum() * stretch)
    return BeforeAfter(before, float(total[coming].sum()), float(stretch))


def weighted_displacement_difference(units: Units) -> Wdd | None:
    """Against the controls that the user named, or else those most like each unit in the past."""
    if not units.control.any():
        return None
    groups = {"treated": units.treated, "control": units.control}
    if not (units.chosen_controls or units.side_by_side):
        totals = units.value[:, : units.start].sum(axis=1)
        groups["control"] = _matched(totals, units.treated, units.control)
        spare = units.control & ~groups["control"]
        if units.nearby.any() and spare.sum() >= units.nearby.sum():
            groups["nearby"] = units.nearby
            groups["nearby_control"] = _matched(totals, units.nearby, spare)
    parts = {name: before_and_after(units, group) for name, group in groups.items()}
    estimate = sum((p.after - p.before) * (-1 if "control" in n else 1) for n, p in parts.items())
    error = float(np.sqrt(sum(part.variance for part in parts.values())))
    return Wdd(float(estimate), None if units.is_rate else error, parts)


def _matched(totals: FloatArray, group: BoolArray, pool: BoolArray) -> BoolArray:
    """For each unit of the group, busiest first, the free unit of the pool nearest in total."""
    free = np.where(pool, totals, np.inf)
    for total in np.sort(totals[group])[::-1][: pool.sum()]:
        free[np.argmin(np.abs(free - total))] = np.inf
    return pool & np.isinf(free)
