"""Which estimator suits the data, and one group put through it with its placebos."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.effect.placebos import SelfCheck, check, placebo_windows
from engine.effect.prediction import Estimator, Prediction, Window
from engine.effect.regression import Regression
from engine.effect.series import Series
from engine.effect.synthetic import Synthetic
from engine.effect.units import Units
from engine.errors import InputError, check_choice

METHODS: dict[str, Callable[[Units], Estimator]] = {
    "regression": Regression,
    "synthetic": Synthetic,
    "series": Series,
}
FEWEST_CONTROLS = {"regression": 15, "synthetic": 10, "series": 0}
FEWEST_FOR_REGRESSION_ON_RATES = 100


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of one group of units. `seen` and `path` (the expected) cover every period.

    Both are NaN where the group was not observed. `prediction` is already widened.
    """

    units: int
    seen: FloatArray
    path: FloatArray
    prediction: Prediction
    checked: SelfCheck
    weights: FloatArray | None

    @property
    def verdict(self) -> str:
        return "unclear" if self.checked.poor_fit else self.prediction.verdict


def choose_method(units: Units, wanted: str | None) -> str:
    active = units.control & (units.value[:, : units.start].sum(axis=1) > 0)
    controls = 0 if units.side_by_side else int(active.sum())
    if wanted:
        check_choice(wanted, METHODS, "method")
        if controls < FEWEST_CONTROLS[wanted]:
            raise InputError(
                f"The {wanted} method needs at least {FEWEST_CONTROLS[wanted]} untreated units "
                f"with a past, and there are {controls}. Use smaller units, or leave the method "
                "to be chosen."
            )
        return wanted
    if units.is_rate and controls < FEWEST_FOR_REGRESSION_ON_RATES:
        return "synthetic" if controls >= FEWEST_CONTROLS["synthetic"] else "series"
    return "regression" if controls >= FEWEST_CONTROLS["regression"] else "series"


def assess(
    units: Units, estimator: Estimator, group: BoolArray, window: Window, rng: np.random.Generator
) -> Outcome:
    total, exposure = units.total(group)
    earlier = placebo_windows(units, exposure, window)
    found = estimator(group, [window, *earlier], rng)
    checked = check(units, found.placebos, earlier, found.windows[1:])
    seen, path = (np.where(exposure > 0, line, np.nan) for line in (total, found.path))
    prediction = found.windows[0].widened(checked.widening)
    return Outcome(int(group.sum()), seen, path, prediction, checked, found.weights)
