"""A file's name and bytes, wherever they came from."""

import hashlib
import io
import os
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath

from engine.errors import InputError
from engine.inputs.files.unpack import is_litter, may_be_data
from engine.limits import MOST_FILES, TooLargeError, check_size


@dataclass(frozen=True)
class Source:
    """What the reader starts from. `notes` are caveats that go wherever the data go."""

    name: str
    content: bytes = field(repr=False)
    simulated: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_path(cls, path: str | Path) -> "Source":
        """A file, or a folder with all that it holds."""
        path = Path(path)
        try:
            if path.is_dir():
                return cls(f"{path.resolve().name}.zip", _packed(_files_in(path)))
            check_size(path.name, path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(
                f'Cannot open "{path}": {error.strerror}. Give the path of a file that exists.'
            ) from error

    @classmethod
    def of_several(cls, sources: Sequence["Source"]) -> "Source":
        """Files that together are one dataset. Their order makes no difference."""
        if len(sources) == 1:
            return sources[0]
        ordered = sorted(sources, key=lambda source: (source.name, source.sha256))
        name = f"{ordered[0].name} and {len(ordered) - 1} more"
        check_size(name, sum(len(source.content) for source in ordered))
        files: dict[str, bytes] = {}
        for number, source in enumerate(ordered, 1):
            files[f"{number}/{source.name}" if source.name in files else source.name] = (
                source.content
            )
        return cls(name, _packed(files), any(source.simulated for source in ordered))

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def _files_in(folder: Path) -> dict[str, bytes]:
    """What cannot be a table keeps only its name. A link to a folder is not followed."""
    paths = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_litter(PurePosixPath(name))]
        paths += [Path(parent, name) for name in names if not is_litter(PurePosixPath(name))]
        if len(paths) > MOST_FILES:
            raise TooLargeError(
                f'"{folder}" holds more files than the limit of {MOST_FILES:,}. Choose a folder '
                "with only the exports in it."
            )
    inside = {path for path in paths if may_be_data(PurePosixPath(path.name)) and path.is_file()}
    check_size(str(folder), sum(path.stat().st_size for path in inside))
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path in inside else b""
        for path in sorted(paths)
    }


def _packed(files: dict[str, bytes]) -> bytes:
    """A zip with no dates in it, so that the same files always have the same hash."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name.encode(errors="replace").decode())
            entry.create_system = 0
            archive.writestr(entry, content)
    return packed.getvalue()
