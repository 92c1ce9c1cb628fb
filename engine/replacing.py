"""On Windows, a file cannot be replaced while a virus scanner or an indexer has it open."""

import time
from pathlib import Path

WAITS_SECONDS = (0.02, 0.05, 0.1, 0.25, 0.5, 1, 1, 2, 5)


def replace_patiently(source: Path, target: Path) -> None:
    for wait in WAITS_SECONDS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(wait)
    source.replace(target)
