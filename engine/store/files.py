"""Writes that happen whole or not at all."""

import json
import os
from pathlib import Path
from typing import Any

from filelock import FileLock

from engine.replacing import replace_patiently

LOCK_SECONDS = 60


def locked(folder: Path) -> FileLock:
    """The lock that every change to a shelf holds. It creates the folder."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    return FileLock(folder / ".lock", timeout=LOCK_SECONDS)


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step. The caller holds the folder's lock."""
    partial = path.with_name(".partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        replace_patiently(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def write_record(path: Path, version: int, record: dict[str, Any]) -> None:
    write_whole(path, json.dumps({"format": version, **record}, indent=1).encode())


def read_record(path: Path, version: int) -> dict[str, Any] | None:
    """A JSON record, or None if it is absent, damaged or of another format."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return record if isinstance(record, dict) and record.pop("format", None) == version else None
