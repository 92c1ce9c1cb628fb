"""Whole commands with nothing stored, against an older checkout named by INCIDENTLAB_OLDER."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import REAL_DATA, print_ratio, timed

ATLANTA = str(REAL_DATA / "police" / "atlanta_2021_jan_aug.csv")
ON_ATLANTA = (
    "check",
    "patrol",
    "patrol --out",
    "plan",
    "forecast",
    "trend",
    "changepoints",
    "joinpoint",
    "brief --out",
)
ON_SAMPLES = {"states": "states", "nowcast": "indicators", "compare": "violence-project-annual"}


def seconds_in(checkout: Path, line: str, source: str) -> float:
    name, *flags = line.split()
    with tempfile.TemporaryDirectory() as folder:
        words = [name, source, "--no-cache", *flags, *[folder] * len(flags)]
        return timed(
            lambda: subprocess.run(
                [sys.executable, "-m", "incidentlab", *words],
                cwd=checkout,
                env=os.environ | {"PYTHONPATH": str(checkout)},
                check=True,
                capture_output=True,
            )
        )[1]


def main() -> None:
    if not (older := os.environ.get("INCIDENTLAB_OLDER")):
        print("Skipped: set INCIDENTLAB_OLDER to a checkout to compare with.")
        return
    checkouts = Path(__file__).resolve().parents[1], Path(older).resolve()
    sources = dict.fromkeys(ON_ATLANTA, ATLANTA) | {
        name: f"sample:{sample}" for name, sample in ON_SAMPLES.items()
    }
    for line, source in sources.items():
        runs = [
            [seconds_in(each, line, source) for each in checkouts]
            for _ in range(1 if line == "compare" else 3)
        ]
        now, before = map(statistics.median, zip(*runs, strict=True))
        print_ratio(f"{line}, older", before, "now", now)
