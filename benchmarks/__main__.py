"""`python -m benchmarks` runs every benchmark; `python -m benchmarks NAME ...` runs some."""

import os
import subprocess
import sys
import tempfile

from benchmarks.measure import REAL_DATA

SIMULATED = (
    "patrol_weeks",
    "trend_studies",
    "comparison",
    "states",
    "forecast_simulation",
    "meeting",
    "faulty_records",
    "heaped_times",
    "observed_speed",
    "triggered_share",
    "knox_speed",
    "severity",
    "scale",
    "hotspots_speed",
    "formats",
    "fuzzing",
    "pages",
)
REAL = (
    "commands",
    "patrol_speed",
    "trend_speed",
    "trend_replay",
    "forecast_atlanta",
    "replay",
    "areas",
    "hotspots",
    "nowcast",
    "papers",
    "effect_placebos",
    "effect_speed",
    "near_repeats",
    "repeats_in_cities",
)


def run_alone(name: str) -> None:
    """With a process and a store of its own, so that none inherits another's memory or fits."""
    with tempfile.TemporaryDirectory() as home:
        subprocess.run(
            [sys.executable, "-c", f"from benchmarks.{name} import main; main()"],
            env=os.environ | {"INCIDENTLAB_HOME": home},
            check=True,
        )


if __name__ == "__main__":
    for name in sys.argv[1:] or (*SIMULATED, *REAL):
        print(f"\n== {name}", flush=True)
        if name not in (*SIMULATED, *REAL):
            sys.exit(f"The benchmarks are: {', '.join((*SIMULATED, *REAL))}.")
        if name in REAL and not REAL_DATA.is_dir():
            print("Skipped: it needs the real exports in ../shared/data.")
        else:
            run_alone(name)
