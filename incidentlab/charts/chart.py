"""What a chart shows, with nothing about how it is drawn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from incidentlab.charts.map import Map
from incidentlab.charts.palette import GREY, Style

Values = np.ndarray | Sequence


@dataclass(frozen=True)
class Axis:
    """`label` includes the unit. With `percent`, values are shares and show as percentages.

    A `log` axis needs its `ticks` and `span`, which are in the data's own units.
    """

    label: str
    ticks: dict[float, str] | None = None
    span: tuple[float, float] | None = None
    percent: bool = False
    from_zero: bool = False
    log: bool = False


@dataclass(frozen=True)
class Line:
    """`places` name the x values in tooltips, where the numbers would not do."""

    name: str
    x: Values
    y: Values
    style: Style
    width: float = 2
    places: Sequence[str] | None = None


@dataclass(frozen=True)
class Band:
    name: str
    x: Values
    lower: Values
    upper: Values
    style: Style


@dataclass(frozen=True)
class Bars:
    """`width` is in x units (days on a date axis); by default bars nearly touch."""

    name: str
    x: Values
    y: Values
    style: Style
    width: float | None = None


@dataclass(frozen=True)
class Points:
    name: str
    x: Values
    y: Values
    style: Style
    hollow: bool = False


@dataclass(frozen=True)
class Marker:
    """A labelled vertical line. A `faint` one is context, such as a holiday."""

    name: str
    x: float | np.datetime64
    faint: bool = False


@dataclass(frozen=True)
class Heatmap:
    """Cell (i, j) of `values` spans x from j to j + 1, in row i from the top.

    `places` name the cells in tooltips. Cells in `marked` are outlined, explained by `name`.
    The colours run from `bottom` to `top`, and NaN has none. `labels` are written in the cells.
    """

    name: str
    values: np.ndarray
    rows: Sequence[str]
    places: np.ndarray
    unit: str
    marked: np.ndarray
    top: float
    bottom: float = 0
    labels: np.ndarray | None = None

    def written(self) -> list[tuple[float, int, str, str]]:
        """Each label's x, y, text and a colour that shows on its cell, or on none."""
        if self.labels is None:
            return []
        depth = (self.values - self.bottom) / (self.top - self.bottom)
        ink = np.select([np.isnan(depth), depth > 0.6], [GREY.colour, "#FFFFFF"], "#111111")
        cells = np.ndenumerate(self.labels)
        return [(j + 0.5, i, str(text), str(ink[i, j])) for (i, j), text in cells]

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        """The x and y of the edges between marked and other cells, with NaN between edges."""
        padded = np.pad(self.marked.astype(bool), 1)
        across = [((j, i), (j + 1, i)) for i, j in np.argwhere(np.diff(padded, axis=0)[:, 1:-1])]
        down = [((j, i), (j, i + 1)) for i, j in np.argwhere(np.diff(padded, axis=1)[1:-1])]
        path = np.array([(*edge, (np.nan, np.nan)) for edge in across + down]).reshape(-1, 2)
        return path[:, 0], path[:, 1] - 0.5


@dataclass(frozen=True)
class Shapes:
    """A map, which is its chart's only layer. `name` is the unit of `values`; NaN is no data.

    Each shape has a key, rings of (longitude, latitude), and a tooltip. `colours` run over `span`,
    whose numbers `write` spells. A `fixed` map is not zoomed by scrolling.
    """

    name: str
    keys: Sequence[str]
    outlines: Sequence[Sequence[np.ndarray]]
    values: np.ndarray
    tips: Sequence[str]
    span: tuple[float, float]
    colours: Sequence[str]
    write: Callable[[float], str]
    selected: str | None = None
    fixed: bool = False


Layer = Line | Band | Bars | Points | Marker | Heatmap | Shapes | Map


@dataclass(frozen=True, eq=False)
class Chart:
    """`name` names its files, `note` says how to read it, and `table` holds its numbers.

    Small multiples put their layers in `panels`, by title. `hint` is the title's tooltip. A `small`
    chart shares a row, and does without its axis titles and note on a page.
    """

    name: str
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    table: pd.DataFrame
    note: str = ""
    panels: Mapping[str, Sequence[Layer]] = field(default_factory=dict)
    hint: str | None = None
    small: bool = False

    @property
    def grid(self) -> tuple[int, int]:
        """The rows and columns of panels."""
        columns = min(3, len(self.panels) or 1)
        return max(1, -(-len(self.panels) // columns)), columns


def map_chart(name: str, title: str, shown: Map, table: pd.DataFrame, note: str = "") -> Chart:
    return Chart(name, title, Axis(""), Axis(""), [shown], table, note)
