"""Running a native reader in a process of its own, which a bad file may crash or exhaust."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.limits import TooLargeError

LONGEST_SECONDS = 300


def run_apart(name: str, job: str, path: Path, *arguments: object) -> Any:
    """The answer of a job in `native_jobs.py`, which works on the copy of the file at `path`."""
    script = Path(__file__).with_name("native_jobs.py")
    command = [sys.executable, "-P", str(script), job, str(path), json.dumps(arguments)]
    try:
        ended = subprocess.run(command, capture_output=True, timeout=LONGEST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise TooLargeError(
            f'"{name}" took longer to open than the limit of {LONGEST_SECONDS} seconds. Export it '
            "as CSV."
        ) from None
    if b"MemoryError" in ended.stderr or b"memory allocation" in ended.stderr:
        raise TooLargeError(f'"{name}" needs more memory than the limit. Export it as CSV.')
    if absent := re.search(rb"ModuleNotFoundError: No module named '(\w+)", ended.stderr):
        raise ModuleNotFoundError(absent[0].decode(), name=absent[1].decode())
    if ended.returncode:
        raise InputError(
            f'"{name}" is damaged, protected by a password, or not what it seems. Export it again.'
        )
    return json.loads(ended.stdout)
