"""Reading a file: bytes -> table -> column roles -> typed data and a reading report."""

from engine.inputs.files.source import Source
from engine.inputs.kinds.counts import read_population
from engine.inputs.kinds.panel import join_covariates, panel_of
from engine.inputs.options import ReadOptions
from engine.inputs.points.offers import offer_systems
from engine.inputs.reader import read
from engine.inputs.report import Reading, ReadingReport

__all__ = [
    "ReadOptions",
    "Reading",
    "ReadingReport",
    "Source",
    "join_covariates",
    "offer_systems",
    "panel_of",
    "read",
    "read_population",
]
