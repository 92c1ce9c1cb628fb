"""Near repeats as charts."""

import numpy as np
import pandas as pd

from engine.repeats import Repeats, RepeatSettings
from engine.repeats.analysis import NearRepeats
from engine.repeats.pattern import FEWEST_PAIRS, LEVEL
from engine.repeats.zones import ZoneBacktest
from incidentlab.analyses.repeats.tables import distance_bands, guarded_table, time_bands
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Heatmap, Line
from incidentlab.words.numbers import plural

SHOWN_DAYS = 28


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
            f"{ratio[i, j]:.{1 + (ratio[i, j] < 2)}f}×" if np.isfinite(ratio[i, j]) else "too few"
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
        top=float(np.nanmax(values, initial=2)),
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


def share_chart(found: Repeats) -> Chart:
    """How the incidents that follow one incident add up, with the interval of their number."""
    share, days = found.triggered, np.arange(SHOWN_DAYS + 1)
    reached = 1 - 0.5 ** (days / (share.days or 7))
    value, lower, upper = (100 * each * reached for each in (share.value, share.lower, share.upper))
    note = "Only direct followers count; they have followers of their own."
    if not share.days:
        note += " With no clear contagion its pace is unknown, so half are drawn within a week."
    return Chart(
        "contagion",
        "Further incidents that follow from every 100",
        Axis("Days afterwards", span=(0, SHOWN_DAYS)),
        Axis("Further incidents so far", from_zero=True),
        [
            Band("Likely range", days, lower, upper, palette.MODEL),
            Line("Best estimate", days, value, palette.MODEL),
        ],
        pd.DataFrame({"Days": days, "Incidents": value, "Lower 95%": lower, "Upper 95%": upper}),
        note,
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
