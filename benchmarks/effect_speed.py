"""`effect` on Seattle's 9,642 blocks, placebos included, against `check` on the same file."""

import subprocess
import sys

from benchmarks.measure import REAL_DATA, peak_megabytes, print_ratio, timed

SEATTLE = (str(REAL_DATA / "evaluations" / "seattle_dmi.csv.gz"), "--column", "count=any_crime")
DESIGN = ("--by", "block", "--treated", "treated=1", "--start", "2013-01-01")


def fastest(*words: str) -> float:
    command = [sys.executable, "-m", "incidentlab", *words, "--json", "--no-cache"]
    runs = [timed(lambda: subprocess.run(command, capture_output=True, check=True)) for _ in "123"]
    return min(seconds for _, seconds in runs)


def main() -> None:
    seconds = fastest("effect", *SEATTLE, *DESIGN)
    print(f"Peak memory: {peak_megabytes(children=True)}")
    print_ratio("check", fastest("check", *SEATTLE), "effect", seconds)
