"""Monthly series side by side."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, TimeArray
from engine.errors import InputError


@dataclass(frozen=True, eq=False)
class Indicators:
    """`months` run without a gap. `values` has shape (months, series), with NaN where unknown.

    A quarterly series has its values on each quarter's last month.
    """

    months: TimeArray
    names: tuple[str, ...]
    values: FloatArray

    def __len__(self) -> int:
        return len(self.months)

    def named(self, name: str) -> str:
        """The series that a user means by `name`, whatever its case."""
        for candidate in self.names:
            if candidate.casefold() == " ".join(name.split()).casefold():
                return candidate
        raise InputError(f'There is no series "{name}". The series are: {", ".join(self.names)}.')

    def series(self, name: str) -> FloatArray:
        return self.values[:, self.names.index(name)]

    def is_quarterly(self, name: str) -> bool:
        known = np.flatnonzero(np.isfinite(self.series(name)))
        return len(known) > 2 and not (np.diff(known) % 3).any()
