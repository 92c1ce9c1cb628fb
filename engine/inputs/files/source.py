"""A file's name and bytes, wherever they came from."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from engine.errors import InputError
from engine.limits import check_size


@dataclass(frozen=True)
class Source:
    """What the reader starts from. `notes` are caveats that go wherever the data go."""

    name: str
    content: bytes = field(repr=False)
    simulated: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def from_path(cls, path: str | Path) -> "Source":
        path = Path(path)
        try:
            check_size(path.name, path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(
                f'Cannot open "{path}": {error.strerror}. Give the path of a file that exists.'
            ) from error

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
