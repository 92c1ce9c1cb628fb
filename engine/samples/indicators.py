"""A simulated official count that comes out once a year, and faster series that move with it."""

import numpy as np
import pandas as pd

SEED, FIRST, MONTHS = 2023, "2006-01", 238
# Loading, mean, unit, size of the season, first month, and months unpublished at the end.
SERIES = {
    "Official deaths": (0.45, 1100, 70, 0.08, 0, 22),
    "Provisional quarterly rate": (0.15, 12, 0.7, 0, 132, 10),
    "Archive deaths": (0.4, 1250, 90, 0.1, 96, 0),
    "Three cities": (0.3, 95, 9, 0.15, 48, 1),
    "News articles": (0.2, 40, 7, 0, 0, 0),
    "Web searches": (0.0, 50, 8, 0, 24, 0),
}


def indicators_export() -> bytes:
    from engine.nowcast.simulate import simulate_factor

    loading, mean, unit, season, first, late = np.array(list(SERIES.values())).T
    quarterly = np.array(["quarterly" in name for name in SERIES])
    month = np.arange(MONTHS)[:, None]
    values = (mean + unit * simulate_factor(loading, quarterly, MONTHS, SEED)) * (
        1 - season * np.cos(np.pi * month / 6)
    )
    values = np.where(
        (month < first) | (month >= MONTHS - late),
        np.nan,
        np.where(quarterly, values.round(1), values.round()),
    )
    months = pd.Index((np.datetime64(FIRST) + month[:, 0]).astype(str), name="month")
    return (
        pd.DataFrame(values, months, list(SERIES))
        .to_csv(float_format="%g", lineterminator="\n")
        .encode()
    )
