"""A format's cells as text, before any column has a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from engine.arrays import BoolArray


@dataclass(frozen=True)
class Grid:
    """`first_row` is the file's own number for the first row of data, counting from 1.

    `overfull` marks rows with more cells than the header, whose values may have shifted.
    `layout` records what was found out about the file, such as its separator.
    """

    header: list[str]
    columns: list[pa.Array]
    first_row: int
    overfull: BoolArray | None = None
    layout: dict[str, str] = field(default_factory=dict)


def grid_from_rows(
    header: list[str], rows: Sequence[Sequence[str]], first_row: int, layout: dict[str, str]
) -> Grid:
    """Square off ragged rows under a header."""
    width = len(header)
    if rows and header[0] and all(len(row) == width + 1 and row[-1] for row in rows[:50] if row):
        # R leaves the header without a cell for its row names.
        header, width = ["", *header], width + 1
    overfull = np.array(
        [len(row) > width and any(map(str.strip, row[width:])) for row in rows], bool
    )
    columns = [
        pa.array([row[i] if i < len(row) else "" for row in rows], pa.string())
        for i in range(width)
    ]
    return Grid(header, columns, first_row, overfull, layout)
