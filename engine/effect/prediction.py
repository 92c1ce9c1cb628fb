"""A figure that was seen, against what was expected, and what may be concluded from the two."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy import special

from engine.arrays import BoolArray, FloatArray

TAIL = 0.025
CRITICAL = float(special.ndtri(1 - TAIL))
POWER = 0.8

Window = tuple[int, int]
"""The index of a first period, and of the period after the last."""


@dataclass(frozen=True)
class Ratio:
    """What was seen over what was expected, with its 95% interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Prediction:
    """With no effect, `observed` has mean `expected` and variance noise × mean + (spread × mean)².

    That is a negative binomial in units of `noise`, which is 1 for Poisson counts, more where
    incidents come in bursts, and near 0 for rates. Its tails are mid-probabilities, taken from
    the incomplete beta function so that fractions are allowed.
    """

    observed: float
    expected: float
    noise: float
    spread: float

    @property
    def _terms(self) -> tuple[float, float, float]:
        """The shape, and the count and its mean in units of noise."""
        expected = max(self.expected, 1e-12)
        noise = max(self.noise, 1e-6 * expected)
        return 1 / max(self.spread, 1e-3) ** 2, self.observed / noise + 0.5, expected / noise

    @property
    def score(self) -> float:
        """How surprising the figure is, as a standard normal. A fall is negative."""
        shape, count, mean = self._terms
        below = special.betainc(shape, count, shape / (shape + mean))
        return float(special.ndtri(np.clip(below, 1e-12, 1 - 1e-12)))

    @property
    def ratio(self) -> Ratio:
        count = self._terms[1]
        value = self.observed / max(self.expected, 1e-12)
        lower = min(self._ratio_at(count, 1 - TAIL), value)
        return Ratio(value, lower, max(self._ratio_at(count, TAIL), value))

    @property
    def verdict(self) -> str:
        ratio = self.ratio
        return "fell" if ratio.upper < 1 else "rose" if ratio.lower > 1 else "unclear"

    @property
    def smallest_detectable(self) -> float:
        """The share by which the figure must fall to be found four times in five; at most 1."""
        shape, _, mean = self._terms
        count = float(special.btdtrib(shape, TAIL, shape / (shape + mean)))
        return 1 - self._ratio_at(count, POWER) if count > 0.5 else 1.0

    def usual_range(self, expected: float) -> tuple[float, float]:
        """Where 95% of figures would lie with no effect, if this many were expected."""
        if expected <= 0:
            return 0.0, 0.0
        shape, _, mean = replace(self, expected=expected)._terms
        counts = special.btdtrib(shape, np.array([TAIL, 1 - TAIL]), shape / (shape + mean))
        lower, upper = np.maximum(counts - 0.5, 0) * expected / mean
        return float(lower), float(upper)

    def _ratio_at(self, count: float, below: float) -> float:
        """The true ratio under which `count` or fewer has the chance `below`."""
        shape, _, mean = self._terms
        share = max(float(special.betaincinv(shape, count, below)), 1e-12)
        return float(shape * (1 - share) / share / mean)

    def widened(self, factor: float) -> "Prediction":
        """With `factor` times the standard deviation."""
        return replace(self, noise=self.noise * factor**2, spread=self.spread * factor)


@dataclass(frozen=True, eq=False)
class Counterfactual:
    """`path` is the group's expected figure in every period, before the start and after it.

    `windows` has a prediction for each window asked for, made as if it were the intervention.
    `placebos` are untreated units put to the test of the first window. `weights` gives each
    unit's share in the comparison, where the method has such a thing.
    """

    path: FloatArray
    windows: list[Prediction]
    placebos: list[Prediction]
    weights: FloatArray | None = None


class Estimator(Protocol):
    def __call__(
        self, group: BoolArray, windows: list[Window], rng: np.random.Generator | None
    ) -> Counterfactual:
        """The first window is the real one. Without `rng`, no placebo units are tried."""


def small_sample_factor(degrees_of_freedom: float) -> float:
    """How much wider Student's interval is than the normal one."""
    return float(special.stdtrit(max(degrees_of_freedom, 2), 1 - TAIL)) / CRITICAL
