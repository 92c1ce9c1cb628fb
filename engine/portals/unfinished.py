"""The pages of a download that stopped short. They are never offered as a dataset."""

import contextlib
import io
import json
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd

from engine.portals.services.base import Page, Service
from engine.store.files import locked, write_whole

KEPT_SECONDS = 24 * 3600


def _a_little_before_now() -> str:
    """The portal's clock may be behind this computer's."""
    return (datetime.now(UTC) - timedelta(hours=1)).strftime("%Y-%m-%dT%H:%M:%S")


@dataclass
class Unfinished:
    """`latest` is where the last page started, and `following` where the next one does."""

    expected: int
    begun: str = field(default_factory=_a_little_before_now)
    latest: int | None = None
    following: int | None = None
    pages: list[pd.DataFrame] = field(default_factory=list)

    @property
    def received(self) -> int:
        return sum(map(len, self.pages))

    def add(self, page: Page) -> None:
        self.pages.append(page.rows)
        self.latest, self.following = self.following, page.following

    def save(self, path: Path) -> bool:
        """Whether there was anything to carry on from, and it could be written."""
        if self.following is None:
            return False
        pages = [page.to_csv(index=False) for page in self.pages]
        try:
            with locked(path.parent):
                write_whole(path, json.dumps(vars(self) | {"pages": pages}).encode())
        except OSError:
            return False
        return True

    @classmethod
    def resume(
        cls, path: Path, service: Service, conditions: list[str], expected: int
    ) -> "Unfinished | None":
        """What was saved, if the portal still has as many rows, and the same last page."""
        for old in path.parent.glob("*.json"):
            with contextlib.suppress(OSError):
                if time.time() - old.stat().st_mtime > KEPT_SECONDS:
                    old.unlink()
        try:
            record = json.loads(path.read_bytes())
            pages = [
                pd.read_csv(io.StringIO(page), dtype=str, keep_default_na=False)
                for page in record["pages"]
            ]
            work = cls(**record | {"pages": pages})
        except (OSError, ValueError, KeyError, TypeError):
            return None
        same = work.expected == expected and pages[-1].equals(
            service.page(conditions, work.latest).rows
        )
        path.unlink(missing_ok=True)
        return work if same else None
