"""Opening archives, and telling a file's format from its bytes, whatever its name says."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Literal

from engine.errors import InputError
from engine.limits import LARGEST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS, check_shape, check_size

Format = Literal["text", "workbook", "parquet"]

EXPORT_AGAIN = "Export the table as CSV, xlsx or Parquet."
NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a text document",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"SQLite format": "a database",
    b"<!DOCTYPE": "a web page",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "an XML document",
    b'{"': "a JSON document",
    b"{\n": "a JSON document",
    b"[{": "a JSON document",
    b"[\n": "a JSON document",
}
PIECE = 1 << 22
# A cell that holds something; one that is only formatted closes itself.
_CELL = re.compile(
    rb"""<(?:\w+:)?c [^>]{0,80}?\br=["']([A-Z]{1,5})(\d{1,10})["'][^>]{0,80}(?<!/)>"""
)
TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".parquet", ".gz"}


def unpack(name: str, content: bytes) -> tuple[Format, bytes]:
    """The format of the table in `content`, and its bytes outside any gz or zip."""
    try:
        for _ in range(3):
            if content.startswith(b"\x1f\x8b"):
                content = _gunzip(name, content)
            elif content.startswith(b"PK\x03\x04") or content.startswith(b"PK\x05\x06"):
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    check_size(name, sum(entry.file_size for entry in archive.infolist()))
                    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                        _check_workbook(name, archive)
                        return "workbook", content
                    content = _inflate(name, archive, _only_table(name, archive.namelist()))
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f'"{name}" is a damaged or password-protected archive. Export or copy it again.'
        ) from error

    if content.startswith(b"PAR1"):
        return "parquet", content
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook", content
    for mark, what in NOT_TABLES.items():
        if content[:200].lstrip().startswith(mark):
            raise InputError(f'"{name}" is {what}, not a table. {EXPORT_AGAIN}')
    return "text", content


def _gunzip(name: str, content: bytes) -> bytes:
    """Measured before it is kept, since a small archive can hold gigabytes."""
    size = 0
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while piece := stream.read(PIECE):
            check_size(name, size := size + len(piece))
        stream.seek(0)
        return stream.read(size)


def _inflate(name: str, archive: zipfile.ZipFile, member: str) -> bytes:
    """No more than the size that the archive declares, which may be a lie."""
    with archive.open(_deflated(name, archive.getinfo(member))) as stream:
        return stream.read(archive.getinfo(member).file_size + 1)


def _deflated(name: str, entry: zipfile.ZipInfo) -> zipfile.ZipInfo:
    # The other methods unpack all that they are given at once, whatever is asked for.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f'"{name}" is packed in an unusual way. Unzip it and choose the file.')
    return entry


def _check_workbook(name: str, archive: zipfile.ZipFile) -> None:
    """A sheet is read as one block from A1, so a lone far cell would fill the memory."""
    check_size(name, sum(entry.file_size for entry in archive.infolist()), LARGEST_WORKBOOK_BYTES)
    for entry in archive.infolist():
        rows, columns, tail = 0, 0, b""
        # Reading to the end also fails the checksum of an entry that is larger than it claims.
        with archive.open(_deflated(name, entry)) as stream:
            while piece := stream.read(PIECE):
                if "worksheets/" in entry.filename and (cells := _CELL.findall(tail + piece)):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *map(_column_number, letters))
                    check_shape(name, rows, columns, MOST_WORKBOOK_CELLS)
                tail = piece[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _only_table(name: str, members: list[str]) -> str:
    paths = {member: PurePosixPath(member.lower()) for member in members}
    tables = [
        member
        for member, path in paths.items()
        if path.suffix in TABLE_SUFFIXES and not path.name.startswith((".", "readme", "licen"))
    ]
    if len(tables) != 1:
        found = ", ".join(tables[:5]) or "none"
        raise InputError(
            f'"{name}" must hold exactly one table (found: {found}). Unzip it and choose the file.'
        )
    return tables[0]
