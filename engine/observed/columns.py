"""One column of areas or offences, counted by name and period."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.observed.calendar import Series
from engine.observed.faults import Fault, Shortfall, day_of

FEWEST_ROWS, MOST_CELLS = 6, 2_000_000


@dataclass(frozen=True, eq=False)
class Column:
    """`counts` (names, periods) leaves out the rarest names. `role` is area or offence.

    `time` is each period's exposure, with none where the whole record is at fault.
    """

    header: str
    role: str
    names: tuple[str, ...]
    counts: FloatArray
    blank: FloatArray
    series: Series
    time: FloatArray

    @classmethod
    def of(
        cls,
        header: str,
        role: str,
        labels: pd.Categorical,
        period: IntArray,
        series: Series,
        time: FloatArray,
    ) -> "Column":
        """`period` is each label's period, or the number of periods for a row that is not used."""
        codes, periods = labels.codes.astype(np.int64) + 1, len(time) + 1
        sizes = np.bincount(codes, minlength=len(labels.categories) + 1)[1:]
        largest = np.argsort(-sizes, kind="stable")[: MOST_CELLS // periods]
        kept = np.sort(largest[sizes[largest] >= FEWEST_ROWS])
        row = np.ones(len(sizes) + 1, np.int64)
        row[0], row[kept + 1] = 0, np.arange(len(kept)) + 2
        cells = np.bincount((row * periods)[codes] + period, minlength=(len(kept) + 2) * periods)
        counts = cells.reshape(-1, periods)[:, :-1] * (time > 0).astype(float)
        names = tuple(map(str, labels.categories[kept]))
        return cls(header, role, names, counts[2:], counts[0], series, time)

    @cached_property
    def total(self) -> FloatArray:
        return self.series.counts * (self.time > 0)

    @cached_property
    def named(self) -> FloatArray:
        return self.total - self.blank

    @property
    def follows_the_calendar(self) -> bool:
        """Whether one name has nearly all of each period, as in a column of years or weekdays."""
        busy = self.named >= 2
        return not self.names or (
            self.counts[:, busy].max(axis=0).sum() > 0.97 * self.named[busy].sum()
        )

    def shortfall(
        self, names: tuple[str, ...], first: int, stop: int, share: float, moved: bool
    ) -> Shortfall:
        """One that reaches an end of the record goes on past it."""
        opens = float(self.series.edges[first]) if first else -np.inf
        closes = float(self.series.edges[stop]) if stop < len(self.time) else np.inf
        return Shortfall(opens, closes, share, column=self.header, names=names, moved=moved)

    def fault(
        self, kind: str, first: int, stop: int, name: str | None, found: str, done: str, **more: Any
    ) -> Fault:
        edges = self.series.edges
        opens, closes = day_of(edges[first]), day_of(edges[stop] - 1)
        more[self.role] = name
        return Fault(kind, opens, closes, found, done, column=self.header, **more)

    def called(self, names: tuple[str, ...]) -> str:
        """Such as '"Zone 5"', or 'beat 101, 102 and 4 more'."""
        bare = all(len(name) < 5 or name.isdecimal() for name in names)
        shown = [name if bare else f'"{name}"' for name in names[:3]]
        shown += [f"{len(names) - 3} more"] * (len(names) > 3)
        listed = " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
        return f"{self.header} {listed}" if bare else listed
