"""Names for the types that numerical code passes around."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
TimeArray = NDArray[np.datetime64]

Progress = Callable[[float, str], None]
"""Told the share of a long fit that is done, and the step that is starting."""


def silent(done: float, step: str) -> None:
    """The progress callback for callers who want none."""
