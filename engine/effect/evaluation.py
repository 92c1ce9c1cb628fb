"""Did it work?"""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from engine.arrays import BoolArray, Progress, TimeArray, silent
from engine.effect.methods import METHODS, Outcome, assess, choose_method
from engine.effect.plain import BeforeAfter, Wdd, before_and_after, weighted_displacement_difference
from engine.effect.prediction import Ratio
from engine.effect.units import Units
from engine.errors import InputError

MOST_NAMED = 200


@dataclass(frozen=True)
class EffectSettings:
    """`method` is regression, synthetic or series. Left out, it is chosen to suit the data."""

    method: str | None = None


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`treated` and `nearby` are judged alike, and `together` is the two as one group.

    `edges`, `start`, `measure`, `noun` and `cell` are as in `Units`. `blend` holds a synthetic
    control's weights. `observed_share` is how much of the time after the start was recorded.
    """

    VERSION: ClassVar[int] = 1
    TITLE: ClassVar[str] = "Effect of an intervention"

    method: str
    period: str
    edges: TimeArray
    start: int
    treated: Outcome
    nearby: Outcome | None
    together: Outcome | None
    before_after: BeforeAfter
    wdd: Wdd | None
    treated_names: tuple[str, ...]
    control_names: tuple[str, ...]
    controls: int
    blend: dict[str, float]
    measure: str
    noun: str
    is_rate: bool
    observed_share: float
    cell: float | None

    @property
    def observed(self) -> float:
        return self.treated.prediction.observed

    @property
    def expected(self) -> float:
        return self.treated.prediction.expected

    @property
    def ratio(self) -> Ratio:
        return self.treated.prediction.ratio

    @property
    def verdict(self) -> str:
        """Fell, rose or unclear. It is always unclear if the fit before the start is poor."""
        return self.treated.verdict

    @property
    def smallest_detectable(self) -> float:
        return self.treated.prediction.smallest_detectable

    @property
    def first_day(self) -> date:
        return self.edges[self.start].item()

    @property
    def last_day(self) -> date:
        return (self.edges[-1] - 1).item()


def evaluate(
    units: Units,
    settings: EffectSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Evaluation:
    """Compare the treated units after the start with what would have been expected of them."""
    if units.start >= units.periods:
        raise InputError("An evaluation needs the date on which the intervention started. Give it.")
    method = choose_method(units, (settings or EffectSettings()).method)
    estimator, window = METHODS[method](units), (units.start, units.periods)
    rng = np.random.default_rng(seed)
    progress(0.1, "Comparing the treated units, and trying placebos")
    treated = assess(units, estimator, units.treated, window, rng)
    nearby = together = None
    if units.nearby.any():
        progress(0.5, "Looking for displacement")
        nearby = assess(units, estimator, units.nearby, window, rng)
        together = assess(units, estimator, units.treated | units.nearby, window, rng)
    weights = np.zeros(0) if treated.weights is None else treated.weights
    whole = np.minimum(np.diff(units.edges[units.start :]).astype(float) / 7, 1)
    return Evaluation(
        method,
        units.period,
        units.edges,
        units.start,
        treated,
        nearby,
        together,
        before_and_after(units, units.treated),
        weighted_displacement_difference(units),
        _names(units, units.treated),
        _names(units, units.control),
        int(units.control.sum()),
        {units.names[r]: float(weights[r]) for r in np.argsort(-weights) if weights[r] >= 0.005},
        units.measure,
        units.noun,
        units.is_rate,
        float(units.total(units.treated)[1][units.start :].sum() / whole.sum()),
        units.cell,
    )


def _names(units: Units, group: BoolArray) -> tuple[str, ...]:
    return tuple(units.names[row] for row in np.flatnonzero(group)[:MOST_NAMED])
