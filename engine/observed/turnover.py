"""Names that stop or begin, and which of them are one thing under two names."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from engine.observed.columns import Column
from engine.observed.lulls import Lull

# An old name can linger, and a new one be given to older incidents, for this many days.
OVERLAP_DAYS = 10
MOST_PAIRED = 200


@dataclass(frozen=True)
class Turn:
    """The name in `row` `begins` or stops at period `at`. Beside that it has `count` of `among`."""

    row: int
    begins: bool
    at: int
    count: float
    among: float

    @classmethod
    def of(cls, column: Column, row: int, begins: bool, at: int) -> "Turn":
        side = sides(column, at)[begins]
        count, among = column.counts[row, side].sum(), column.named[side].sum()
        return cls(row, begins, at, max(count, 0.5), max(among, 1))

    @property
    def share(self) -> float:
        return self.count / self.among


Change = tuple[list[Turn], list[Turn]]
"""The names that stop, and those that begin in their place. Either may be empty."""


def sides(column: Column, at: int) -> tuple[slice, slice]:
    """The half year before a period, and the half year from it."""
    reach = 182 if column.series.daily else 6
    return slice(max(0, at - reach), at), slice(at, at + reach)


def find_changes(column: Column, lulls: list[Lull]) -> list[Change]:
    """From the lulls that reach an end of the record."""
    turns = [
        Turn.of(column, lull.series, lull.first == 0, lull.first or lull.stop) for lull in lulls
    ]
    faint = _faint_turns(column, {(turn.row, turn.begins) for turn in turns})
    changes: list[Change] = []
    while turns:
        together = [turns.pop(0)]
        for member in together:
            together += (met := [turn for turn in turns if _meet(column, member, turn)])
            turns = [turn for turn in turns if turn not in met]
        old, new = ([turn for turn in together if turn.begins == b] for b in (False, True))
        changes += _paired(column, old, new, faint)
    return changes


def balanced(old: list[Turn], new: list[Turn]) -> bool:
    """Whether the new names hold about the share that the old ones did."""
    ratio = sum(turn.share for turn in new) / sum(turn.share for turn in old)
    error = np.sqrt(sum(1 / sum(turn.count for turn in side) for side in (old, new)))
    return bool(abs(np.log(ratio)) < 0.3 + 2.5 * error)


def _faint_turns(column: Column, taken: set[tuple[int, bool]]) -> list[Turn]:
    """Names whose absence at an end proves nothing alone, but may explain another's."""
    seen, running = column.counts > 0, np.r_[0, column.named.cumsum()]
    first, stop = seen.argmax(axis=1), seen.shape[1] - seen[:, ::-1].argmax(axis=1)
    share = column.counts.sum(axis=1) / np.maximum(running[stop] - running[first], 1)
    absent = {True: (first, running[first]), False: (stop, running[-1] - running[stop])}
    return [
        Turn.of(column, int(row), begins, int(at[row]))
        for begins, (at, rows) in absent.items()
        for row in np.flatnonzero(share * rows >= 3)
        if (row, begins) not in taken
    ]


def _meet(column: Column, one: Turn, other: Turn) -> bool:
    """Whether one stops as the other begins, give or take the wait between their incidents."""
    if one.begins == other.begins or one.row == other.row:
        return False
    old, new = (other, one) if one.begins else (one, other)
    days = column.series.edges[new.at] - column.series.edges[old.at]
    missed = column.named[old.at : new.at].sum() * min(old.share, new.share)
    return bool(days >= -OVERLAP_DAYS and (days <= OVERLAP_DAYS or missed < 8))


def _paired(column: Column, old: list[Turn], new: list[Turn], faint: list[Turn]) -> list[Change]:
    if not old or not new:
        (turn,) = old or new
        fits = [t for t in faint if _meet(column, turn, t) and balanced([turn], [t])]
        if len(fits) != 1:
            return [(old, new)]
        faint.remove(fits[0])
        return [(old or fits, new or fits)]
    changes: list[Change] = []
    if 1 < min(len(old), len(new)) <= max(len(old), len(new)) <= MOST_PAIRED:
        likeness = np.array([[_likeness(column, a, b) for b in new] for a in old])
        for i, j in enumerate(likeness.argmax(axis=1)):
            rivals = np.r_[np.delete(likeness[i], j), np.delete(likeness[:, j], i)]
            if likeness[i, j] > rivals.max() + 0.05:
                changes.append(([old[i]], [new[j]]))
        old = [turn for turn in old if all(turn not in before for before, _ in changes)]
        new = [turn for turn in new if all(turn not in after for _, after in changes)]
    if old and new and balanced(old, new):
        return [*changes, (old, new)]
    return [*changes, *(([turn], []) for turn in old), *(([], [turn]) for turn in new)]


def _likeness(column: Column, old: Turn, new: Turn) -> float:
    """Zero unless their sizes agree; higher for the same number, or a like spelling."""
    if not balanced([old], [new]):
        return 0.0
    names = [column.names[turn.row].casefold() for turn in (old, new)]
    before, after = ([n.lstrip("0") for n in re.findall(r"\d+", name)] for name in names)
    if before or after:
        return 2.0 if before == after else 0.5
    spelling = SequenceMatcher(None, names[0], names[1]).ratio()
    return 0.5 + spelling * (spelling >= 0.6)
