"""Opening archives, and telling a file's format from its bytes, whatever its name says."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Literal

from engine.errors import InputError
from engine.inputs.source import LARGEST_BYTES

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
TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".parquet", ".gz"}


def unpack(name: str, content: bytes) -> tuple[Format, bytes]:
    """The format of the table in `content`, and its bytes outside any gz or zip."""
    try:
        for _ in range(3):
            if content.startswith(b"\x1f\x8b"):
                content = _gunzip(name, content)
            elif content.startswith(b"PK\x03\x04") or content.startswith(b"PK\x05\x06"):
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    _check_size(name, sum(entry.file_size for entry in archive.infolist()))
                    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                        return "workbook", content
                    content = archive.read(_only_table(name, archive.namelist()))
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
    pieces, size = [], 0
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while piece := stream.read(1 << 24):
            pieces.append(piece)
            size += len(piece)
            _check_size(name, size)
    return b"".join(pieces)


def _check_size(name: str, size: int) -> None:
    if size > LARGEST_BYTES:
        raise InputError(f'"{name}" unpacks to over 1 GB. Export fewer years or columns.')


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
