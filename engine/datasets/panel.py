"""Yearly counts for each US state."""

from dataclasses import dataclass, field

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.errors import InputError


@dataclass(frozen=True, eq=False)
class RegionPanel:
    """Arrays have shape (regions, years), with NaN where unknown. `regions` are postal codes.

    `observed` is how many years each column of counts covers: under 1 for an unfinished year, and
    over 1 for a total over several that end with that one.
    """

    regions: tuple[str, ...]
    years: IntArray
    count: FloatArray
    population: FloatArray
    observed: FloatArray
    covariates: dict[str, FloatArray] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.count.size

    @property
    def variables(self) -> dict[str, FloatArray]:
        """Everything that a regression can use."""
        years = np.broadcast_to(self.years.astype(float), self.count.shape)
        return {"population": self.population, **self.covariates, "year": years}

    def named(self, name: str) -> str:
        """The variable that a user means by `name`, whatever its case."""
        for candidate in self.variables:
            if candidate.casefold() == " ".join(name.split()).casefold():
                return candidate
        known = ", ".join(self.variables)
        raise InputError(f'There is no covariate "{name}". Choose from: {known}.')
