"""A map over online street tiles, with pydeck. It asks CARTO's server for the area in view."""

import json
from typing import Any

import numpy as np
import pydeck
import shapely
from pydeck.bindings.json_tools import default_serialize
from pydeck.types import String

from engine.geography import Plane
from incidentlab.charts.map import Dots, Labels, Map, Mark, Paths, Polygons, rgb
from incidentlab.charts.palette import LIGHT_MAP as INK

STREETS = "https://basemaps.cartocdn.com/gl/positron-gl-style/style.json"
EQUATOR_METRES, WORLD_PIXELS = 40_075_017, 512
PIXELS = String("pixels")
BADGE_PIXELS = 10


class _Deck(pydeck.Deck):
    def to_json(self) -> str:
        """pydeck's own is indented, which makes it five times as long and as slow."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def deck(chart: Map, plane: Plane) -> pydeck.Deck:
    painter = _Painter(plane, chart.metres_a_pixel)
    painter.backdrop(chart)
    for mark in chart.marks:
        painter.mark(mark)
    ((longitude, latitude),) = painter.degrees(np.reshape(chart.view, (2, 2)).mean(axis=0)[None])
    world = EQUATOR_METRES * np.cos(np.radians(latitude)) / chart.metres_a_pixel
    return _Deck(
        painter.layers,
        [pydeck.View("MapView", controller={"dragRotate": False})],
        initial_view_state=pydeck.ViewState(longitude, latitude, np.log2(world / WORLD_PIXELS)),
        tooltip={"text": "{tip}"},
        map_provider="carto",
        map_style=STREETS,
    )


class _Painter:
    """Collects pydeck layers. `metres` is a pixel's size when the map opens."""

    def __init__(self, plane: Plane, metres: float) -> None:
        self.layers: list[pydeck.Layer] = []
        self._plane, self._metres = plane, metres

    def degrees(self, points: np.ndarray) -> list[list[float]]:
        return np.column_stack(self._plane.to_degrees(*points.T)).round(5).tolist()

    def backdrop(self, chart: Map) -> None:
        """The tiles stand in for streets, names and past locations."""
        if boundaries := chart.backdrop.boundaries:
            self._paths(shapely.boundary(boundaries.shapes), INK.boundaries, 1)
        ends, length = chart.scale_bar()
        self._paths(shapely.linestrings([ends]), INK.text, 3)
        above = ends.mean(axis=0) + np.array([0, 11 * self._metres])
        self._text([{"text": length, "at": self.degrees(above[None])[0]}])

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
                self._discs(rows, mark.radius, mark.style.colour, INK.paper)
            case Labels():
                self._labels(mark)

    def _polygons(self, mark: Polygons) -> None:
        colour, count = rgb(mark.style.colour), len(mark.shapes)
        fills = mark.shading.fills().round().tolist() if mark.shading else [colour] * count
        simple = shapely.simplify(mark.shapes, min(5, self._metres / 8))
        parts, owners = shapely.get_parts(simple, return_index=True)
        opacity = round(255 * min(mark.opacity, 0.6))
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
            get_line_color=rgb(INK.boundaries) if mark.shading else colour,
            get_line_width=1 if mark.shading else 2, line_width_units=PIXELS,
        )  # fmt: skip

    def _labels(self, mark: Labels) -> None:
        beside = mark.points + self._metres * mark.offsets(self._metres, 1.9 * BADGE_PIXELS)
        self._paths(shapely.linestrings(np.stack([mark.points, beside], axis=1)), INK.text, 1)
        rows = [
            {
                "at": at,
                "text": text,
                "tip": mark.meanings[row] if mark.meanings else text,
                "key": mark.keys[row] if mark.keys else "",
            }
            for row, (at, text) in enumerate(zip(self.degrees(beside), mark.texts, strict=True))
        ]
        self._discs(rows, BADGE_PIXELS, INK.paper, INK.text)
        self._text(rows)

    def _lines(self, lines: Any) -> list[list[list[float]]]:
        points = self.degrees(shapely.get_coordinates(lines))
        ends = shapely.get_num_coordinates(lines).cumsum().tolist()
        return [points[first:last] for first, last in zip([0, *ends], ends, strict=False)]

    def _paths(self, shapes: Any, colour: str, width: float) -> None:
        lines = shapely.simplify(shapely.get_parts(shapes), self._metres / 6)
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

    def _text(self, rows: list[dict]) -> None:
        self._add(
            "TextLayer", rows, get_position="at", get_text="text", get_size=12, font_weight=700,
            get_color=rgb(INK.text), font_family=String("sans-serif"), character_set=String("auto"),
        )  # fmt: skip

    def _add(self, kind: str, rows: list, **look: Any) -> None:
        if rows:
            self.layers.append(pydeck.Layer(kind, rows, id=f"layer-{len(self.layers)}", **look))
