"""Reading a file: bytes -> table -> column roles -> typed data and a reading report."""

from engine.inputs.counts import read_population
from engine.inputs.options import ReadOptions
from engine.inputs.panel import join_covariates, panel_of
from engine.inputs.reader import read
from engine.inputs.report import Reading, ReadingReport
from engine.inputs.source import Source

__all__ = [
    "ReadOptions",
    "Reading",
    "ReadingReport",
    "Source",
    "join_covariates",
    "panel_of",
    "read",
    "read_population",
]
