"""Chains and zones on the map."""

import numpy as np
import pandas as pd

from engine.repeats import Repeats
from engine.repeats.analysis import NearRepeats
from incidentlab.analyses.maps import backdrop
from incidentlab.analyses.repeats.chains import incidents_table, position
from incidentlab.analyses.report import Run
from incidentlab.charts import palette
from incidentlab.charts.chart import Chart, map_chart
from incidentlab.charts.map import Dots, Labels, Map, Mark, Paths, Polygons
from incidentlab.words.dates import day_name

MOST_NUMBERED = 12


def chains_map(run: Run, found: Repeats) -> Chart:
    import shapely

    chains, start = found.chains, run.reading.data.start
    numbered = chains[:MOST_NUMBERED]
    tips = [
        f"Chain {number}: {day_name(start[row])}"
        for number, chain in enumerate(chains, 1)
        for row in chain.rows
    ]
    lines = np.array([shapely.LineString(chain.xy) for chain in chains])
    marks: list[Mark] = [
        Paths("", lines),
        Dots(
            "Incident in a live chain", np.concatenate([c.xy for c in chains]), tips=tips, radius=3
        ),
        Labels(
            [str(number + 1) for number in range(len(numbered))],
            np.array([chain.xy.mean(axis=0) for chain in numbered]),
        ),
    ]
    return map_chart(
        "chains-map",
        "Where the chains are",
        Map(backdrop(run), marks),
        incidents_table(found, run.reading),
        "Lines join a chain's incidents in order of time."
        + f" The first {MOST_NUMBERED} chains are numbered." * (len(chains) > MOST_NUMBERED),
    )


def zones_map(run: Run, found: Repeats, near: NearRepeats) -> Chart:
    import shapely

    zones = near.zones
    circles = shapely.buffer(shapely.points(zones.centres), zones.metres, quad_segs=6)
    marks: list[Mark] = [
        Polygons("Zone", shapely.get_parts(shapely.union_all(circles)), opacity=0.4),
        Dots("Recent incident", zones.centres, palette.BLUE, radius=2),
    ]
    centres = {name.capitalize(): each for name, each in position(found, zones.centres).items()}
    return map_chart(
        "zones-map",
        "Zones around recent incidents",
        Map(backdrop(run), marks),
        pd.DataFrame(centres | {"Radius (m)": zones.metres}),
    )
