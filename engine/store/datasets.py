"""Uploaded files, kept byte for byte until the user deletes them."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from engine.errors import InputError
from engine.inputs.files.source import Source
from engine.store.files import locked, read_record, write_record, write_whole

FORMAT = 1


@dataclass(frozen=True)
class StoredDataset:
    """`id` is the SHA-256 of the file."""

    id: str
    name: str
    size: int
    added: datetime


class DatasetShelf:
    """Each dataset is ID.data, the file as uploaded, beside ID.json, which holds its name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def add(self, source: Source) -> str:
        """Keep a file and return its id. The same bytes are kept once, under the latest name."""
        with locked(self._folder):
            write_whole(self._path(source.sha256), source.content)
            record = {"name": source.name, "simulated": source.simulated, "notes": source.notes}
            write_record(self._path(source.sha256).with_suffix(".json"), FORMAT, record)
        return source.sha256

    def open(self, dataset_id: str) -> Source:
        try:
            content = self._path(dataset_id).read_bytes()
        except OSError as error:
            raise InputError("That dataset is no longer stored. Upload it again.") from error
        record = self._record(dataset_id)
        notes = tuple(record.get("notes", ()))
        source = Source(record["name"], content, bool(record.get("simulated")), notes)
        if source.sha256 != dataset_id:
            raise InputError(f'The stored copy of "{source.name}" is damaged. Upload it again.')
        return source

    def entries(self) -> list[StoredDataset]:
        """Newest first."""
        found = []
        for path in self._folder.glob("?" * 64 + ".data"):
            try:
                status, name = path.stat(), self._record(path.stem)["name"]
            except (OSError, InputError):
                continue
            added = datetime.fromtimestamp(status.st_mtime)
            found.append(StoredDataset(path.stem, name, status.st_size, added))
        return sorted(found, key=lambda entry: entry.added, reverse=True)

    def find(self, text: str) -> str:
        """The id of the newest dataset with this name, or of the one whose id starts so."""
        for entry in self.entries():
            if entry.name == text or (len(text) >= 8 and entry.id.startswith(text)):
                return entry.id
        raise InputError(f'No stored dataset has the name or id "{text}". See the Stored page.')

    def delete(self, dataset_id: str) -> None:
        with locked(self._folder):
            for path in self._folder.glob(f"{self._path(dataset_id).stem}.*"):
                path.unlink(missing_ok=True)

    def attach(self, dataset_id: str, role: str, record: dict | None) -> None:
        """Keep a record, such as its boundaries, with a dataset. None removes it."""
        with locked(self._folder):
            if record is None:
                self.attachment(dataset_id, role).unlink(missing_ok=True)
            else:
                write_record(self.attachment(dataset_id, role), FORMAT, record)

    def attachment(self, dataset_id: str, role: str) -> Path:
        return self._path(dataset_id).with_suffix(f".{role}.json")

    def _path(self, dataset_id: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{64}", dataset_id):
            raise InputError("That is not the id of a stored dataset. Choose one from the list.")
        return self._folder / f"{dataset_id}.data"

    def _record(self, dataset_id: str) -> dict:
        # A lost name must not lose the data.
        record = read_record(self._path(dataset_id).with_suffix(".json"), FORMAT) or {}
        return {"name": f"Recovered dataset {dataset_id[:8]}", **record}
