"""A panel made ready for the state models."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray
from engine.datasets import RegionPanel
from engine.errors import InputError
from engine.risk.zero_inflated import STARTS, ZeroInflated, fit_zero_inflated


def _filled(values: FloatArray) -> FloatArray:
    """A blank takes the state's last earlier value, or else the mean of that year or of all."""
    frame = pd.DataFrame(values).ffill(axis=1)
    return frame.fillna(frame.mean()).fillna(frame.mean().mean()).fillna(0).to_numpy()


class StateRecord:
    """A panel without states of unknown population, with blanks filled or given no exposure."""

    def __init__(self, panel: RegionPanel) -> None:
        people = (
            pd.DataFrame(np.where(panel.population > 0, panel.population, np.nan))
            .ffill(axis=1)
            .bfill(axis=1)
            .to_numpy()
        )
        kept = np.isfinite(people[:, 0])
        if kept.sum() < 2:
            raise InputError("A state map needs at least two states with a population above zero.")
        self.regions = tuple(np.array(panel.regions)[kept].tolist())
        self.years = panel.years
        self.known = (np.isfinite(panel.count) & (panel.population > 0))[kept]
        self.count = np.where(self.known, panel.count[kept], 0)
        self.time = self.known * panel.observed
        self.variables = {
            name: _filled(values[kept])
            for name, values in replace(panel, population=people).variables.items()
        }
        self.people = self.variables["population"]
        self.lagged = self.variables | {
            name: np.roll(self.variables[name], 1, axis=1) for name in panel.covariates
        }
        self.follows = (
            np.r_[False, np.diff(panel.years) == 1]
            if panel.covariates
            else np.ones(len(panel.years), bool)
        )

    def zero_inflated(
        self, parts: tuple, variables: dict[str, FloatArray], years: BoolArray, starts: int = STARTS
    ) -> ZeroInflated:
        cells = self.known & years
        return fit_zero_inflated(
            self.count[cells],
            self.time[cells],
            {n: v[cells] for n, v in variables.items()},
            parts[0],
            parts[1],
            starts,
        )


def in_year(variables: dict[str, FloatArray], column: int) -> dict[str, FloatArray]:
    return {name: values[:, column] for name, values in variables.items()}


def as_shares(amounts: FloatArray) -> FloatArray:
    return amounts / np.maximum(amounts.sum(axis=-1, keepdims=True), 1e-300)
