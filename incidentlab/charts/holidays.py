"""Public holidays as marks on a chart of days."""

import numpy as np

from engine.datasets import Incidents
from engine.forecast.public_holidays import AUTOMATIC, NONE, holiday_names
from incidentlab.charts.chart import Marker

# West, south, east and north; the first that holds the incidents' middle is taken. Each mark names
# its calendar, so a wrong guess near a border shows, and it changes no number.
REGIONS = (
    ("CA", (-81.5, 43.3, -77.5, 49)),
    ("CA", (-77.5, 45, -70.5, 49)),
    ("CA", (-130, 49, -52, 70)),
    ("US", (-125, 25.6, -66, 49)),
    ("GB-ENG", (-5.3, 50, 2, 55.3)),
    ("DE", (6.5, 47.7, 14.5, 55)),
    ("AU", (112, -44, 154, -10)),
)


def holiday_marks(incidents: Incidents, calendar: str, days: np.ndarray) -> list[Marker]:
    """At noon on each holiday among `days`."""
    calendar = _by_place(incidents) if calendar == AUTOMATIC else calendar
    if calendar == NONE:
        return []
    first, last = (day.item() for day in days[[0, -1]].astype("datetime64[D]"))
    return [
        Marker(
            f"{name if len(name) < 18 else name.split()[0]} ({calendar.upper()})",
            np.datetime64(f"{day}T12:00"),
            faint=True,
        )
        for day, name in holiday_names(calendar, first.year, last.year).items()
        if first <= day <= last and "observed" not in name
    ]


def _by_place(incidents: Incidents) -> str:
    if "latitude" not in incidents.details:
        return NONE
    x, y = incidents.details[["longitude", "latitude"]].median()
    return next((code for code, (w, s, e, n) in REGIONS if w <= x <= e and s <= y <= n), NONE)
