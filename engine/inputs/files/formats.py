"""Telling a file's format from its bytes, whatever its name says."""

import re

from engine.errors import InputError

EXPORT_AGAIN = "Export the table as CSV, xlsx or Parquet."
TABLE_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".tab", ".psv", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"),
    *(".json", ".jsonl", ".ndjson", ".geojson", ".geojsonl", ".gpkg", ".gz", ".zip"),
}
MARKS = {b"PAR1": "parquet", b"\xd0\xcf\x11\xe0": "workbook", b"SQLite format 3\0": "geopackage"}
SHAPEFILE_MARK = b"\0\0\x27\x0a"
NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a text document",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"<!DOCTYPE": "a web page",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "an XML document",
    b"<OGRVRT": "an XML document",
}
# A header such as "[Date],[Beat]" starts with a bracket too.
_JSON = re.compile(rb'\x1e?\s*(\{\s*["}]|\[\s*([\[{"\]]|$))')


def format_of(name: str, content: bytes) -> str:
    """The format of a file that is no archive."""
    for mark, file_format in MARKS.items():
        if content.startswith(mark):
            return file_format
    if content.startswith(SHAPEFILE_MARK):
        raise InputError(
            f'"{name}" is one part of a shapefile. Zip it with its .shx, .dbf and .prj files, or '
            "choose them all together."
        )
    head = content[:400].lstrip(b"\xef\xbb\xbf\xff\xfe\0").lstrip()
    for mark, what in NOT_TABLES.items():
        if content.startswith(mark) or head.startswith(mark):
            raise InputError(f'"{name}" is {what}, not a table. {EXPORT_AGAIN}')
    return "json" if _JSON.match(head.replace(b"\0", b"")) else "text"
