"""The maps of the spots, a spot's week, and the backtest's curve."""

import numpy as np
import pandas as pd

from engine.hotspots import Hotspots, Spot
from engine.hotspots.backtest import OURS
from engine.hotspots.hours import BY_DAY, BY_HOUR
from engine.patrol.areas import Cells
from engine.patrol.hours import DAYS, HOURS, busiest_hours
from incidentlab.analyses.hotspots import tables, words
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Line, Marker, map_chart
from incidentlab.charts.map import Backdrop, Labels, Map, Polygons, Shading, close_up
from incidentlab.charts.week import HOUR_NAMES, week_heatmap
from incidentlab.words.dates import day_name
from incidentlab.words.numbers import figure

LABELLED, DOTTED_HOURS = 12, 10


def _outlines(found: Hotspots, name: str, rows: np.ndarray, opacity: float = 0.75) -> Polygons:
    spots = [found.spots[row] for row in rows]
    return Polygons(
        name,
        found.in_metres()[rows],
        tips=[f"{s.rank}. {words.full_name(s)}: about {words.about(s.expected)}" for s in spots],
        keys=[str(spot.rank) for spot in spots],
        opacity=opacity,
    )


def spots_map(found: Hotspots, backdrop: Backdrop, labelled: int = LABELLED) -> Chart:
    top = found.spots[:labelled]
    ranks = [str(spot.rank) for spot in top]
    labels = Labels(ranks, tables.middles(found)[:labelled], [spot.name for spot in top], ranks)
    every = _outlines(found, "Hot spots", np.arange(len(found.spots)))
    return map_chart(
        "hot-spots",
        f"Hot spots from {day_name(found.first_day)}",
        Map(backdrop, [every, labels]),
        tables.spots_table(found),
        f"The first {len(top)} are numbered. " * (len(top) < len(found.spots)) + backdrop.sources,
    )


def around(found: Hotspots, spot: Spot, backdrop: Backdrop) -> Map:
    """One spot close up, with any others in view."""
    import shapely

    shapes, row = found.in_metres(), spot.rank - 1
    box = close_up(shapes[row], 6 * found.settings.width)
    seen = np.flatnonzero(shapely.intersects(shapes, shapely.box(*box)))
    marks = [_outlines(found, f"Spot {spot.rank}", np.array([row]), 0.3)]
    if len(others := seen[seen != row]):
        marks.append(Polygons("Other spots", shapes[others], palette.BLUE, opacity=0.12))
    return Map(backdrop, marks, box, height=380, width=380)


def spot_map(found: Hotspots, spot: Spot, backdrop: Backdrop) -> Chart:
    table = tables.spots_table(found).iloc[[spot.rank - 1]]
    return map_chart("spot-map", "Where", around(found, spot, backdrop), table)


def spot_week(found: Hotspots, spot: Spot) -> Chart | None:
    weekly = spot.expected / found.settings.horizon * 7
    if found.timing == BY_DAY:
        daily = weekly / 7 * spot.week[::24]
        return Chart(
            "spot-week",
            "When",
            Axis("Day", dict(enumerate(DAYS))),
            Axis("Expected incidents a day", from_zero=True),
            [Bars("This spot", np.arange(7), daily, palette.MODEL)],
            pd.DataFrame({"Day": DAYS, "Expected": daily}),
        )
    if found.timing != BY_HOUR:
        return None
    dotted = np.isin(np.arange(HOURS), busiest_hours(spot.week, DOTTED_HOURS))
    table = pd.DataFrame({"Hour": HOUR_NAMES, "Times its average hour": spot.week})
    dots = f"Its {DOTTED_HOURS} busiest hours"
    return week_heatmap(
        "spot-week", "When", spot.week, dotted, dots, table, unit="× its average hour"
    )


def backtest_curve(found: Hotspots) -> Chart:
    test = found.backtest
    styles = (palette.MODEL, palette.GREY, palette.ORANGE, palette.GREEN, palette.PURPLE)
    lines = [
        Line(
            words.METHODS[name], test.curve_km2, test.curves[name], style, 3 if name == OURS else 2
        )
        for name, style in zip(words.METHODS, styles, strict=True)
    ]
    caught = {f"Share caught: {line.name}": line.y for line in lines}
    return Chart(
        "backtest",
        "Incidents caught against land covered, in earlier periods",
        Axis("Land covered (km²)"),
        Axis("Share of later incidents caught", percent=True, from_zero=True),
        [*lines, Marker("This list", test.km2)],
        pd.DataFrame({"Land covered (km²)": test.curve_km2} | caught),
        "Higher is better. Every method saw only the past, and covered the same area. A line goes "
        "flat where its method has no more places with any incident.",
    )


def cells_map(cells: Cells, hours: int, backdrop: Backdrop) -> Chart:
    """Where the incidents of the week's busiest hours fall."""
    import shapely

    assert backdrop.plane
    squares = shapely.box(*cells.corners.T, *(cells.corners + cells.size).T)
    top = max(float(np.quantile(cells.weight, 0.99)), 0.01)
    shaded = Polygons(
        "Incidents in those hours, per cell",
        backdrop.plane.shapes_in_metres(squares),
        tips=[f"{figure(weight)} incidents" for weight in cells.weight],
        shading=Shading(cells.weight, (0, top), figure),
    )
    longitude, latitude = (cells.corners + cells.size / 2).T
    return map_chart(
        "map",
        f"Where incidents fall in the week's {hours} busiest hours",
        Map(backdrop, [shaded], height=600, width=800),
        pd.DataFrame({"Longitude": longitude, "Latitude": latitude, "Incidents": cells.weight}),
        f"Cells are {cells.metres:,.0f} m wide, and the top 1% share the darkest colour. Each "
        f"incident counts by its chance of being in those hours. Not drawn: {cells.unplaced:,} "
        f"with no location, and {cells.distant:,} far from the rest.",
    )
