"""What both self-exciting models report."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class HeldOut:
    """The log score per held-out incident with triggering, less that without, and its error."""

    gain: float
    error: float
    incidents: int

    @classmethod
    def of(cls, gains: FloatArray, groups: IntArray, incidents: int) -> "HeldOut | None":
        """Neighbouring gains are not independent, so the error comes from `groups` of them."""
        groups = np.unique(groups, return_inverse=True)[1]
        sizes = np.bincount(groups)
        if len(sizes) < 4 or incidents < 10:
            return None
        residuals = np.bincount(groups, gains) - sizes * gains.mean()
        error = np.sqrt((residuals**2).sum() * len(sizes) / (len(sizes) - 1))
        return cls(float(gains.sum() / incidents), float(error / incidents), incidents)


@dataclass(frozen=True)
class Aftermath:
    """The rate from `first` to `last` days after an incident, over the background's.

    By chance alone it would be within `margin` of one, 19 times in 20.
    """

    first: int
    last: int
    ratio: float
    margin: float


@dataclass(frozen=True)
class TriggeredShare:
    """The share of events that follow from an earlier one, with a 95% interval.

    Half of those come within `days`, and half within `metres`. Both are None where nothing is
    triggered, and `metres` also in time alone. The model saw the latest `incidents` rows. Only
    the model in time alone has an `aftermath`.
    """

    value: float
    lower: float
    upper: float
    days: float | None
    metres: float | None
    incidents: int
    held_out: HeldOut | None
    aftermath: tuple[Aftermath, ...] = ()
