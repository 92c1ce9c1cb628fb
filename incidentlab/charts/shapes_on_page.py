"""Drawing shaded shapes in degrees, such as states, with pydeck."""

import numpy as np
import pydeck

from incidentlab.charts.chart import Shapes
from incidentlab.charts.map import Shading
from incidentlab.charts.map_on_page import colour_scale

HEIGHT, NARROWEST = 400, 500


def deck(layer: Shapes) -> pydeck.Deck:
    fills = _shading(layer).fills().round().astype(int)
    rows = [
        {
            "key": key,
            "ring": np.round(ring, 5).tolist(),
            "tip": tip,
            "fill": [*fill.tolist(), 255],
            "line": [213, 94, 0] if key == layer.selected else [120, 120, 120],
            "width": 3 if key == layer.selected else 0.5,
        }
        for key, rings, tip, fill in zip(layer.keys, layer.outlines, layer.tips, fills, strict=True)
        for ring in rings
    ]
    rows.sort(key=lambda row: row["key"] == layer.selected)
    corners = np.concatenate([ring for rings in layer.outlines for ring in rings])
    low, high = corners.min(axis=0), corners.max(axis=0)
    middle = (low + high) / 2
    degrees = (high - low) / [1, np.cos(np.radians(middle[1]))]
    # At zoom 0 the world's 360 degrees take 512 pixels.
    zoom = np.log2(0.96 * 360 / 512 * np.min(np.array([NARROWEST, HEIGHT]) / degrees))
    polygons = pydeck.Layer(
        "PolygonLayer",
        rows,
        id="shapes",
        get_polygon="ring",
        get_fill_color="fill",
        get_line_color="line",
        get_line_width="width",
        line_width_units=pydeck.types.String("pixels"),
        pickable=True,
    )
    view = pydeck.View("MapView", controller={"scrollZoom": False} if layer.fixed else True)
    return pydeck.Deck(
        [polygons],
        [view],
        initial_view_state=pydeck.ViewState(*middle, zoom),
        tooltip={"text": "{tip}"},
        map_provider=None,
    )


def legend(layer: Shapes) -> str:
    return colour_scale(layer.name, _shading(layer))


def _shading(layer: Shapes) -> Shading:
    return Shading(layer.values, layer.span, layer.write, layer.colours)
