"""The chart that tells UTC stamps from local ones."""

import numpy as np
import pandas as pd

from engine.datasets import (
    Incidents,
)
from engine.patrol import aoristic_weights
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Line


def daily_profiles(versions: dict[str, Incidents]) -> Chart:
    """The same incidents by hour of the day, under different readings of their stamps."""
    hours = np.arange(24)
    shares = {
        name: aoristic_weights(incidents).reshape(7, 24).sum(axis=0) / len(incidents)
        for name, incidents in versions.items()
    }
    styled = zip(shares.items(), palette.SERIES, strict=False)
    return Chart(
        "daily-profiles",
        "Are these stamps UTC or local time?",
        Axis("Hour of the day", {hour: f"{hour:02}:00" for hour in range(0, 25, 3)}, (0, 24)),
        Axis("Share of incidents", percent=True, from_zero=True),
        [Line(name, hours + 0.5, share, style) for (name, share), style in styled],
        pd.DataFrame({"Hour": hours, **shares}),
        "Most crime is rarest around 04:00 to 06:00. The line with its low there is likely right.",
    )
