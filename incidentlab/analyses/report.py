"""Everything that an analysis has to say. Whatever shows a report adds no judgement of its own."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Protocol, TypeVar

import pandas as pd

from engine import InputError
from engine.datasets import Counts, as_counts
from engine.geography.surroundings import Surroundings
from engine.inputs import Reading, Source, read_population
from engine.store import Store
from incidentlab.charts.chart import Chart
from incidentlab.provenance import Provenance

Result = TypeVar("Result")
SURE = "How sure is this?"


class Run(Protocol):
    """What a report is made from: a page, or a command's job."""

    reading: Reading
    seed: int
    period: str | None
    surroundings: Surroundings

    @property
    def store(self) -> Store | None: ...

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        """`fit(data, settings, seed, progress)`, from the store if it is there."""

    def expect(self, fit: Callable[..., Any], data: Any, settings: Any) -> None:
        """This fit will be asked for later, so a spare core may start on it."""

    def open(self, name: str) -> Source:
        """A second file, which an option names."""


class Within:
    """A run on part of another's data."""

    def __init__(self, run: Run, reading: Reading) -> None:
        self.reading, self.seed, self.period, self.store = reading, run.seed, run.period, run.store
        self.surroundings, self.fitted, self.open = run.surroundings, run.fitted, run.open
        self.expect = run.expect


def counts_of(run: Run, population: str | None = None) -> Counts:
    """The data by period, with the population in a file if one is named."""
    people = read_population(run.open(population)) if population else None
    return as_counts(run.reading.data, run.period, people)


@dataclass(frozen=True)
class Text:
    """A paragraph with a tooltip. One that needs none is a plain string."""

    words: str
    hint: str | None = None


@dataclass(frozen=True)
class Table:
    """`name` names its file, and `hints` explain its columns.

    The terminal shows the `printed` rows and columns. One that is not `shown` is only a download.
    A click on a row narrows every page to its first cell, if the table `narrows` a role.
    """

    name: str
    frame: Callable[[], pd.DataFrame]
    title: str = ""
    hints: Mapping[str, str] = field(default_factory=dict)
    printed: tuple[int, int] | None = None
    shown: bool = True
    narrows: str = ""


@dataclass(frozen=True)
class File:
    """A download, which `--out` writes under `name`."""

    name: str
    label: str
    content: Callable[[Provenance], bytes]


@dataclass(frozen=True)
class Figure:
    """A headline number. `direction` is 1 or -1 only where its `change` is more than chance.

    `spark` is the history behind it, and `days` are the first and last day that it counts.
    """

    label: str
    value: str
    change: str = ""
    direction: int = 0
    spark: Sequence[float] = ()
    days: tuple[date, date] | None = None


@dataclass(frozen=True)
class Link:
    """A sentence that leads to its evidence: a page, narrowed to an area or an offence."""

    words: str
    page: str
    narrowed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    """Items that a page sets side by side, in columns of these relative `widths`."""

    items: Sequence["Item"]
    widths: Sequence[float] | None = None


@dataclass(frozen=True)
class Section:
    """Worked out only when shown. A command leaves out a section that is not `wanted`.

    A page shows the section with no title under the finding, folds the one called SURE away, and
    makes tabs of the rest. A section inside another is a part that fills in by itself; if the
    data cannot feed it, it says why and the rest go on. In print, one can start a `new_page`.
    """

    title: str
    build: Callable[[], Sequence["Item"]]
    wanted: bool = True
    new_page: bool = False

    @cached_property
    def items(self) -> list["Item"]:
        return [item for item in self.build() if item]

    @cached_property
    def attempted(self) -> list["Item"]:
        try:
            return self.items
        except InputError as error:
            return [str(error)]

    def flat(self) -> list["Item"]:
        return list(flatten(self.items))


Item = str | Text | Chart | Table | File | Figure | Link | Row | Section | None


def flatten(items: Sequence[Item]) -> Iterator[Item]:
    """The items in reading order, out of their rows and parts."""
    for item in filter(None, items):
        if isinstance(item, Row | Section):
            yield from flatten(item.items if isinstance(item, Row) else item.attempted)
        else:
            yield item


@dataclass(frozen=True)
class Report:
    """The `finding`'s first sentence is the answer. `notes` are warnings about it.

    A report with `downloads` is a document, and they hold it whole. Its page shows every section
    at once, and its command writes those files alone, by default to a folder of its own name.
    """

    finding: Sequence[str | None]
    sections: Sequence[Section]
    document: Callable[[], dict[str, Any]]
    notes: Sequence[str] = ()
    downloads: Sequence[File] = ()

    @property
    def sentences(self) -> list[str]:
        return list(filter(None, self.finding))

    def items(self) -> Iterator[Item]:
        for section in self.sections:
            if section.wanted:
                yield from section.flat()

    def section(self, title: str) -> Section:
        return next(section for section in self.sections if section.title == title)

    def chart(self, name: str) -> Chart:
        return next(i for i in self.items() if isinstance(i, Chart) and i.name == name)

    def table(self, name: str) -> pd.DataFrame:
        return next(i for i in self.items() if isinstance(i, Table) and i.name == name).frame()
