"""A format's cells as text, before any column has a meaning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pyarrow as pa

from engine.arrays import BoolArray

CELLS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Grid:
    """`first_row` is the file's own number for the first row of data, counting from 1.

    `overfull` marks rows with more cells than the header, whose values may have shifted.
    `layout` records what was found out about the file, such as its separator, and `notes`
    what the user should know of it.
    """

    header: list[str]
    columns: list[pa.Array]
    first_row: int
    overfull: BoolArray | None = None
    layout: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def grid_from_rows(
    header: list[str], rows: Iterable[Sequence[str]], first_row: int, layout: dict[str, str]
) -> Grid:
    """Square off ragged rows under a header, a few at a time to spare the memory."""
    rows, width = iter(rows), len(header)
    some = list(islice(rows, 50))
    if any(len(row) > width and _rejoined(row) != row for row in some):
        rows, some = map(_rejoined, rows), list(map(_rejoined, some))
    if some and header[0] and all(len(row) == width + 1 and row[-1] for row in some if row):
        # R leaves the header without a cell for its row names.
        header, width = ["", *header], width + 1
    overfull: list[bool] = []
    pieces: list[list[pa.Array]] = [[] for _ in header]
    while some:
        overfull += [len(row) > width and any(map(str.strip, row[width:])) for row in some]
        squared = [
            row if len(row) == width else [*row[:width], *[""] * (width - len(row))] for row in some
        ]
        for column, cells in zip(pieces, zip(*squared, strict=True), strict=True):
            column.append(pa.array(cells, pa.string()))
        some = list(islice(rows, CELLS_AT_ONCE // max(width, 1)))
    columns = [pa.chunked_array(column, pa.string()).combine_chunks() for column in pieces]
    return Grid(header, columns, first_row, np.array(overfull, bool), layout)


def _rejoined(row: Sequence[str]) -> Sequence[str]:
    """R writes a point as c(x, y), without the quotation marks that its comma needs."""
    for at, cell in enumerate(row[:-1]):
        if cell.startswith("c(") and ")" not in cell and row[at + 1].endswith(")"):
            return [*row[:at], f"{cell}, {row[at + 1]}", *row[at + 2 :]]
    return row
