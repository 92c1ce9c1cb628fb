"""Drawing a map with pydeck. Without `basemap` it asks no server for anything."""

from html import escape

import numpy as np
import pydeck

from incidentlab.charts.chart import Shapes
from incidentlab.charts.palette import NO_DATA

HEIGHT, NARROWEST = 400, 500
STREETS = "https://basemaps.cartocdn.com/gl/positron-gl-style/style.json"


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def deck(layer: Shapes, basemap: bool = False) -> pydeck.Deck:
    ramp = np.array([_rgb(colour) for colour in layer.colours])
    position = (layer.values - layer.span[0]) / (layer.span[1] - layer.span[0]) * (len(ramp) - 1)
    fills = np.column_stack([np.interp(position, range(len(ramp)), channel) for channel in ramp.T])
    fills = np.where(np.isnan(fills), _rgb(NO_DATA), fills).round().astype(int)
    rows = [
        {
            "key": key,
            "ring": np.round(ring, 5).tolist(),
            "tip": tip,
            "fill": [*fill.tolist(), 190 if basemap else 255],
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
    streets = {"map_provider": "carto", "map_style": STREETS} if basemap else {"map_provider": None}
    view = pydeck.View("MapView", controller={"scrollZoom": False} if layer.fixed else True)
    return pydeck.Deck(
        [polygons],
        [view],
        initial_view_state=pydeck.ViewState(*middle, zoom),
        tooltip={"text": "{tip}"},
        **streets,
    )


def legend(layer: Shapes) -> str:
    """HTML for the colour scale."""
    ticks = "".join(f"<span>{layer.write(value)}</span>" for value in np.linspace(*layer.span, 5))
    missing = (
        f'<span style="color:{NO_DATA};margin-left:1.5em">■</span> No data'
        if np.isnan(layer.values).any()
        else ""
    )
    return (
        f'<div style="max-width:420px;font-size:0.85rem">{escape(layer.name)}{missing}<div '
        f'style="height:12px;border:1px solid {NO_DATA};background:linear-gradient(to '
        f'right,{",".join(layer.colours)})"></div><div '
        f'style="display:flex;justify-content:space-between">{ticks}</div></div>'
    )
