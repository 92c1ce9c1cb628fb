"""Measuring a workbook first, since a sheet is held as one block from A1 to its last cell."""

import re
import zipfile
from typing import IO

from engine.errors import InputError
from engine.limits import LARGEST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS, check_shape, check_size

PIECE = 1 << 22
# A cell that holds something; one that is only formatted closes itself.
_CELL = re.compile(
    rb"""<(?:\w+:)?c [^>]{0,80}?\br=["']([A-Z]{1,5})(\d{1,10})["'][^>]{0,80}(?<!/)>"""
)


def open_entry(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    # The other methods unpack all that they are given at once, whatever is asked for.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f'"{name}" is packed in an unusual way. Unzip it and choose the file.')
    return archive.open(entry)


def check_workbook(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse one that is too large, or whose lone far cell would fill the memory."""
    check_size(name, sum(entry.file_size for entry in archive.infolist()), LARGEST_WORKBOOK_BYTES)
    for entry in archive.infolist():
        rows, columns, tail = 0, 0, b""
        # Reading to the end also fails the checksum of an entry that is larger than it claims.
        with open_entry(name, archive, entry) as stream:
            while piece := stream.read(PIECE):
                if "worksheets/" in entry.filename and (cells := _CELL.findall(tail + piece)):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *map(_column_number, letters))
                    check_shape(name, rows, columns, MOST_WORKBOOK_CELLS)
                tail = piece[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
