"""A simulated 15-column export with US-style dates, of any size."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.patrol import simulate_incidents
from engine.samples.city import OFFENCES

STATES = ("CA", "TX", "FL", "NY", "PA", "IL", "OH", "GA", "NC", "MI")


def write_export(path: Path, rows: int, weeks: int = 260) -> Path:
    rng = np.random.default_rng(0)
    drawn = simulate_incidents(OFFENCES["Burglary"][3], rows, weeks)
    clock = (
        pd.date_range("2000-01-01", periods=1440, freq="min")
        .strftime(" %I:%M:00 %p")
        .to_numpy(object)
    )
    days = (
        pd.date_range(drawn.first_day, periods=7 * weeks + 60).strftime("%m/%d/%Y").to_numpy(object)
    )

    def stamps(times: np.ndarray) -> np.ndarray:
        day, minute = np.divmod(
            (times - np.datetime64(drawn.first_day)) // np.timedelta64(1, "m"), 1440
        )
        return days[day] + clock[minute]

    beat = rng.integers(100, size=rows)
    columns = {
        "Case Number": np.char.add("SIM", np.arange(rows).astype(str)),
        "Occurred From": stamps(drawn.start),
        "Occurred To": stamps(drawn.end),
        "Offense": rng.choice(list(OFFENCES), rows),
        "Description": rng.choice(["FORCED ENTRY", "NO FORCE", "ATTEMPTED", "OVER $500"], rows),
        "Beat": beat + 100,
        "District": beat // 10 + 1,
        "Ward": beat // 2 + 1,
        "Block": np.char.add(rng.integers(100, size=rows).astype(str), "00 N MAIN ST"),
        "State": rng.choice(STATES, rows),
        "Location Type": rng.choice(["STREET", "RESIDENCE", "APARTMENT", "STORE"], rows),
        "Arrest": rng.random(rows) < 0.2,
        "Domestic": rng.random(rows) < 0.1,
        "Latitude": rng.normal(39, 0.06, rows).round(6),
        "Longitude": rng.normal(-98, 0.06, rows).round(6),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return path
