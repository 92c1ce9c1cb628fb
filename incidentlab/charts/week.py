"""What charts of the week's 168 hours share."""

import numpy as np
import pandas as pd

from engine.patrol.hours import DAY_NAMES, DAYS, HOURS
from incidentlab.charts.chart import Axis, Chart, Heatmap

HOUR_NAMES = [f"{day} {hour:02}:00–{hour + 1:02}:00" for day in DAY_NAMES for hour in range(24)]
HOUR_OF_DAY = Axis("Hour of the day", {h: f"{h:02}:00" for h in range(0, 25, 3)}, (0, 24))
HOUR_OF_WEEK = Axis(
    "Hour of the week", {24 * i: f"{day} 00:00" for i, day in enumerate(DAYS)}, (0, HOURS)
)


def week_heatmap(
    name: str,
    title: str,
    intensity: np.ndarray,
    marked: np.ndarray,
    marks: str,
    table: pd.DataFrame,
    top: float | None = None,
    unit: str = "Expected incidents per hour",
) -> Chart:
    """168 hours from Monday 00:00. `marks` says what the `marked` ones are."""
    values, places, marked = (np.reshape(a, (7, 24)) for a in (intensity, HOUR_NAMES, marked))
    layer = Heatmap(marks, values, DAYS, places, unit, marked, top or intensity.max())
    return Chart(name, title, HOUR_OF_DAY, Axis("Day"), [layer], table)
