"""A simulated year of a small city's property crime and robbery, as its records would export it."""

import numpy as np
import pandas as pd

from engine.patrol.simulate import FIRST_MONDAY, daily_shape, simulate_incidents, weekly_shape
from engine.samples.city_map import BEATS_IN_A_ZONE, ZONES, place

SEED = 2024
WEEKS = 52


# Incidents a year, the share with a window, its mean hours, and the weekly pattern.
OFFENCES = {
    "Burglary": (2200, 0.9, 9, weekly_shape(daily_shape((12, 2.5, 5)), daily_shape((22, 3, 3)))),
    "Theft from vehicle": (
        3600,
        0.85,
        7,
        weekly_shape(daily_shape((19, 2, 4), (2, 2, 2)), daily_shape((1, 2.5, 6), (20, 2, 3))),
    ),
    "Auto theft": (1400, 0.85, 8, weekly_shape(daily_shape((23, 2.5, 4)), daily_shape((1, 3, 5)))),
    "Robbery": (800, 0.1, 0.5, weekly_shape(daily_shape((21, 2.5, 4)), daily_shape((0, 2.5, 7)))),
}


def city_export() -> bytes:
    rng = np.random.default_rng(SEED)
    beats = ZONES * BEATS_IN_A_ZONE
    size = rng.gamma(6, size=beats)
    parts = []
    for offence, (count, censored, hours, pattern) in OFFENCES.items():
        drawn = simulate_incidents(pattern, count, WEEKS, censored, hours, int(rng.integers(10**6)))
        share = size * rng.gamma(12, size=beats)
        beat = rng.choice(beats, count, p=share / share.sum())
        parts.append(
            pd.DataFrame({"start": drawn.start, "end": drawn.end, "offence": offence, "beat": beat})
        )
    city = pd.concat(parts).sort_values("start", kind="stable", ignore_index=True)

    # Victims round a window outwards, and report some hours after they find out.
    exact = city["start"] == city["end"]
    start = city["start"].dt.floor("min").where(exact, city["start"].dt.floor("15min"))
    reported = city["end"].dt.ceil("15min") + pd.to_timedelta(rng.lognormal(1, 1.4, len(city)), "h")
    row, column = np.divmod(city["beat"], BEATS_IN_A_ZONE)
    export = pd.DataFrame(
        {
            "Incident number": [f"SIM-{number:05}" for number in city.index + 1],
            "Occurred from": start,
            "Occurred to": city["end"].dt.ceil("15min").mask(exact),
            "Reported": reported,
            "Offence": city["offence"],
            "Zone": row + 1,
            "Beat": (row + 1) * 100 + column + 1,
        }
    ).join(place(city, rng))
    known = reported < pd.Timestamp(FIRST_MONDAY) + pd.Timedelta(weeks=WEEKS)
    text = export[known].to_csv(index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    return text.encode()
