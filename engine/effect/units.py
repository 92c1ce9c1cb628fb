"""What an evaluation compares: each unit's figure in each period, and the part that it plays."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.datasets.periods import PER_YEAR

FINEST_SHARE_OF_AN_INCIDENT = 8


@dataclass(frozen=True, eq=False)
class Units:
    """`value` and `exposure` have shape (units, periods). Exposure is the share observed.

    `edges` holds each period's first day, then the day after the last. `start` is the index of
    the first period under the intervention, and is the number of periods if none has begun.
    `treated`, `nearby` and `control` mark units and do not overlap; `chosen_controls` says that
    the user named the controls. With `side_by_side`, the units are one table's columns, which
    need not measure the same thing. `noun` is what one unit is called, and `cell` is their
    width in metres if they are squares of a grid. `centres` has each unit's x and y in metres.
    """

    names: tuple[str, ...]
    period: str
    edges: TimeArray
    value: FloatArray
    exposure: FloatArray
    start: int
    treated: BoolArray
    nearby: BoolArray
    control: BoolArray
    measure: str = "incidents"
    noun: str = "area"
    chosen_controls: bool = False
    side_by_side: bool = False
    notes: tuple[str, ...] = ()
    cell: float | None = None
    centres: FloatArray | None = None

    @property
    def periods(self) -> int:
        return self.value.shape[1]

    @property
    def per_year(self) -> float:
        return PER_YEAR[self.period]

    @property
    def first_day(self) -> date:
        """The first day under the intervention."""
        return self.edges[self.start].item()

    @property
    def last_day(self) -> date:
        return (self.edges[-1] - 1).item()

    @property
    def is_rate(self) -> bool:
        """Whether the figures are neither counts nor counts shared out in halves, thirds..."""
        return self._fraction() is None

    def one_incident(self) -> float:
        """What one incident adds to a figure. For rates, it is told from how they jitter."""
        if fraction := self._fraction():
            return fraction
        seen = (self.exposure[:, 1:] > 0) & (self.exposure[:, :-1] > 0)
        steps = (np.diff(self.value) ** 2 * seen).sum(axis=1) / 2
        totals = (self.value[:, 1:] * seen).sum(axis=1)
        jitter = steps[totals > 0] / totals[totals > 0]
        return max(float(np.median(jitter)) if len(jitter) else 0.0, 1e-6 * self.value.mean())

    def _fraction(self) -> float | None:
        figures = self.value[self.treated] if self.side_by_side else self.value
        parts = np.unique(figures[figures != np.rint(figures)] % 1)
        for shares in range(1, FINEST_SHARE_OF_AN_INCIDENT + 1):
            if np.allclose(parts * shares, np.rint(parts * shares), atol=0.011):
                return 1 / shares
        return None

    def total(self, group: BoolArray) -> tuple[FloatArray, FloatArray]:
        """A group's figure in each period, and the share of its usual total that was observed."""
        value, exposure = self.value[group], self.exposure[group]
        before = slice(self.start)
        usual = (value[:, before].sum(axis=1) + 1e-9) / (exposure[:, before].sum(axis=1) + 1e-9)
        return value.sum(axis=0), usual @ exposure / usual.sum()

    def noting(self, *notes: str) -> "Units":
        return replace(self, notes=(*self.notes, *notes))
