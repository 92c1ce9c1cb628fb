"""Each area's week as small multiples, and the chosen hours as a map."""

import numpy as np
import pandas as pd

from engine.patrol import AreaWeeks
from engine.patrol.areas import Cells
from engine.patrol.hours import DAYS, HOURS
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Line, Shapes
from incidentlab.charts.week import HOUR_NAMES
from incidentlab.words.numbers import figure, gain_words

SHOWN = 12


def notable_areas(fit: AreaWeeks) -> list[str]:
    """Those that differ first, then the largest."""
    return [fit.names[i] for i in np.lexsort((-fit.incidents, ~fit.differs))[:SHOWN]]


def describe_areas(fit: AreaWeeks) -> str:
    gain = fit.over_pooled
    verdict = gain_words(gain)
    return (
        f"{fit.differs.sum()} of {len(fit.names)} areas have a week that really differs from the "
        f"city's. On held-out incidents, areas' own patterns predict {verdict} the city's "
        f"({gain.mean:+.4f} ± {gain.standard_error:.4f} nats per incident)."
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


def cells_map(cells: Cells, hours: int) -> Chart:
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * cells.size
    shapes = Shapes(
        "Incidents in the chosen hours, per cell",
        [str(i) for i in range(len(cells.weight))],
        [[corner + square] for corner in cells.corners],
        cells.weight,
        [f"{figure(weight)} incidents" for weight in cells.weight],
        (0, max(float(np.quantile(cells.weight, 0.99)), 0.01)),
        palette.HEAT,
        figure,
    )
    centres = cells.corners + cells.size / 2
    return Chart(
        "map",
        f"Where incidents fall in the {hours} chosen hours",
        Axis("Longitude"),
        Axis("Latitude"),
        [shapes],
        pd.DataFrame(
            {"Longitude": centres[:, 0], "Latitude": centres[:, 1], "Incidents": cells.weight}
        ),
        f"Cells are {cells.metres:,.0f} m wide, and the top 1% share the darkest colour. Each "
        f"incident counts by its chance of being in those hours. Not drawn: {cells.unplaced:,} "
        f"with blank or (0, 0) coordinates, and {cells.distant:,} "
        "far from the rest.",
    )
