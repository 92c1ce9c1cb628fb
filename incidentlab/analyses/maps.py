"""What any analysis needs to put its results on a map."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from engine.datasets import Incidents
from engine.datasets.incidents import NO_AREA
from engine.geography import Features, name_boundaries
from incidentlab.analyses.report import Run
from incidentlab.charts.backdrop import backdrop_of
from incidentlab.charts.chart import Chart, map_chart
from incidentlab.charts.map import Backdrop, Labels, Map, Named, Polygons, Shading
from incidentlab.charts.palette import DIVERGING, HEAT
from incidentlab.words.numbers import figure

NUMBERED = 8


def backdrop(run: Run) -> Backdrop:
    """Past locations, boundaries and streets, on the plane that `locate` gives the run's data."""
    layers = map(run.surroundings.layer, ("boundaries", "streets"))
    return _backdrop(run.reading.data, *layers)


@lru_cache(maxsize=2)
def _backdrop(
    incidents: Incidents, polygons: Features | None, streets: Features | None
) -> Backdrop:
    boundaries = name_boundaries(polygons, incidents) if polygons else None
    layers = {"Boundaries": polygons, "Streets": streets}
    sources = " ".join(f"{role}: {layer.name}." for role, layer in layers.items() if layer)
    return replace(backdrop_of(incidents, boundaries, streets), sources=sources)


def street_names(run: Run) -> Named | None:
    """The street lines, if they have names."""
    streets = backdrop(run).streets if run.surroundings.layer("streets") else None
    return streets if streets and any(streets.names) else None


def area_map(
    run: Run,
    incidents: Incidents,
    values: Mapping[str, float],
    name: str,
    title: str,
    unit: str,
    write: Callable[[float], str] = figure,
    centre: float | None = None,
) -> Chart | None:
    """The boundaries shaded by a value for each area of `incidents`, or None if none are theirs.

    With a `centre`, colours diverge from it, and higher is warmer. A click gives the area's name.
    """
    if len(values) < 2 or not (polygons := run.surroundings.layer("boundaries")):
        return None
    boundaries = name_boundaries(polygons, incidents)
    matched = {area: row for area, row in boundaries.match(incidents).items() if area in values}
    if 2 * len(matched) < len(values) or not np.isfinite([values[area] for area in matched]).any():
        return None
    area_of = {row: area for area, row in matched.items()}
    keys = [area_of.get(row, "") for row in range(len(boundaries.names))]
    shown = np.array([values.get(key, np.nan) for key in keys], float)
    shown[~np.isfinite(shown)] = np.nan
    if centre is None:
        shading = Shading(shown, (0, float(np.nanmax(shown)) or 1), write, HEAT)
    else:
        reach = float(np.nanmax(np.abs(shown - centre))) or 1
        shading = Shading(shown, (centre - reach, centre + reach), write, DIVERGING[::-1])
    behind = backdrop_of(None, boundaries)
    assert behind.boundaries
    tips = [
        f"{key or label}: {'no data' if np.isnan(value) else write(value)}"
        for key, label, value in zip(keys, boundaries.names, shown, strict=True)
    ]
    shaded = Polygons(
        unit, behind.boundaries.shapes, tips=tips, keys=keys, shading=shading, opacity=1
    )
    top = np.argsort(-shown)[: min(NUMBERED, np.isfinite(shown).sum())]
    labels = Labels(
        [str(rank + 1) for rank in range(len(top))],
        np.array([shape.point_on_surface().coords[0] for shape in shaded.shapes[top]]),
        [tips[row] for row in top],
        [keys[row] for row in top],
    )
    # Where the areas' own names will not fit, the highest are numbered.
    crowded = len(Map(behind).place_names()) < len(keys) / 2
    missing = [area for area in values if area not in keys and area != NO_AREA]
    note = (
        f"Not drawn, for want of a boundary: {', '.join(missing[:6])}"
        f"{f' and {len(missing) - 6} more' * (len(missing) > 6)}."
    )
    table = pd.DataFrame({"Area": list(values), unit: list(values.values())})
    return map_chart(
        name,
        title,
        Map(behind, [shaded, labels] if crowded else [shaded], height=440),
        table,
        note * bool(missing),
    )
