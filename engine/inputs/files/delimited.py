"""Delimited text: the separator, the header and the cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from engine.errors import InputError
from engine.inputs.files.encoding import to_utf8
from engine.inputs.files.grid import Grid, grid_from_rows
from engine.inputs.files.header import ROWS_SEARCHED, find_header, title_above
from engine.inputs.options import ReadOptions
from engine.limits import LONGEST_CELL, check_shape

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
_WRAPPED = re.compile(rb'"(?:[^"]|"")+"')


def read_delimited(name: str, content: bytes, options: ReadOptions) -> Grid:
    content, encoding = to_utf8(name, content, options.encoding)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content = _unwrapped(content)
    head = content[: 1 << 20].decode(errors="ignore")
    if not head.strip(' \t\n,;|"') or not head.strip():
        raise InputError(f'"{name}" is empty. Export it again, with a header and rows.')
    try:
        separator = _chosen(options.separator) if options.separator else _find_separator(head)
        rows = list(islice(_rows(head, separator), max(ROWS_SEARCHED, options.header_row or 0)))
        if not any(cell.strip() for row in rows for cell in row):
            raise InputError(f'"{name}" starts with {len(rows)} empty rows. Delete them.')
        check_shape(name, content.count(b"\n"), max(map(len, rows)))
        header, first = find_header(rows, options.header_row)
        layout = {"encoding": encoding, "separator": SEPARATORS.get(separator, separator)}
        layout |= title_above(rows, first)

        lines = _rows(head, separator)
        for _ in islice(lines, first):
            pass
        padded = f'{separator} "' in head
        columns = None if padded else _read_square(content, separator, lines.line_num, len(header))
        if columns is not None:
            grid = Grid(header, columns, first + 1, layout=layout)
        else:
            _refuse_long_lines(name, content)
            text = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="\n")
            body = islice(csv.reader(text, delimiter=separator, skipinitialspace=True), first, None)
            grid = grid_from_rows(header, body, first + 1, layout)
    except csv.Error as error:
        raise InputError(
            f'"{name}" has a cell of over 131,000 characters, most likely from a quotation mark '
            "that is never closed. Remove the mark, or export the file again."
        ) from error
    if grid.columns and content.count(b"\n") > len(grid.columns[0]) + first:
        spaced = f"{separator} " in head.split("\n")[max(lines.line_num - 1, 0)]
        _refuse_swallowed_rows(grid, separator, spaced)
    return grid


def _unwrapped(content: bytes) -> bytes:
    """A spreadsheet that opened a CSV as one column saves each line as one quoted cell."""
    lines = content[: 1 << 16].split(b"\n")[:-1][:50]
    if len(lines) < 3 or not all(map(_WRAPPED.fullmatch, lines)):
        return content
    commas = {line.count(b",") for line in lines}
    # A lone column of dates such as "May 5, 2024" is quoted too, but not its header.
    if 0 in commas or not (len(commas) == 1 or any(b',""' in line for line in lines)):
        return content
    return re.sub(rb'(?m)^"|"$', b"", content).replace(b'""', b'"')


def _refuse_long_lines(name: str, content: bytes) -> None:
    step = 16 * LONGEST_CELL
    if any(content.find(b"\n", at, at + step) < 0 for at in range(0, len(content) - step, step)):
        raise InputError(f'"{name}" has a row of over 2 MB, which no export does. Export it again.')


def _rows(text: str, separator: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _chosen(separator: str) -> str:
    named = {word: mark for mark, word in SEPARATORS.items()} | {"\\t": "\t"}
    mark = named.get(separator, separator)
    if len(mark) != 1 or not mark.isascii() or mark in '"\r\n ':
        raise InputError(f'"{separator}" cannot be a separator. Use comma, semicolon, tab or bar.')
    return mark


def _find_separator(head: str) -> str:
    if declared := re.match(r'"?sep=([\t;|,])', head):
        return declared[1]

    def regularity(separator: str) -> tuple[float, int]:
        try:
            widths = Counter(len(row) for row in islice(_rows(head, separator), 200) if row)
        except csv.Error:
            return 0, 0
        width, rows = widths.most_common(1)[0] if widths else (1, 0)
        return (round(rows / widths.total(), 1), width) if width > 1 else (0, 0)

    return max(SEPARATORS, key=lambda mark: (*regularity(mark), mark == ","))


def _read_square(content: bytes, separator: str, skip: int, width: int) -> list[pa.Array] | None:
    """The fast way, for files whose rows are all as wide as the header; otherwise None."""
    names = [str(i) for i in range(width)]
    if not names:
        return None
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=names, skip_rows=skip),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns]


def _refuse_swallowed_rows(grid: Grid, separator: str, spaced: bool) -> None:
    """An unclosed quotation mark pulls the following rows into one cell, and would hide them."""
    whole_row = rf"\n([^\n]*\{separator}){{{min(len(grid.columns) - 1, 500)}}}"
    for name, column in zip(grid.header, grid.columns, strict=True):
        # A space after each comma marks a narrative, unless the header is `spaced` so too.
        tight = column if spaced else pc.replace_substring(column, f"{separator} ", " ")
        swallowed = pc.match_substring_regex(tight, whole_row + r"[^\n]*\n")
        # Portals write an address and its coordinates on the lines of one cell.
        address = pc.match_substring_regex(column, r"^([^\n]*\n){1,3}\([-\d., ]+\)$")
        swallowed = pc.and_not(swallowed, address)
        row = pc.index(pc.and_(swallowed, pc.match_substring_regex(column, r"\d")), True).as_py()
        if row >= 0:
            raise InputError(
                f'Row {grid.first_row + row}, column "{name}", opens a quotation mark that '
                "swallows the rows after it. Remove the mark, or export the file again."
            )
