"""Incidents as points in place and time, and the rows among them that are not separate events."""

from dataclasses import dataclass, fields

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.datasets import Incidents
from engine.geography import Points
from engine.repeats.pairs import close_pairs

DAY_SECONDS = 86_400
# Rows may be one event if they are on one street, and their windows are under a night apart.
STREET_METRES, NIGHT_SECONDS = 150.0, 12 * 3600
STACK_ROWS, STACK_SHARE = 5, 0.01


@dataclass(frozen=True, eq=False)
class Events:
    """In order of time. `rows` index the incidents, and `xy` (events, 2) is in metres.

    A time window is `middle` ± `half`, in seconds from the start of the first day observed.
    """

    rows: IntArray
    xy: FloatArray
    middle: IntArray
    half: IntArray

    @classmethod
    def of(cls, incidents: Incidents, points: Points, kept: BoolArray) -> "Events":
        middle, half = windows(incidents)
        # Ties are settled by place, so that the order of the file's rows does not matter.
        rows = np.lexsort((half, points.y, points.x, middle))
        rows = rows[kept[rows]]
        return cls(rows, np.column_stack([points.x, points.y])[rows], middle[rows], half[rows])

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: BoolArray | IntArray | slice) -> "Events":
        return Events(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def days(self) -> FloatArray:
        return self.middle / DAY_SECONDS

    def spots(self) -> IntArray:
        """A number for each distinct pair of coordinates, to the metre."""
        return np.unique(self.xy.round() @ [1, 1j], return_inverse=True)[1]

    def stacked(self, fewest: int = STACK_ROWS) -> BoolArray:
        """Rows at an address that alone supplies a hundredth of all same-address pairs.

        Pairs grow with the square of the rows, so one mall or default address can outvote a city.
        Only places decide this, never dates, so a test of the dates stays valid.
        """
        spots = self.spots()
        rows = np.bincount(spots)
        pairs = rows * (rows - 1.0)
        return ((rows >= fewest) & (pairs >= STACK_SHARE * pairs.sum()))[spots]

    def copies(self) -> BoolArray:
        """Rows with the address and the very window of an earlier row."""
        keys = np.column_stack([self.spots(), self.middle, self.half])
        copy = np.ones(len(self), bool)
        copy[np.unique(keys, axis=0, return_index=True)[1]] = False
        return copy

    def same_event(self, power: int = 2) -> BoolArray:
        """Rows that have an earlier row on the same street on the same night."""
        later = np.zeros(len(self), bool)
        reach = (2 * self.half.max(initial=0) + NIGHT_SECONDS) / DAY_SECONDS
        for first, second, _ in close_pairs(self.xy, self.days, STREET_METRES, reach, power):
            gap = self.middle[second] - self.middle[first] - self.half[first] - self.half[second]
            later[second[gap < NIGHT_SECONDS]] = True
        return later


def windows(incidents: Incidents) -> tuple[IntArray, IntArray]:
    """Each time window's middle and half its length, in seconds from the first day observed."""
    start, end = (
        (times - np.datetime64(incidents.first_day)).astype("timedelta64[s]").astype(np.int64)
        for times in (incidents.start, incidents.end)
    )
    half = (end - start) // 2
    return start + half, half
