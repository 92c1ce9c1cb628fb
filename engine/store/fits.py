"""Fitted results, found again by the hash of all that went into them."""

import contextlib
import io
import json
import os
import typing
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from engine.arrays import Progress, silent
from engine.datasets.fingerprint import fingerprint
from engine.inputs.files.source import Source
from engine.store.codec import decode, encode
from engine.store.files import locked, write_whole

FORMAT = 1
CAP_BYTES = 1 << 30

Result = TypeVar("Result")


@dataclass(frozen=True)
class Fitted(Generic[Result]):
    """A result, whether it was loaded, and what went wrong with the store, if anything."""

    result: Result
    from_store: bool
    notice: str | None = None


@dataclass(frozen=True)
class StoredFit:
    """`source_id` is the SHA-256 of the file that the data came from."""

    key: str
    analysis: str
    source_name: str
    source_id: str
    size: int
    last_used: datetime


class FitShelf:
    """Each fit is KEY.npz: its arrays, and a JSON manifest. The zip's checksums show damage."""

    def __init__(self, folder: Path, cap_bytes: int = CAP_BYTES) -> None:
        self._folder, self._cap_bytes = folder, cap_bytes

    @staticmethod
    def key(fit: Callable[..., Any], data: Any, settings: Any, seed: int) -> str:
        """A SHA-256 of the data's whole content, the settings, the seed and the model's version."""
        return fingerprint(fit.__name__, _result_type(fit).VERSION, data, settings, seed)

    def fitted(
        self,
        fit: Callable[..., Result],
        data: Any,
        settings: Any,
        seed: int = 0,
        progress: Progress = silent,
        source: Source | None = None,
    ) -> Fitted[Result]:
        """Load `fit(data, settings, seed, progress)`, or run it and keep the result."""
        key = self.key(fit, data, settings, seed)
        if (result := self.load(key, _result_type(fit))) is not None:
            return Fitted(result, from_store=True)
        damaged = self.holds(key)
        result = fit(data, settings, seed, progress)
        notice = "The stored result was damaged, so it was fitted again." if damaged else None
        return Fitted(result, from_store=False, notice=self.keep(key, result, source) or notice)

    def holds(self, key: str) -> bool:
        return os.path.exists(self._folder / f"{key}.npz")  # noqa: PTH110

    def load(self, key: str, result_type: type[Result]) -> Result | None:
        """The result under `key`, unless it is absent or damaged."""
        path = self._folder / f"{key}.npz"
        try:
            with np.load(io.BytesIO(path.read_bytes())) as arrays:
                manifest = _manifest(arrays)
                if (manifest["format"], manifest["key"]) != (FORMAT, key):
                    raise ValueError("not this fit")
                result = decode(manifest["result"], arrays, result_type)
        except Exception:  # Damaged bytes can make a zip reader raise nearly anything.
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return result

    def keep(self, key: str, result: Any, source: Source | None = None) -> str | None:
        """Store a result, or say why that failed."""
        try:
            self._save(self._folder / f"{key}.npz", result, source)
        except OSError as error:
            return f"The result could not be stored ({error.strerror or error})."
        return None

    def entries(self) -> list[StoredFit]:
        """Most recently used first."""
        found = []
        for path, size, used in reversed(self._files()):
            try:
                with path.open("rb") as stream, np.load(stream) as arrays:
                    about = [_manifest(arrays)[k] for k in ("analysis", "source_name", "source_id")]
            except Exception:
                about = ["Damaged", "", ""]
            found.append(StoredFit(path.stem, *about, size, datetime.fromtimestamp(used)))  # type: ignore[call-arg]
        return found

    def delete(self, source_id: str | None = None) -> None:
        """Delete the fits made from one file, or all fits."""
        with locked(self._folder):
            for entry in self.entries():
                if source_id in (None, entry.source_id):
                    (self._folder / f"{entry.key}.npz").unlink(missing_ok=True)

    def _save(self, path: Path, result: Any, source: Source | None) -> None:
        arrays: dict[str, Any] = {}
        manifest = {
            "format": FORMAT,
            "key": path.stem,
            "analysis": result.TITLE,
            "source_name": source.name if source else "",
            "source_id": source.sha256 if source else "",
            "result": encode(result, arrays),
        }
        arrays["manifest"] = np.frombuffer(json.dumps(manifest).encode(), np.uint8)
        content = io.BytesIO()
        np.savez(content, allow_pickle=False, **arrays)
        with locked(self._folder):
            write_whole(path, content.getvalue())
            files = self._files()
            excess = sum(size for _, size, _ in files) - self._cap_bytes
            for old, size, _ in files:
                if excess > 0 and old != path:
                    old.unlink(missing_ok=True)
                    excess -= size

    def _files(self) -> list[tuple[Path, int, float]]:
        """Path, size and time of last use, least recently used first."""
        files = []
        for path in self._folder.glob("*.npz"):
            with contextlib.suppress(OSError):
                status = path.stat()
                files.append((path, status.st_size, status.st_mtime))
        return sorted(files, key=lambda file: file[2])


def _result_type(fit: Callable[..., Any]) -> Any:
    return typing.get_type_hints(fit)["return"]


def _manifest(arrays: Any) -> dict[str, Any]:
    return json.loads(arrays["manifest"].tobytes())
