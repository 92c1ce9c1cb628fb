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
        for name in COMMANDS:
            options = ("--no-cache", *(("--out", folder) if name == "brief" else ()))
            few, many = (seconds_for(name, path, *options) for path in (small, large))
            print_ratio(f"{name}, 100,000 rows", few, "1,000,000", many)
            if name == "patrol":
                plain = timed(lambda: read_plainly(large))[1]
                print_ratio("pandas, read and parse", plain, "incidentlab patrol", many)
        print(f"The most memory that one of them took: {peak_megabytes(children=True)}")
    print_ratio(
        "python, doing nothing",
        timed(lambda: subprocess.run([sys.executable, "-c", ""], check=True))[1],
        "incidentlab --help",
        seconds_for("--help"),
    )
