"""What a map shows, with nothing about how it is drawn.

Everything is in metres on the incidents' plane (`engine.geography.locate`), and shapes are arrays
of shapely geometries. A `Map` is its chart's only layer: see `map_chart`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import FloatArray
from engine.geography import Plane
from incidentlab.charts.palette import HEAT, NO_DATA, ORANGE, MapInk, Style

Box = tuple[float, float, float, float]
"""West, south, east and north."""


@dataclass(frozen=True, eq=False)
class Named:
    """Boundaries or streets. `names` may be blank."""

    shapes: Any
    names: Sequence[str]


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What makes a map recognisable with no tile server. `dots` (n, 2) are past locations.

    `sources` names the files of boundaries and streets.
    """

    plane: Plane | None
    box: Box
    dots: FloatArray
    boundaries: Named | None = None
    streets: Named | None = None
    sources: str = ""


@dataclass(frozen=True, eq=False)
class Shading:
    """A colour for each of `values`, over `span`. NaN is no data."""

    values: FloatArray
    span: tuple[float, float]
    write: Callable[[float], str]
    colours: Sequence[str] = HEAT

    def fills(self) -> FloatArray:
        """Red, green and blue from 0 to 255, shape (values, 3)."""
        ramp = np.array([rgb(colour) for colour in self.colours])
        steps = np.linspace(*self.span, len(ramp))
        fills = np.column_stack([np.interp(self.values, steps, channel) for channel in ramp.T])
        return np.where(np.isnan(self.values)[:, None], rgb(NO_DATA), fills)


@dataclass(frozen=True, eq=False)
class Polygons:
    """`name` goes in the legend. A click on one gives its entry in `keys`."""

    name: str
    shapes: Any
    style: Style = ORANGE
    tips: Sequence[str] = ()
    keys: Sequence[str] = ()
    shading: Shading | None = None
    opacity: float = 0.75


@dataclass(frozen=True, eq=False)
class Paths:
    name: str
    shapes: Any
    style: Style = ORANGE
    width: float = 2


@dataclass(frozen=True, eq=False)
class Dots:
    """`points` has shape (n, 2), and `radius` is in pixels."""

    name: str
    points: FloatArray
    style: Style = ORANGE
    tips: Sequence[str] = ()
    radius: float = 4


@dataclass(frozen=True, eq=False)
class Labels:
    """Short texts, such as ranks, in badges beside `points`. A file lists their `meanings`."""

    texts: Sequence[str]
    points: FloatArray
    meanings: Sequence[str] = ()
    keys: Sequence[str] = ()

    def offsets(self, metres_a_pixel: float, reach: float) -> FloatArray:
        """Where each badge goes, in pixels east and north, clear of the points and the others."""
        points = self.points / metres_a_pixel
        turns = np.pi / 4 * np.array([1, 3, 7, 5, 0, 4, 2, 6])
        around = np.column_stack([np.cos(turns), np.sin(turns)])
        choices = np.concatenate([around * reach * ring for ring in (1, 1.9, 2.8)])
        taken = points
        for point in points:
            gaps = np.linalg.norm((point + choices)[:, None] - taken, axis=2)
            gaps[:, : len(points)] *= 1.5
            room = np.minimum(gaps.min(axis=1), 1.15 * reach)
            taken = np.vstack([taken, point + choices[room.argmax()]])
        return taken[len(points) :] - points


Mark = Polygons | Paths | Dots | Labels
SYMBOLS: dict[type, str] = {Polygons: "■", Paths: "━", Dots: "●"}


@dataclass(frozen=True, eq=False)
class Map:
    """`marks` are drawn over the backdrop in order. `box` narrows the view, for a close-up.

    On a page it is `height` pixels high, and its labels are spaced for about `width`. A `small`
    one has no place names, and in a file no legend.
    """

    backdrop: Backdrop
    marks: Sequence[Mark] = ()
    box: Box | None = None
    height: int = 380
    width: int = 470
    small: bool = False

    @property
    def view(self) -> Box:
        return self.box or self.backdrop.box

    @property
    def size(self) -> tuple[float, float]:
        west, south, east, north = self.view
        return east - west, north - south

    @property
    def metres_a_pixel(self) -> float:
        """About what a pixel covers when a page opens it."""
        return max(self.size[0] / self.width, self.size[1] / self.height)

    @property
    def shadings(self) -> dict[str, Shading]:
        """By the name of their polygons."""
        return {m.name: m.shading for m in self.marks if isinstance(m, Polygons) and m.shading}

    def scale_bar(self) -> tuple[FloatArray, str]:
        """The ends of a bar of a round length in the south-west corner, and its label."""
        across, up = self.size
        longest = max(across, up / 2) / 4
        power = 10 ** np.floor(np.log10(longest))
        metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
        start = np.array(self.view[:2]) + np.array([0.03, 0.012]) * self.size
        ends = np.array([start, start + np.array([metres, 0])])
        return ends, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"

    def legend(self, ink: MapInk) -> list[tuple[str, str, str]]:
        """Each entry's name, symbol and colour. Shaded polygons have a colour scale instead."""
        entries = [
            (mark.name, SYMBOLS[type(mark)], mark.style.colour)
            for mark in self.marks
            if not isinstance(mark, Labels) and mark.name and not getattr(mark, "shading", None)
        ]
        dots, streets = self.nearby()
        behind = (
            ("Past incidents", SYMBOLS[Dots], ink.dots, len(dots)),
            ("Streets", SYMBOLS[Paths], ink.streets, any(not line.is_empty for line in streets)),
            ("Boundaries", SYMBOLS[Paths], ink.boundaries, self.backdrop.boundaries),
        )
        return entries + [(name, symbol, colour) for name, symbol, colour, shown in behind if shown]

    def nearby(self) -> tuple[FloatArray, Any]:
        """The past locations and the streets to draw: in a close-up, only those around it."""
        import shapely

        dots, streets = self.backdrop.dots, self.backdrop.streets
        lines = streets.shapes if streets else np.zeros(0, object)
        if self.box:
            box = widened(self.box, 1.5)
            dots = dots[((dots >= box[:2]) & (dots <= box[2:])).all(axis=1)]
            lines = shapely.clip_by_rect(lines, *box)
        return dots, lines

    def place_names(self) -> list[tuple[str, float, float, float]]:
        """Each name with its x, y and angle: streets in a close-up, and otherwise boundaries."""
        import shapely

        streets, boundaries = self.backdrop.streets, self.backdrop.boundaries
        if self.box and streets and any(streets.names):
            return _street_names(streets, self.box)
        if not boundaries or self.small:
            return []
        shown = shapely.intersection(boundaries.shapes, shapely.box(*self.view))
        # A name needs room: about a hundredth of the view for each letter.
        letters = np.array([len(name) for name in boundaries.names])
        roomy = np.sqrt(shapely.area(shown)) > max(self.size) * (letters + 2) / 110
        middles = shapely.get_coordinates(shapely.point_on_surface(shown[roomy]))
        names = np.array(boundaries.names, object)[roomy]
        return [(name, x, y, 0.0) for name, (x, y) in zip(names, middles.tolist(), strict=True)]


def _street_names(
    streets: Named, box: Box, most: int = 14
) -> list[tuple[str, float, float, float]]:
    """Each is written near an edge of the view, which leaves the middle to the marks."""
    import shapely

    inside = shapely.clip_by_rect(streets.shapes, *widened(box, -0.09))
    rows = np.flatnonzero(shapely.length(inside) > 0)
    names = np.array(streets.names, object)[rows]
    middle, across = np.reshape(box, (2, 2)).mean(axis=0), box[2] - box[0]
    longest = []
    for name in sorted(set(names) - {""}):
        parts = shapely.get_parts(
            shapely.line_merge(shapely.union_all(inside[rows[names == name]]))
        )
        if len(parts):
            longest.append((name, max(parts, key=lambda line: line.length)))
    placed: list[tuple[str, float, float, float]] = []
    for name, line in sorted(longest, key=lambda pair: pair[1].distance(shapely.Point(middle))):
        for along in (0.06, 0.94, 0.25, 0.75):
            at = shapely.line_interpolate_point(line, [along - 0.05, along + 0.05], normalized=True)
            first, last = shapely.get_coordinates(at)
            x, y = (first + last) / 2
            if all(np.hypot(x - other[1], y - other[2]) > across / 8 for other in placed):
                angle = (np.degrees(np.arctan2(*(last - first)[::-1])) + 80) % 180 - 80
                placed.append((name, float(x), float(y), float(angle)))
                break
    return placed[:most]


def widened(box: Box, share: float) -> Box:
    """A box with `share` of its longer side added on every side."""
    west, south, east, north = box
    margin = share * max(east - west, north - south)
    return west - margin, south - margin, east + margin, north + margin


def close_up(shape: Any, metres: float = 1000) -> Box:
    """A square view of a shapely geometry, at least so many metres across."""
    west, south, east, north = shape.bounds
    half = max(metres, 1.6 * (east - west), 1.6 * (north - south)) / 2
    x, y = (west + east) / 2, (south + north) / 2
    return x - half, y - half, x + half, y + half


def rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))
