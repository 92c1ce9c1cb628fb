"""From a new clone to the first heatmap, beside an older checkout.

python -m benchmarks.set_up OLDER_CHECKOUT

Each side installs its libraries with pip's cache off, so this needs a package index.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Cost:
    """`cpu_seconds` counts child processes, which Windows does not report."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    lines_printed: int


def first_heatmap(checkout: Path, scratch: Path) -> Cost:
    """The disk is all that the run adds under `scratch`, which is also its home folder."""
    clone = scratch / "clone"
    subprocess.run(["git", "clone", "--quiet", str(checkout), str(clone)], check=True)
    environment = os.environ | {
        "PIP_NO_CACHE_DIR": "1",
        "INCIDENTLAB_HOME": str(scratch / "store"),
        "XDG_CACHE_HOME": str(scratch / "cache"),
        "XDG_DATA_HOME": str(scratch / "data"),
    }
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE"):
        environment.pop(name, None)
    size, before, started = _megabytes(scratch), os.times(), time.perf_counter()
    ended = subprocess.run(
        [sys.executable, "run.py", "patrol", "sample:city", "--out", "results"],
        cwd=clone,
        env=environment,
        capture_output=True,
        check=False,
    )
    seconds, after = time.perf_counter() - started, os.times()
    if ended.returncode or not list(clone.glob("results/*heatmap*.png")):
        sys.exit(f"{checkout} drew no heatmap:\n{ended.stderr.decode(errors='replace')}")
    cpu_seconds = sum(after[2:4]) - sum(before[2:4])
    return Cost(seconds, cpu_seconds, _megabytes(scratch) - size, ended.stderr.count(b"\n"))


def _megabytes(folder: Path) -> float:
    paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sum(path.lstat().st_size for path in paths) / 1e6


def main(older: Path) -> None:
    costs = []
    for checkout in (older, ROOT):
        with tempfile.TemporaryDirectory() as scratch:
            costs.append(vars(first_heatmap(checkout, Path(scratch))))
    for name, before in costs[0].items():
        now = costs[1][name]
        ratio = f"{now / before:.2f}" if before else "not measured"
        print(f"{name}: {now:,.0f}; older checkout: {before:,.0f}; ratio {ratio}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
