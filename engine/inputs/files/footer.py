"""The notes under a published table, and any second table below them."""

import re
from dataclasses import replace

from engine.inputs.files.text_table import Table

MOST_ROWS, FEWEST_COLUMNS = 1000, 4
_FIGURE = re.compile(r"[-+]?[\d.,]+")


def without_second_table(table: Table) -> Table:
    """The rows above a run of notes that is followed by another header."""
    if len(table) > MOST_ROWS or len(table.columns) < FEWEST_COLUMNS:
        return table
    columns = (column.to_pylist() for column in table.columns.values())
    rows = [list(filter(None, row)) for row in zip(*columns, strict=True)]
    headers, notes = {header.casefold() for header in table.columns}, 0
    for at, row in enumerate(rows):
        if len(row) == 1:
            notes += 1
            continue
        names = {" ".join(cell.split()).casefold() for cell in row}
        another = not any(map(_FIGURE.fullmatch, row)) and not names <= headers
        if notes >= 3 and another and (end := at - notes) >= 3:
            if not all(any(map(_FIGURE.fullmatch, above)) for above in rows[end - 3 : end]):
                return table
            note = f"Row {table.place(end)} and those below hold notes and another table."
            return replace(
                table,
                columns={header: cells[:end] for header, cells in table.columns.items()},
                row_numbers=table.row_numbers[:end],
                overfull=table.overfull[:end],
                notes=(*table.notes, f"{note} They were not read."),
            )
        notes = 0
    return table
