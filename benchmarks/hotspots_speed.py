"""`hotspots` against `patrol` on the same 100,000 incidents, and its memory on a million."""

import tempfile
from pathlib import Path

from benchmarks.big_city import write_export
from benchmarks.measure import REAL_DATA, peak_megabytes, print_ratio
from benchmarks.scale import seconds_for


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = [write_export(Path(folder, "simulated-100000.csv"), 100_000)]
        files += REAL_DATA.glob("places/*.csv.gz") if REAL_DATA.is_dir() else []
        for path in files:
            if path.name.startswith(("simulated", "chicago", "minneapolis")):
                patrol, spots = (
                    seconds_for(name, path, "--no-cache") for name in ("patrol", "hotspots")
                )
                print_ratio(f"patrol, {path.name}", patrol, "hotspots", spots)
        million = write_export(Path(folder, "million.csv"), 1_000_000)
        seconds = seconds_for("hotspots", million, "--no-cache")
        print(f"A million incidents: {seconds:.3g} s, {peak_megabytes(children=True)}")
