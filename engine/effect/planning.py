"""Before an intervention: how long, or how many areas, it would take to see a given fall."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray, Progress, silent
from engine.effect.methods import FEWEST_CONTROLS, METHODS, choose_method
from engine.effect.placebos import check, placebo_windows
from engine.effect.units import Units
from engine.errors import InputError

LENGTHS = {
    "week": (4, 8, 13, 26, 39, 52),
    "month": (1, 2, 3, 6, 9, 12),
    "quarter": (1, 2, 3, 4),
    "year": (1, 2, 3, 5),
}
MULTIPLES = (1, 2, 4, 8)


@dataclass(frozen=True)
class PlanningSettings:
    """`method` is as in `EffectSettings`."""

    method: str | None = None


@dataclass(frozen=True, eq=False)
class Outlook:
    """`detectable` is the smallest fall that would be found four times in five, as a share.

    It and `expected` have a row for each number of `areas`, and a column for each of `lengths`,
    in periods. The first row is the chosen areas; the others add those most like them in size.
    """

    VERSION: ClassVar[int] = 1
    TITLE: ClassVar[str] = "Plan for an evaluation"

    method: str
    period: str
    lengths: tuple[int, ...]
    areas: tuple[int, ...]
    detectable: FloatArray
    expected: FloatArray
    measure: str
    noun: str
    controls: int

    def periods_needed(self, fall: float, row: int = 0) -> int | None:
        """The shortest length tried that would show a fall of this share, if any would."""
        enough = np.flatnonzero(self.detectable[row] <= fall)
        return self.lengths[enough[0]] if len(enough) else None


def plan_evaluation(
    units: Units,
    settings: PlanningSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Outlook:
    """Rehearse the evaluation on the latest records before the start, for each length and size."""
    method = choose_method(units, (settings or PlanningSettings()).method)
    exposure = units.total(units.treated)[1][: units.start]
    first, last = (int(i) for i in np.flatnonzero(exposure > 0)[[0, -1]])
    lengths = tuple(n for n in LENGTHS[units.period] if n <= (last + 1 - first) // 2)
    if not lengths:
        raise InputError("There is too little past to plan from. Export a year of records or more.")
    groups = _growing_groups(units, max(FEWEST_CONTROLS[method], 2))
    detectable, expected = np.zeros((2, len(groups), len(lengths)))
    rng = np.random.default_rng(seed)
    for row, group in enumerate(groups):
        for column, length in enumerate(lengths):
            progress((row + column / len(lengths)) / len(groups), "Rehearsing on the past")
            window = (last + 1 - length, last + 1)
            trial = replace(units, start=window[0], treated=group, control=units.control & ~group)
            total, share = trial.total(group)
            earlier = placebo_windows(trial, share, window)
            found = METHODS[method](trial)(
                group, [window, *earlier], rng if method == "regression" else None
            )
            widening = check(trial, found.placebos, earlier, found.windows[1:]).widening
            # The rehearsal's season is not the intervention's, so the last year's level is used.
            year = slice(max(last + 1 - max(round(units.per_year), length), 0), last + 1)
            expected[row, column] = length * total[year].sum() / share[year].sum()
            likely = replace(found.windows[0], expected=expected[row, column]).widened(widening)
            detectable[row, column] = likely.smallest_detectable
    detectable = np.array([_smoothed(np.array(lengths), falls) for falls in detectable])
    areas = tuple(int(group.sum()) for group in groups)
    controls = int(units.control.sum())
    return Outlook(
        method,
        units.period,
        lengths,
        areas,
        detectable,
        expected,
        units.measure,
        units.noun,
        controls,
    )


def _smoothed(lengths: IntArray, falls: FloatArray) -> FloatArray:
    """Each rehearsal has its own luck. Noise fades with length, drift grows, and some stays."""
    from scipy.optimize import nnls

    possible = falls < 0.99
    if possible.sum() < 4:
        return falls
    terms = lengths[possible, None] ** np.array([-2.0, -1, 0, 1])
    squares = np.log1p(-falls[possible]) ** 2
    sizes = nnls(terms / squares[:, None], np.ones(len(squares)))[0]
    smooth = falls.copy()
    smooth[possible] = -np.expm1(-np.sqrt(terms @ sizes))
    return smooth


def _growing_groups(units: Units, spare: int) -> list[BoolArray]:
    """The treated units, then with more and more of the controls nearest to them in size."""
    totals = units.value[:, : units.start].sum(axis=1)
    pool = np.flatnonzero(units.control & (totals > 0))
    pool = pool[np.argsort(np.abs(np.log(totals[pool] / totals[units.treated].mean())))]
    room = 0 if units.side_by_side else min(len(pool) - spare, len(pool) // 3)
    groups = []
    for added in (int(units.treated.sum()) * (multiple - 1) for multiple in MULTIPLES):
        if not added or added <= room:
            groups.append(units.treated.copy())
            groups[-1][pool[:added]] = True
    return groups
