"""Workbooks and Parquet, spelled out as text so that one set of rules reads every format."""

import io
import tempfile
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.inputs.files.apart import run_apart
from engine.inputs.files.formats import EXPORT_AGAIN
from engine.inputs.files.grid import Grid, grid_from_rows
from engine.inputs.files.header import ROWS_SEARCHED, find_header, title_above
from engine.inputs.options import ReadOptions
from engine.limits import LARGEST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS, check_shape, check_size


def read_workbook(name: str, content: bytes, options: ReadOptions) -> Grid:
    """Read the chosen sheet, or else the one with the most cells."""
    from python_calamine import CalamineError, CalamineWorkbook

    if not _is_xlsx(content):
        _measure_apart(name, content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if options.sheet and options.sheet not in book.sheet_names:
            sheets = ", ".join(book.sheet_names)
            raise InputError(f'"{name}" has no sheet "{options.sheet}". Choose from: {sheets}.')
        names = [options.sheet] if options.sheet else book.sheet_names
        sheet = max(map(book.get_sheet_by_name, names), key=lambda s: s.height * s.width)
        check_shape(name, *(edge + 1 for edge in sheet.end or (0, 0)), MOST_WORKBOOK_CELLS)  # type: ignore[call-arg]
        cells = sheet.to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(
            f'"{name}" is damaged, protected by a password, or no workbook. {EXPORT_AGAIN}'
        ) from error

    # A workbook cannot tell midnight from no time, so the rest of the column decides.
    clocked = [any(isinstance(c, datetime) for c in column) for column in zip(*cells, strict=True)]
    rows = [[_spell(*pair) for pair in zip(row, clocked, strict=True)] for row in cells]
    head = rows[: max(ROWS_SEARCHED, options.header_row or 0)]
    if not any(cell.strip() for row in head for cell in row):
        raise InputError(f'Sheet "{sheet.name}" of "{name}" is empty. Export it again with rows.')
    header, first = find_header(head, options.header_row)
    layout = {"sheet": sheet.name} | title_above(head, first)
    if len(book.sheet_names) > 1:
        layout["sheets"] = ", ".join(book.sheet_names)
    return grid_from_rows(header, rows[first:], first + 1, layout)


def _is_xlsx(content: bytes) -> bool:
    """That kind alone was measured as it was unpacked."""
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = set(archive.namelist())
    return "xl/workbook.xml" in names and not {"mimetype", "xl/workbook.bin"} & names


def _measure_apart(name: str, content: bytes) -> None:
    """In xls and ods a few bytes can claim millions of cells, and only reading them tells."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "workbook"
        path.write_bytes(content)
        about = run_apart(name, "workbook", path, MOST_WORKBOOK_CELLS)
    check_shape(name, about["rows"], about["columns"], MOST_WORKBOOK_CELLS)
    check_size(name, about["bytes"], LARGEST_WORKBOOK_BYTES)


def _spell(cell: Any, clocked: bool) -> str:
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return f"{cell} 00:00:00" if clocked else str(cell)
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def read_parquet(name: str, content: bytes, options: ReadOptions) -> Grid:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_shape(name, about.num_rows, about.num_columns)
        check_size(
            name, sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        )
        # One long text that every row repeats is stored once, so it is measured before it is spelt
        # out.
        table = parquet.ParquetFile(
            pa.BufferReader(content), read_dictionary=file.schema_arrow.names
        ).read(use_threads=False)
        check_size(
            name, sum(_spelt_size(chunk) for column in table.columns for chunk in column.chunks)
        )
    except (pa.ArrowException, OSError) as error:
        raise InputError(f'"{name}" is a damaged Parquet file. Export it again.') from error
    return Grid(table.column_names, [as_text(column) for column in table.columns], first_row=1)


def _spelt_size(cells: pa.Array) -> int:
    if not pa.types.is_dictionary(cells.type):
        return cells.nbytes
    return pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0


def as_text(column: pa.ChunkedArray) -> pa.Array:
    if pa.types.is_duration(column.type):
        spelled = ["" if cell is None else _spell(cell, False) for cell in column.to_pylist()]
        return pa.array(spelled, pa.string())
    # GeoParquet keeps a point as 21 bytes, which are read in their usual hexadecimal spelling.
    binary = column.type in (pa.binary(), pa.large_binary(), pa.dictionary(pa.int32(), pa.binary()))
    if binary and pc.max(pc.binary_length(column.cast(pa.binary()))).as_py() == 21:
        return pa.array([(cell or b"").hex() for cell in column.to_pylist()], pa.string())
    try:
        return pc.fill_null(column.cast(pa.string()), "").combine_chunks()
    except pa.ArrowException:
        # Shapes and nested values hold nothing that a role could use.
        return pa.repeat("", len(column))
