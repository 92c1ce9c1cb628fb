"""Small named records: the chosen dataset, its filters, the columns for a known header."""

import hashlib
from pathlib import Path
from typing import Any

from engine.store.files import locked, read_record, write_record

FORMAT = 1


class SettingsShelf:
    """Each record is one JSON file, named by the hash of its name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, name: str) -> dict[str, Any]:
        """The record, or an empty one."""
        values = (read_record(self._path(name), FORMAT) or {}).get("values")
        return values if isinstance(values, dict) else {}

    def put(self, name: str, values: dict[str, Any]) -> None:
        with locked(self._folder):
            write_record(self._path(name), FORMAT, {"name": name, "values": values})

    def delete(self, name: str) -> None:
        with locked(self._folder):
            self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self._folder / f"{hashlib.sha256(name.encode()).hexdigest()[:32]}.json"
