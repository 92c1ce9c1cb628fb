"""Named columns of text, whatever format they came in."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, IntArray
from engine.errors import InputError
from engine.inputs.files.grid import Grid
from engine.inputs.files.header import distinct_names
from engine.limits import LONGEST_CELL, TooLargeError


@dataclass(frozen=True, eq=False)
class Table:
    """Trimmed cells, without blank rows. `row_numbers` are those a spreadsheet would show.

    `notes` tell what was done to make one table. Of several files, `files` names each row's own.
    """

    columns: dict[str, pa.Array]
    row_numbers: IntArray
    overfull: BoolArray
    layout: dict[str, str]
    notes: tuple[str, ...] = ()
    files: pd.Categorical | None = None

    def __len__(self) -> int:
        return len(self.row_numbers)

    def header(self, name: str) -> str:
        """The header that a user means by `name`, whatever its case and spacing."""
        wanted = distinct_names([name])[0].casefold()
        for header in self.columns:
            if header.casefold() == wanted:
                return header
        raise InputError(f'There is no column "{name}". The columns are: {self.listing()}.')

    def listing(self) -> str:
        return ", ".join(header[:60] for header in list(self.columns)[:80])

    def place(self, row: int) -> str:
        """A row's number, and its file if there are several."""
        within = "" if self.files is None else f" of {self.files[row]}"
        return f"{self.row_numbers[row]}{within}"

    def frame(self, rows: IntArray) -> pd.DataFrame:
        """Some rows as they were written, indexed by their row numbers."""
        cells = pa.table({name: column.take(rows) for name, column in self.columns.items()})
        return cells.to_pandas().set_index(pd.Index(self.row_numbers[rows], name="Row"))


def table_of(name: str, grid: Grid) -> Table:
    with ThreadPoolExecutor(2) as pool:
        cells = list(pool.map(pc.utf8_trim_whitespace, grid.columns))
    filled = []
    for header, column in zip(grid.header, cells, strict=True):
        lengths = pc.binary_length(column).to_numpy()
        if lengths.max(initial=0) > LONGEST_CELL:
            raise TooLargeError(
                f'Row {grid.first_row + lengths.argmax()}, column "{header[:60]}", is over the '
                f"limit of {LONGEST_CELL:,} characters. Shorten it, or leave that column out."
            )
        filled.append(lengths > 0)
    rows = np.flatnonzero(reduce(np.logical_or, filled, False))
    if not len(rows):
        raise InputError(f'"{name}" has a header but no rows. Export it again with a wider search.')
    columns = {
        distinct: column if len(rows) == len(column) else column.take(rows)
        for distinct, written, column, used in zip(
            distinct_names(grid.header), grid.header, cells, filled, strict=True
        )
        if written.strip() or used.any()
    }
    overfull = np.zeros(len(rows), bool) if grid.overfull is None else grid.overfull[rows]
    return Table(columns, rows + grid.first_row, overfull, grid.layout, grid.notes)
