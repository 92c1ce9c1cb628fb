"""The periods of an evaluation, laid out around its start."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.datasets.periods import PER_YEAR, shifted
from engine.effect.design import Design
from engine.errors import InputError
from engine.observed.faults import spoken

FEWEST_BEFORE = {"week": 8, "month": 3, "quarter": 3, "year": 3}
MOST_BEFORE = {"week": 312, "month": 240, "quarter": 120, "year": 100}
MOST_AFTER = 520


@dataclass(frozen=True, eq=False)
class Timeline:
    """`edges` and `start` are as in `Units`. A period that is not `pure` straddles the start."""

    period: str
    edges: TimeArray
    start: int
    pure: BoolArray
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.edges) - 1

    def index(self, days: TimeArray) -> IntArray:
        """The period of each day, or -1 outside them all."""
        index = np.searchsorted(self.edges, days.astype("datetime64[D]"), side="right") - 1
        return np.where(index < len(self), index, -1)

    def share(self, first_day: date, daily: FloatArray) -> FloatArray:
        """Exposure by period from exposure by day, shape (areas, days) to (areas, periods)."""
        running = np.pad(daily.cumsum(axis=1), ((0, 0), (1, 0)))
        cuts = np.clip((self.edges - np.datetime64(first_day)).astype(int), 0, daily.shape[1])
        whole = (shifted(self.edges[:-1], self.period, 1) - self.edges[:-1]).astype(float)
        return np.round(np.diff(running[:, cuts]) / whole, 9)


def weeks(first: date, last: date, design: Design) -> Timeline:
    """Weeks that begin on the start's weekday. The last may be a part one."""
    stop = np.datetime64(min(last, design.end or last)) + 1
    start = np.datetime64(design.start) if design.start else stop
    before = min(int((start - np.datetime64(first)).astype(int)) // 7, MOST_BEFORE["week"])
    after = -int((start - stop).astype(int) // 7)
    _require_both_sides("week", before, after, first, last, design)
    edges = np.minimum(start + 7 * np.arange(-before, after + 1), stop)
    return Timeline("week", edges, before, np.ones(before + after, bool))


def calendar(period: str, first: TimeArray, last: TimeArray, design: Design) -> Timeline:
    """A table's own periods, from the one that begins on `first` to the one on `last`."""
    count = round(float((last - first).astype(int)) * PER_YEAR[period] / 365.25) + 1
    edges = shifted(np.array([first], "datetime64[D]"), period, np.arange(count + 1))
    covered = edges[0].item(), (edges[-1] - 1).item()
    if design.end:
        # An end that names a period by its first day means all of that period.
        edges = edges[: np.searchsorted(edges, np.datetime64(design.end), side="right") + 1]
    start = np.datetime64(design.start) if design.start else edges[-1]
    before = int((edges[1:] <= start).sum())
    after = int((edges[:-1] >= start).sum())
    _require_both_sides(period, before, after, *covered, design)
    pure = (edges[1:] <= start) | (edges[:-1] >= start)
    notes = [
        f"The {period} that began on {spoken(day.item())} lies partly before the start and partly "
        "after, so it is left out."
        for day in edges[:-1][~pure]
    ]
    skipped = max(before - MOST_BEFORE[period], 0)
    begun = len(pure) - after - skipped
    return Timeline(period, edges[skipped:], begun, pure[skipped:], tuple(notes))


def _require_both_sides(
    period: str, before: int, after: int, first: date, last: date, design: Design
) -> None:
    span = f"The data run from {spoken(first)} to {spoken(last)}."
    if before < (fewest := FEWEST_BEFORE[period]):
        little = "no time" if before <= 0 else "too little time"
        raise InputError(
            f"There is {little} before the start to learn from: at least {fewest} {period}s are "
            f"needed, and a year or more is better. {span} Check the start date, or export "
            "earlier records too."
        )
    if design.start and after < 1:
        raise InputError(
            f"There is no time after the start, {spoken(design.start)}, to judge. {span} Check "
            "the start date, or export later records. If nothing has begun yet, plan the "
            "evaluation instead, to learn how long it will take."
        )
    if after > MOST_AFTER:
        raise InputError(
            f"The time after the start is {after:,} {period}s, and the limit is {MOST_AFTER}. "
            "Give an earlier end."
        )
