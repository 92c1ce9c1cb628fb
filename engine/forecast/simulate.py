"""The simulation of Tian 2024, section 4.5: a weekly pattern, plus a trend that starts late."""

from datetime import timedelta

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.patrol.hours import HOURS
from engine.patrol.simulate import FIRST_MONDAY


def simulate_trends(
    pattern: FloatArray,
    trends: tuple[float, ...] = (0.01, 0.03),
    days: int = 90,
    change: int = 1200,
    seed: int = 0,
) -> tuple[Incidents, FloatArray]:
    """An area for each trend, and the true intensity of the week after the data, (areas, 168).

    `pattern` is incidents per hour. Windows are exponential with a mean of 8 hours.
    """
    rng, hours = np.random.default_rng(seed), np.arange(days * 24 + HOURS)
    rate = pattern[hours % HOURS] + np.outer(trends, (hours - change).clip(0))
    area, hour = np.divmod(np.repeat(np.arange(rate.size), rng.poisson(rate).ravel()), len(hours))
    length = rng.exponential(8, len(hour))
    opens = hour + rng.random(len(hour)) - rng.random(len(hour)) * length
    seen = (opens >= 0) & (opens < days * 24)
    start, end = (
        np.datetime64(FIRST_MONDAY, "s") + (h[seen] * 3600).astype("timedelta64[s]")
        for h in (opens, opens + length)
    )
    details = pd.DataFrame(
        {"area": pd.Categorical.from_codes(area[seen], [f"{i + 1:02}" for i in range(len(trends))])}
    )
    return Incidents(
        start, end, FIRST_MONDAY, FIRST_MONDAY + timedelta(days - 1), details=details
    ), rate[:, -HOURS:]
