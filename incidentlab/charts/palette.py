"""One palette (after Okabe and Ito), legible on white and on near-black.

Lines also differ by dash, so that they survive greyscale print.
"""

from dataclasses import dataclass
from typing import Literal

Dash = Literal["solid", "dash", "dot", "dashdot"]


@dataclass(frozen=True)
class Style:
    colour: str
    dash: Dash = "solid"


BLUE = Style("#1F82C0")
ORANGE = Style("#D55E00", "dash")
GREEN = Style("#009E73", "dashdot")
PURPLE = Style("#CC79A7", "dot")
AMBER = Style("#C98A00", "dot")
SKY = Style("#56B4E9", "dash")
GREY = Style("#8A8A8A", "dot")
SERIES = (BLUE, ORANGE, GREEN, PURPLE, AMBER, SKY, Style(GREY.colour))

MODEL, AORISTIC, MIDPOINT, BASELINE = BLUE, ORANGE, GREEN, GREY
OBSERVED = Style(GREY.colour)

ACCENT, OUTLINE = "#0B69A3", "#F28C00"
DIVERGING = ("#B34A00", "#F2B98C", "#F7F7F7", "#8EC1E3", "#0B5394")
NO_DATA = "#9A9A9A"
HEAT = ("#F4F8FC", "#C6DBEF", "#6BAED6", "#2171B5", "#08306B")


@dataclass(frozen=True)
class MapInk:
    """The colours of a map's backdrop, which must stay behind what is marked on it."""

    paper: str
    dots: str
    streets: str
    boundaries: str
    text: str


LIGHT_MAP = MapInk("#FFFFFF", "#C4C8CD", "#B4B9BF", "#66707A", "#22272C")
DARK_MAP = MapInk("#171715", "#5B626C", "#4D545E", "#98A2AD", "#E8EAED")

_MODELS = {
    "changepoint_average": BLUE,
    "gaussian_process": Style(PURPLE.colour),
    "regression": Style(GREEN.colour),
    "weibull_geometric": SKY,
    "arima": AMBER,
    "hybrid": ORANGE,
    "ensemble": Style("#7B6BD0"),
}


def of_model(name: str) -> Style:
    """A model's colour on every page. Baselines are grey."""
    return _MODELS.get(name) or _MODELS.get(name.partition("_")[0], BASELINE)
