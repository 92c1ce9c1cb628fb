"""Near repeats as charts."""

import numpy as np
import pandas as pd

from engine.repeats import Repeats, RepeatSettings
from engine.repeats.analysis import NearRepeats
from engine.repeats.pattern import FEWEST_PAIRS, LEVEL
from engine.repeats.zones import ZoneBacktest
from incidentlab.analyses.repeats.tables import distance_bands, guarded_table, time_bands
from incidentlab.analyses.repeats.words import times
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Heatmap, Line, Points
from incidentlab.words.numbers import plural

DARKEST = 4.0


def risk_heatmap(near: NearRepeats, settings: RepeatSettings) -> Chart:
    table = near.guarded
    rows, columns = distance_bands(settings)[:-1], ["Same night", *time_bands(settings)[:-1]]
    # A ratio of one pair to a tenth of one would be the darkest cell, and means nothing.
    enough = np.maximum(table.pairs, table.expected) >= FEWEST_PAIRS
    ratio = np.where(enough, table.ratio, np.nan)
    clear = enough & (table.p <= LEVEL)
    cells = [
        [plural(int(near.same_night[i]), "pair")]
        + [
            f"{times(ratio[i, j])}×" if np.isfinite(ratio[i, j]) else "too few"
            for j in range(ratio.shape[1])
        ]
        for i in range(len(rows))
    ]
    values = np.column_stack([np.full(len(rows), np.nan), ratio])
    layer = Heatmap(
        "More than chance would give",
        values,
        rows,
        np.array([[f"{row}, {column.lower()}" for column in columns] for row in rows]),
        "Times the usual risk",
        np.column_stack([np.zeros(len(rows), bool), clear]),
        top=min(float(np.nanmax(values, initial=2)), DARKEST),
        bottom=1.0,
        labels=np.array(cells),
    )
    return Chart(
        "near-repeats",
        "Risk after an incident, by distance and time",
        Axis("Time after the incident", {i + 0.5: name for i, name in enumerate(columns)}),
        Axis("Distance from it"),
        [layer],
        guarded_table(near, settings),
        "1× is the usual risk of the same places in the same few months. Pairs on the same night "
        "are often one event entered as several rows, so they are counted apart.",
    )


def aftermath_chart(found: Repeats) -> Chart:
    after = found.triggered.aftermath
    names, x = [f"{each.first} to {each.last}" for each in after], np.arange(len(after))
    ratio, margin = np.array([(each.ratio, each.margin) for each in after]).T
    lower, upper = np.maximum(1 - margin, 0), 1 + margin
    sides, edges = np.repeat(x, 2), np.repeat(x, 2) + np.tile([-0.5, 0.5], len(x))
    return Chart(
        "contagion",
        "Incidents in the days after an incident",
        Axis("Days afterwards", dict(enumerate(names)), (-0.5, len(x) - 0.5)),
        Axis("Times the usual rate"),
        [
            Band(
                "What chance alone would give", edges, lower[sides], upper[sides], palette.OBSERVED
            ),
            Line("The usual", edges[[0, -1]], np.ones(2), palette.BASELINE),
            Points("On record", x, ratio, palette.MODEL),
        ],
        pd.DataFrame({"Days": names, "Ratio": ratio, "By chance, from": lower, "To": upper}),
        "Contagion would put the first points above the band.",
    )


def backtest_chart(test: ZoneBacktest) -> Chart:
    weeks = np.arange(1, len(test.zones) + 1)
    table = {
        "Week": weeks,
        "Incidents": test.incidents,
        "In zones": test.zones,
        "In hot spots": test.hot_spots,
        "Area of each (km²)": test.square_km,
    }
    return Chart(
        "zone-backtest",
        "Incidents caught in past weeks",
        Axis("Week of the test"),
        Axis("Incidents caught so far", from_zero=True),
        [
            Line("Zones around recent incidents", weeks, test.zones.cumsum(), palette.MODEL),
            Line("Hot spots of the same area", weeks, test.hot_spots.cumsum(), palette.BASELINE),
        ],
        pd.DataFrame(table),
        "Each week's zones and hot spots use only the incidents on record when it began. The "
        "zones' reach was chosen on the whole record, which favours them a little.",
    )
