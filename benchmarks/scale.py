"""Whole commands on a million incidents, against pandas reading the same file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.big_city import write_export
from benchmarks.measure import peak_megabytes, print_ratio, timed

COMMANDS = (
    "check",
    "patrol",
    "plan",
    "trend",
    "changepoints",
    "joinpoint",
    "compare",
    "states",
    "forecast",
    "brief",
)


def seconds_for(*words: object) -> float:
    command = [sys.executable, "-m", "incidentlab", *map(str, words)]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[1]


def read_plainly(path: Path) -> object:
    table = pd.read_csv(path)
    return [
        pd.to_datetime(table[name], format="%m/%d/%Y %I:%M:%S %p")
        for name in ("Occurred From", "Occurred To")
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            write_export(Path(folder, f"{rows}.csv"), rows) for rows in (100_000, 1_000_000)
        )
        print_ratio(
            "pandas, read and parse",
            timed(lambda: read_plainly(large))[1],
            "incidentlab patrol",
            seconds_for("patrol", large, "--no-cache"),
        )
        for name in COMMANDS:
            options = ("--no-cache", *(("--out", folder) if name == "brief" else ()))
            print_ratio(
                f"{name}, 100,000 rows",
                seconds_for(name, small, *options),
                "1,000,000",
                seconds_for(name, large, *options),
            )
        print(f"The most memory that one of them took: {peak_megabytes(children=True)}")
    print_ratio(
        "python, doing nothing",
        timed(lambda: subprocess.run([sys.executable, "-c", ""], check=True))[1],
        "incidentlab --help",
        seconds_for("--help"),
    )
