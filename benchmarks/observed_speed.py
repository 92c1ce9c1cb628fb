"""What the account of what was observed adds to `check` on a million rows, in processor time."""

import contextlib
import io
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.big_city import write_export
from engine.inputs.kinds import incidents
from incidentlab.cli import cli


def main(rows: int = 1_000_000) -> None:
    observe, spent = incidents.observe, []

    def timed_observe(*arguments: Any) -> Any:
        started = time.process_time()
        observed = observe(*arguments)
        spent.append(time.process_time() - started)
        return observed

    with tempfile.TemporaryDirectory() as folder:
        path = write_export(Path(folder) / "city.csv", rows)
        with (
            mock.patch.object(incidents, "observe", timed_observe),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            started = time.process_time()
            cli(["check", str(path), "--json"], standalone_mode=False)
            whole = time.process_time() - started
    stage = sum(spent)
    print(f"The stage takes {stage:.2f} s, and adds {stage / (whole - stage):.1%} to the rest")
