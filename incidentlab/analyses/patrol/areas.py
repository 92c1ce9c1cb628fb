"""Each area's week as small multiples."""

import numpy as np
import pandas as pd

from engine.patrol import AreaWeeks
from engine.patrol.hours import DAYS, HOURS
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Line
from incidentlab.charts.week import HOUR_NAMES
from incidentlab.words.numbers import gain_words

SHOWN = 12


def notable_areas(fit: AreaWeeks) -> list[str]:
    """Those that differ first, then the largest."""
    return [fit.names[i] for i in np.lexsort((-fit.incidents, ~fit.differs))[:SHOWN]]


def describe_areas(fit: AreaWeeks) -> str:
    verdict = gain_words(fit.over_pooled)
    return (
        f"{fit.differs.sum()} of {len(fit.names)} areas have a week that really differs from the "
        f"city's. On incidents kept back as a test, areas' own patterns predict {verdict} the "
        "city's."
    )


def areas_chart(fit: AreaWeeks, shown: list[str]) -> Chart:
    x = np.arange(HOURS) + 0.5
    rows = [fit.names.index(name) for name in shown]
    panels = {
        f"{fit.names[i]} ({fit.incidents[i]:,} incidents){': differs' if fit.differs[i] else ''}": [
            Line("Whole city", x, fit.city, palette.Style(palette.GREY.colour), 1, HOUR_NAMES),
            Line("The area", x, fit.patterns[i], palette.MODEL, 1.8, HOUR_NAMES),
        ]
        for i in rows
    }
    table = pd.DataFrame(
        {
            "Area": np.repeat(fit.names, HOURS),
            "Differs": np.repeat(fit.differs, HOURS),
            "Hour": HOUR_NAMES * len(fit.names),
            "Relative intensity": fit.patterns.ravel(),
        }
    )
    return Chart(
        "areas",
        "Each area's week",
        Axis("Day", {24 * i + 12: day for i, day in enumerate(DAYS)}, (0, HOURS)),
        Axis("× its average hour", span=(0, 1.05 * max(fit.patterns[rows].max(), fit.city.max()))),
        [],
        table,
        'An area with few incidents is drawn toward the city. "Differs" allows for the number of '
        "areas tested.",
        panels,
    )
