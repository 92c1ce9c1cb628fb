"""Drawing a map with pydeck. Without `basemap` it asks no server for anything."""

import json
from html import escape
from typing import Any

import numpy as np
import pydeck
import shapely
from pydeck.bindings.json_tools import default_serialize
from pydeck.types import String

from engine.geography import Plane
from incidentlab.charts.map import Dots, Labels, Map, Mark, Paths, Polygons, Shading, rgb
from incidentlab.charts.palette import DARK_MAP, LIGHT_MAP, NO_DATA, MapInk

STREETS = "https://basemaps.cartocdn.com/gl/positron-gl-style/style.json"
MOST_DOTS, MOST_STREET_POINTS = 25_000, 120_000
EQUATOR_METRES, WORLD_PIXELS = 40_075_017, 512
PIXELS = String("pixels")
BADGE_PIXELS = 10


class _Deck(pydeck.Deck):
    def to_json(self) -> str:
        """pydeck's own is indented, which makes it five times as long and as slow."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def deck(chart: Map, dark: bool = False, basemap: bool = False) -> pydeck.Deck:
    plane = chart.backdrop.plane or Plane(0, 0)
    ink = DARK_MAP if dark and not basemap else LIGHT_MAP
    across, up = chart.size
    metres = max(across / chart.width, up / chart.height)
    painter = _Painter(plane, ink, metres, basemap)
    painter.backdrop(chart)
    for mark in chart.marks:
        if not isinstance(mark, Labels):
            painter.mark(mark)
    painter.names(chart)
    for mark in chart.marks:
        if isinstance(mark, Labels):
            painter.mark(mark)
    ((longitude, latitude),) = painter.degrees(np.reshape(chart.view, (2, 2)).mean(axis=0)[None])
    zoom = np.log2(EQUATOR_METRES * np.cos(np.radians(latitude)) / WORLD_PIXELS / metres)
    tiles = {"map_provider": "carto", "map_style": STREETS} if basemap else {"map_provider": None}
    return _Deck(
        painter.layers,
        # The wheel scrolls the page. The map has buttons for zooming.
        [pydeck.View("MapView", controller={"scrollZoom": False, "dragRotate": False})],
        initial_view_state=pydeck.ViewState(longitude, latitude, float(zoom)),
        tooltip={"text": "{tip}"},
        **tiles,
    )


class _Painter:
    """Collects pydeck layers. `metres` is a pixel's size when the map opens."""

    def __init__(self, plane: Plane, ink: MapInk, metres: float, basemap: bool) -> None:
        self.layers: list[pydeck.Layer] = []
        self._plane, self._ink, self._metres, self._basemap = plane, ink, metres, basemap

    def degrees(self, points: np.ndarray) -> list[list[float]]:
        return np.column_stack(self._plane.to_degrees(*points.T)).round(5).tolist()

    def backdrop(self, chart: Map) -> None:
        ink, (dots, streets) = self._ink, chart.nearby()
        if not self._basemap:
            self._add(
                "ScatterplotLayer", self.degrees(dots[:MOST_DOTS]), get_position="-", get_radius=14,
                radius_min_pixels=0.8, radius_max_pixels=3, get_fill_color=rgb(ink.dots),
            )  # fmt: skip
            self._paths(streets, ink.streets, 2 if chart.box else 0.8)
        if boundaries := chart.backdrop.boundaries:
            self._paths(shapely.boundary(boundaries.shapes), ink.boundaries, 1)

    def names(self, chart: Map) -> None:
        ends, length = chart.scale_bar()
        self._paths(shapely.linestrings([ends]), self._ink.text, 3)
        above = ends.mean(axis=0) + np.array([0, 11 * self._metres])
        named = [*([] if self._basemap else chart.place_names()), (length, *above, 0)]
        places = self.degrees(np.array([(x, y) for _, x, y, _ in named]))
        rows = [
            {"text": text, "at": at, "angle": angle}
            for (text, _, _, angle), at in zip(named, places, strict=True)
        ]
        self._text(rows, self._ink.text, get_angle="angle")

    def mark(self, mark: Mark) -> None:
        match mark:
            case Polygons():
                self._polygons(mark)
            case Paths():
                self._paths(mark.shapes, mark.style.colour, mark.width)
            case Dots():
                tips = mark.tips or [mark.name] * len(mark.points)
                rows = [
                    {"at": at, "tip": tip}
                    for at, tip in zip(self.degrees(mark.points), tips, strict=True)
                ]
                self._discs(rows, mark.radius, mark.style.colour, self._ink.paper)
            case Labels():
                self._labels(mark)

    def _polygons(self, mark: Polygons) -> None:
        colour, count = rgb(mark.style.colour), len(mark.shapes)
        fills = mark.shading.fills().round().tolist() if mark.shading else [colour] * count
        simple = shapely.simplify(mark.shapes, min(5, self._metres / 8))
        parts, owners = shapely.get_parts(simple, return_index=True)
        opacity = round(255 * min(mark.opacity, 0.6 if self._basemap else 1))
        rows = [
            {
                "rings": self._lines(shapely.get_rings(part)),
                "fill": [*fills[owner], opacity],
                "tip": mark.tips[owner] if mark.tips else mark.name,
                "key": mark.keys[owner] if mark.keys else "",
            }
            for part, owner in zip(parts, owners, strict=True)
        ]
        self._add(
            "PolygonLayer", rows, get_polygon="rings", get_fill_color="fill", pickable=True,
            get_line_color=rgb(self._ink.boundaries) if mark.shading else colour,
            get_line_width=1 if mark.shading else 2, line_width_units=PIXELS,
        )  # fmt: skip

    def _labels(self, mark: Labels) -> None:
        beside = mark.points + self._metres * mark.offsets(self._metres, 1.9 * BADGE_PIXELS)
        self._paths(shapely.linestrings(np.stack([mark.points, beside], axis=1)), self._ink.text, 1)
        rows = [
            {
                "at": at,
                "text": text,
                "tip": mark.meanings[row] if mark.meanings else text,
                "key": mark.keys[row] if mark.keys else "",
            }
            for row, (at, text) in enumerate(zip(self.degrees(beside), mark.texts, strict=True))
        ]
        self._discs(rows, BADGE_PIXELS, self._ink.paper, self._ink.text)
        self._text(rows, self._ink.text, font_weight=700)

    def _lines(self, lines: Any) -> list[list[list[float]]]:
        points = self.degrees(shapely.get_coordinates(lines))
        ends = shapely.get_num_coordinates(lines).cumsum().tolist()
        return [points[first:last] for first, last in zip([0, *ends], ends, strict=False)]

    def _paths(self, shapes: Any, colour: str, width: float) -> None:
        lines = shapely.simplify(shapely.get_parts(shapes), self._metres / 6, False)
        lines = lines[np.argsort(-shapely.length(lines), kind="stable")]
        # A large city's shortest lanes would only slow the browser.
        lines = lines[shapely.get_num_coordinates(lines).cumsum() <= MOST_STREET_POINTS]
        self._add(
            "PathLayer", self._lines(lines), get_path="-", get_color=rgb(colour), get_width=width,
            width_units=PIXELS,
        )  # fmt: skip

    def _discs(self, rows: list[dict], radius: float, fill: str, edge: str) -> None:
        self._add(
            "ScatterplotLayer", rows, get_position="at", get_radius=radius, radius_units=PIXELS,
            get_fill_color=rgb(fill), get_line_color=rgb(edge), stroked=True, get_line_width=1,
            line_width_units=PIXELS, pickable=True,
        )  # fmt: skip

    def _text(self, rows: list[dict], colour: str, **look: Any) -> None:
        self._add(
            "TextLayer", rows, get_position="at", get_text="text", get_size=12,
            get_color=rgb(colour), font_family=String("sans-serif"), character_set=String("auto"),
            background=True, get_background_color=[*rgb(self._ink.paper), 150], **look,
        )  # fmt: skip

    def _add(self, kind: str, rows: list, **look: Any) -> None:
        if rows:
            self.layers.append(pydeck.Layer(kind, rows, id=f"layer-{len(self.layers)}", **look))


def legend(chart: Map, dark: bool = False) -> str:
    """HTML for what each mark means."""
    entries = "".join(
        f'<span><b style="color:{colour}" aria-hidden="true">{symbol}</b> {escape(name)}</span>'
        for name, symbol, colour in chart.legend(DARK_MAP if dark else LIGHT_MAP)
    )
    scales = "".join(
        colour_scale(mark.name, mark.shading)
        for mark in chart.marks
        if isinstance(mark, Polygons) and mark.shading
    )
    style = "display:flex;flex-wrap:wrap;gap:0 1.2em;font-size:0.85rem"
    return f'{scales}<div style="{style}">{entries}</div>'


def colour_scale(name: str, shading: Shading) -> str:
    steps = np.linspace(*shading.span, 5)
    ticks = "".join(f"<span>{shading.write(value)}</span>" for value in steps)
    missing = (
        f'<span style="color:{NO_DATA};margin-left:1.5em">■</span> No data'
        if np.isnan(shading.values).any()
        else ""
    )
    return (
        f'<div style="max-width:420px;font-size:0.85rem">{escape(name)}{missing}<div '
        f'style="height:12px;border:1px solid {NO_DATA};background:linear-gradient(to '
        f'right,{",".join(shading.colours)})"></div><div '
        f'style="display:flex;justify-content:space-between">{ticks}</div></div>'
    )
