"""Typed data: what the reader makes and the models take."""

from engine.datasets.cells import CountCells
from engine.datasets.counts import Counts, Population, as_counts, count_incidents
from engine.datasets.incidents import Incidents
from engine.datasets.indicators import Indicators
from engine.datasets.panel import RegionPanel
from engine.datasets.polls import Polls

Dataset = Incidents | Counts | CountCells | Polls | RegionPanel | Indicators

__all__ = [
    "CountCells",
    "Counts",
    "Incidents",
    "Indicators",
    "Polls",
    "Population",
    "RegionPanel",
    "as_counts",
    "count_incidents",
]
