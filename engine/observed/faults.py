"""A fault in a record, what it takes from the exposure, and the account that holds them all."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import pandas as pd

from engine.arrays import BoolArray, TimeArray

EPOCH = date(1970, 1, 1)
RULE_OF = {
    "gap": "gaps",
    "part-day": "part-days",
    "bulk": "bulk-entries",
    "renamed": "renamed",
    "merged": "renamed",
    "new": "new-names",
    "unassigned": "unassigned",
    "truncated": "row-limit",
    "late-reports": "late-reports",
}
UNDONE = "Nothing is done about it, as the reading rules ask."


@dataclass(frozen=True)
class Shortfall:
    """From `opens` to `closes`, in days since 1970, only `share` of the incidents were recorded.

    With no `share`, the count says nothing of the rate: it is too low or, with `surplus`, too
    high. With a `column`, only incidents with one of its `names` are short, and they are `weight`
    of all. If they `moved` to another name, a total that holds that name too is whole.
    """

    opens: float
    closes: float
    share: float | None = 0.0
    surplus: bool = False
    column: str | None = None
    names: tuple[str, ...] = ()
    moved: bool = False
    weight: float = 1.0


@dataclass(frozen=True)
class Fault:
    """Something wrong with the record from `first` to `last`; `kind` is a key of `RULE_OF`.

    `found` and `done` are sentences. `area` or `offence` names the part that it touches, in
    `column`. The names in `joined` are counted as one, under the name `joined_as`.
    """

    kind: str
    first: date
    last: date
    found: str
    done: str
    area: str | None = None
    offence: str | None = None
    column: str | None = None
    joined: tuple[str, ...] = ()
    joined_as: str | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    treated: bool = True

    @property
    def rule(self) -> str:
        """The reading rule whose choice "ignore" undoes what was done."""
        return RULE_OF[self.kind]

    @property
    def sentence(self) -> str:
        return f"{self.found} {self.done}"

    def overlaps(self, first: date, last: date) -> bool:
        return self.first <= last and first <= self.last

    def undone(self) -> "Fault":
        return replace(self, done=UNDONE, joined=(), shortfalls=(), treated=False)


@dataclass(frozen=True, eq=False)
class Account:
    """What some incidents inherit from the whole file that they were chosen from.

    `labels` holds each incident's name, as written, in the columns that shortfalls refer to.
    `waits` are starts and report times from the file, for a choice too small to show its own.
    With `all_reported`, no fall in the last days is put down to late reports. `heaps` are the
    stamps that are heaped in the file, and `keep_heaps` leaves them as written.
    """

    faults: tuple[Fault, ...] = ()
    labels: pd.DataFrame = field(default_factory=pd.DataFrame)
    waits: tuple[TimeArray, TimeArray] | None = None
    all_reported: bool = False
    heaps: tuple[str, ...] = ()
    keep_heaps: bool = False

    def part(self, rows: BoolArray) -> "Account":
        if self.labels.empty:
            return self
        return replace(self, labels=self.labels.loc[rows].reset_index(drop=True))

    @property
    def matters(self) -> bool:
        return any((self.faults, self.waits, self.all_reported, self.heaps, self.keep_heaps))

    @property
    def shortfalls(self) -> list[Shortfall]:
        return [shortfall for fault in self.faults for shortfall in fault.shortfalls]


def day_of(number: float) -> date:
    return EPOCH + timedelta(int(number // 1))


def number_of(day: date) -> int:
    return (day - EPOCH).days


def spoken(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def spoken_span(first: date, last: date) -> str:
    """Such as "on 3 May 2025" or "from 12 to 29 October 2025"."""
    if first == last:
        return f"on {spoken(first)}"
    if first.year != last.year:
        return f"from {spoken(first)} to {spoken(last)}"
    month = "" if first.month == last.month else f" {first:%B}"
    return f"from {first.day}{month} to {spoken(last)}"
