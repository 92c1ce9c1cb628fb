"""Opening archives. All that one file unpacks to, at any depth, shares one limit."""

import gzip
import io
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.inputs.files.formats import TABLE_SUFFIXES, format_of
from engine.inputs.files.workbook_size import PIECE, check_workbook, open_entry
from engine.limits import DEEPEST_ARCHIVE, MOST_FILES, TooLargeError, check_size

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SHAPEFILE_INDEXES = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml", ".idx")
NOTE_NAMES = ("readme", "read_me", "licen", "leeme", "leiame", "lisezmoi", "liesmich")
DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


@dataclass(frozen=True)
class Member:
    """A file that may hold a table. A shapefile's files are its `parts`, by suffix."""

    name: str
    format: str
    content: bytes = field(default=b"", repr=False)
    parts: dict[str, bytes] = field(default_factory=dict, repr=False)


@dataclass
class Unpacked:
    """`passed_over` gives, by name, the reason that each other file is no table."""

    name: str
    members: list[Member] = field(default_factory=list)
    passed_over: dict[str, str] = field(default_factory=dict)
    size: int = 0
    files: int = 0

    def spend(self, size: int) -> None:
        self.size += size
        check_size(self.name, self.size)


def unpack(name: str, content: bytes) -> Unpacked:
    """The files in `content` that may be tables, outside any gz or zip."""
    found = Unpacked(name)
    _open(name, content, found, depth=0)
    return found


def _open(name: str, content: bytes, found: Unpacked, depth: int) -> None:
    if not content.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
        found.members.append(Member(name, format_of(name, content), content))
        return
    if depth > DEEPEST_ARCHIVE:
        raise TooLargeError(
            f'"{found.name}" has archives within archives, past the limit of {DEEPEST_ARCHIVE}. '
            "Unpack it and choose the folder."
        )
    try:
        if content.startswith(b"\x1f\x8b"):
            _open(name, _gunzip(content, found), found, depth + 1)
        else:
            _open_zip(name, content, found, depth)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f'"{name}" is a damaged or password-protected archive. Export or copy it again.'
        ) from error


def _gunzip(content: bytes, found: Unpacked) -> bytes:
    """Measured before it is kept, since a small archive can hold gigabytes."""
    before = found.size
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while piece := stream.read(PIECE):
            found.spend(len(piece))
        stream.seek(0)
        return stream.read(found.size - before)


def _open_zip(name: str, content: bytes, found: Unpacked, depth: int) -> None:
    # Counted by their marks first, since even the list of a million names fills the memory.
    if found.files + content.count(b"PK\x01\x02") > MOST_FILES + len(content) // 10**8:
        raise TooLargeError(
            f'"{found.name}" holds more files than the limit of {MOST_FILES:,}. Join or drop some.'
        )
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
        found.spend(sum(entry.file_size for entry in entries))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            check_workbook(name, archive)
            found.members.append(Member(name, "workbook", content))
            return
        found.files += len(entries)
        folder = f"{name}/" if found.files > len(entries) else ""
        shapefiles: dict[str, dict[str, bytes]] = {}
        for entry in entries:
            path, inner = PurePosixPath(entry.filename), folder + entry.filename
            if entry.is_dir() or is_litter(path):
                continue
            if not may_be_data(path):
                found.passed_over[inner] = "not a table"
                continue
            with open_entry(name, archive, entry) as stream:
                # No more than the size that the archive declares, which may be a lie.
                held = stream.read(entry.file_size + 1)
            if path.suffix.lower() in SHAPEFILE_PARTS:
                shapefiles.setdefault(inner[:-4], {})[path.suffix.lower()] = held
                continue
            try:
                _open(inner, held, found, depth + 1)
            except TooLargeError:
                raise
            except InputError as error:
                found.passed_over[inner] = reason_of(error, inner)
    for stem, parts in shapefiles.items():
        main = next(suffix for suffix in (".shp", ".dbf", *parts) if suffix in parts)
        found.members.append(Member(stem + main, "shapefile", parts=parts))


def is_litter(path: PurePosixPath) -> bool:
    """What systems and programs leave beside the user's files."""
    return (
        any(part.startswith((".", "__MACOSX", "~$")) and part != ".." for part in path.parts)
        or path.name.lower() in ("thumbs.db", "desktop.ini")
        or path.name.lower().endswith(SHAPEFILE_INDEXES)
    )


def may_be_data(path: PurePosixPath) -> bool:
    suffix = path.suffix.lower()
    known = suffix in TABLE_SUFFIXES or suffix in SHAPEFILE_PARTS or not suffix[1:].isalpha()
    return known and not path.name.lower().startswith(NOTE_NAMES)


def reason_of(error: InputError, name: str) -> str:
    """A refusal's cause, without the file's name or the remedy."""
    return str(error).replace(f'"{name}"', "it").partition(". ")[0].rstrip(".")
