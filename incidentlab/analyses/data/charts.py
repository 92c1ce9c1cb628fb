"""A reading as charts."""

import numpy as np
import pandas as pd

from engine.datasets import (
    CountCells,
    Incidents,
    Indicators,
    Polls,
    as_counts,
    count_incidents,
)
from engine.inputs import Reading
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart
from incidentlab.charts.periods import observed_chart

WINDOW_LIMITS = {
    "Exact": 0,
    "Up to 1 hour": 1,
    "1–4 hours": 4,
    "4–12 hours": 12,
    "12–24 hours": 24,
    "1–7 days": 168,
    "Over a week": np.inf,
}


def window_lengths(incidents: Incidents) -> Chart:
    bins = np.searchsorted(list(WINDOW_LIMITS.values()), incidents.window_hours)
    counts = np.bincount(bins, minlength=len(WINDOW_LIMITS))
    return Chart(
        "window-lengths",
        "How precisely the times are known",
        Axis(
            "Time from the earliest to the latest possible moment", dict(enumerate(WINDOW_LIMITS))
        ),
        Axis("Incidents"),
        [Bars("Incidents", np.arange(len(counts)), counts, palette.MODEL)],
        pd.DataFrame({"Window": list(WINDOW_LIMITS), "Incidents": counts}),
    )


def overview(reading: Reading, period: str | None = None) -> list[Chart]:
    data = reading.data
    if isinstance(data, Incidents):
        return [window_lengths(data), observed_chart(count_incidents(data, period))]
    if isinstance(data, Indicators | CountCells):
        return []
    return [observed_chart(data if isinstance(data, Polls) else as_counts(data, period))]
