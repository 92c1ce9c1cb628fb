"""Two simulated years of a town's burglaries, of which a quarter follow from an earlier one."""

import numpy as np
import pandas as pd

from engine.repeats.simulate import FIRST_DAY, seasonal_days, town, with_repeats

SEED, DAYS, BACKGROUND, SHARE = 11, 728, 1700, 0.25
SIDE, METRES_A_DEGREE = 6000, 111_000
CORNER = (39.0, -98.0)


def burglaries_export() -> bytes:
    rng = np.random.default_rng(SEED)

    def steps(count: int) -> np.ndarray:
        """One repeat in seven is at the very same home."""
        return rng.normal(0, 90, (count, 2)) * (rng.random((count, 1)) > 1 / 7)

    places, days = town(BACKGROUND, rng, SIDE), seasonal_days(BACKGROUND, DAYS, rng, season=0.2)
    xy, time = with_repeats(places, days, SHARE, DAYS, rng, steps=steps)
    # Now and then a neighbour's shed is broken into on the same night.
    again = rng.random(len(time)) < 0.04
    xy = np.r_[xy, xy[again] + rng.normal(0, 20, (again.sum(), 2))]
    time = np.r_[time, time[again]]
    xy, time = xy[np.argsort(time)], np.sort(time)
    window = np.clip(time + rng.exponential(0.2, (2, len(time))) * [[-1], [1]], 0, DAYS - 0.02)
    start, end = (
        (pd.Timestamp(FIRST_DAY) + pd.to_timedelta(edge, "D")).floor("15min") for edge in window
    )
    column, row = np.clip(xy // (SIDE / 3), 0, 2).astype(int).T
    across = METRES_A_DEGREE * np.cos(np.radians(CORNER[0]))
    export = pd.DataFrame(
        {
            "Incident number": [f"SIM-{number:05}" for number in range(1, len(time) + 1)],
            "Occurred from": start,
            "Occurred to": end,
            "Offence": "Burglary",
            "Beat": (row + 1) * 100 + column + 1,
            "Latitude": (CORNER[0] + xy[:, 1] / METRES_A_DEGREE).round(5),
            "Longitude": (CORNER[1] + xy[:, 0] / across).round(5),
        }
    )
    return export.to_csv(index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n").encode()
