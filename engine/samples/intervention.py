"""A simulated city whose extra patrols, sent to the beats with the worst spike, cut a quarter."""

from datetime import date

import numpy as np
import pandas as pd

SEED = 1
START, TREATED, CUT = date(2025, 4, 7), "Programme=Extra patrols", 0.25
WEEKS_BEFORE, WEEKS_AFTER, SPIKE_WEEKS = 130, 26, 13
SIDE, BEAT_METRES, TREATED_BEATS = 8, 900, 4
CENTRE = (39.0, -98.0)
NOTE = (
    f"In this simulation, extra patrols prevent {CUT:.0%} of incidents from {START.day} "
    f"{START:%B %Y} in the {TREATED_BEATS} beats with the worst spike. Nothing is displaced."
)


def intervention_export(seed: int = SEED, cut: float = CUT) -> bytes:
    rng = np.random.default_rng(seed)
    beats, weeks = SIDE**2, np.arange(WEEKS_BEFORE + WEEKS_AFTER)
    swings = np.zeros((beats, len(weeks)))
    for week in weeks[1:]:
        swings[:, week] = 0.85 * swings[:, week - 1] + rng.normal(0, 0.09, beats)
    drift = rng.normal(0, 0.006, swings.shape).cumsum(axis=1)
    city = 0.15 * np.sin(2 * np.pi * (weeks - WEEKS_BEFORE) / 52.18) - 0.0008 * weeks
    counts = rng.poisson(rng.gamma(5, 0.8, (beats, 1)) * np.exp(city + swings + drift))

    past = counts[:, :WEEKS_BEFORE]
    spike = past[:, -SPIKE_WEEKS:].mean(axis=1) - past.mean(axis=1)
    treated = np.argsort(-spike)[:TREATED_BEATS]
    counts[treated, WEEKS_BEFORE:] = rng.binomial(counts[treated, WEEKS_BEFORE:], 1 - cut)

    beat, week = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(weeks))
    minutes = (week - WEEKS_BEFORE) * 10_080 + rng.integers(10_080, size=len(beat))
    row, column = np.divmod(beat, SIDE)
    north, east = (BEAT_METRES * (v + rng.random(len(beat)) - SIDE / 2) for v in (row, column))
    export = pd.DataFrame(
        {
            "Occurred": pd.Timestamp(START) + pd.to_timedelta(minutes, "min"),
            "Offence": rng.choice(["Theft", "Burglary", "Robbery"], len(beat), p=(0.6, 0.3, 0.1)),
            "Beat": (row + 1) * 100 + column + 1,
            "Programme": np.where(np.isin(beat, treated), TREATED.partition("=")[2], "Usual"),
            "Latitude": (CENTRE[0] + north / 111_000).round(5),
            "Longitude": (CENTRE[1] + east / 86_600).round(5),
        }
    ).sort_values("Occurred", kind="stable")
    export.insert(0, "Incident number", [f"SIM-{n:05}" for n in range(1, len(export) + 1)])
    return export.to_csv(index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n").encode()
