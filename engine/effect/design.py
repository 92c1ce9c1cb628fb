"""What was done, where and when."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from engine.errors import InputError
from engine.geography import Features
from engine.observed.faults import spoken

BUFFER_METRES = 250.0


@dataclass(frozen=True)
class Design:
    """`start` and `end` are inclusive. With no `start`, nothing has been done yet.

    `by` is the column that names the units. `treated`, `nearby` and `controls` hold conditions
    such as "beat=12", or just units' names; meeting any one is enough. For a single series,
    `controls` are other columns. `polygons` are treated places, and the ground within `buffer`
    metres of what was treated is its surroundings. Where no column names the units, they are
    squares `cell` metres wide. `everywhere` treats the whole file as one series.
    `zeros_are_real` stops a long run of zeros from being taken for a gap in the records.
    Incidents are counted by `period`, or else by week.
    """

    start: date | None = None
    end: date | None = None
    by: str | None = None
    treated: tuple[str, ...] = ()
    polygons: Features | None = None
    nearby: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    buffer: float = BUFFER_METRES
    cell: float | None = None
    everywhere: bool = False
    zeros_are_real: bool = False
    period: str | None = None

    def __post_init__(self) -> None:
        if self.start and self.end and self.end < self.start:
            raise InputError(
                f"The intervention ends ({spoken(self.end)}) before it starts "
                f"({spoken(self.start)}). Swap the two dates."
            )
        if not 0 <= self.buffer <= 5000:
            raise InputError("The buffer must be from 0 to 5,000 metres. Try 250.")
        if self.cell is not None and not 50 <= self.cell <= 10_000:
            raise InputError("A grid cell must be from 50 to 10,000 metres wide. Try 400.")
        if self.everywhere and (self.treated or self.polygons or self.nearby):
            raise InputError(
                "The intervention cannot apply both everywhere and to chosen areas. Choose one."
            )


def read_day(text: str, last: bool = False) -> date:
    """A day, month or year in ISO form, as its first day or its `last`."""
    written = re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?", text.strip())
    try:
        if not written:
            raise ValueError(text)
        year, month, day = (int(part) if part else None for part in written.groups())
        first = date(year or 0, 1 if month is None else month, 1 if day is None else day)
        if not last or day:
            return first
        return (first.replace(month=month or 12) + timedelta(31)).replace(day=1) - timedelta(1)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f'"{text}" is not a date. Write it as 2024-03-01, 2024-03 or 2024.'
        ) from error
