"""Drawing a map with matplotlib."""

import textwrap
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter

from incidentlab.charts.map import SYMBOLS, Dots, Labels, Map, Mark, Paths, Polygons
from incidentlab.charts.palette import LIGHT_MAP as INK
from incidentlab.charts.palette import NO_DATA

HALO = [withStroke(linewidth=2.5, foreground=INK.paper)]
BADGE_POINTS, KEY_LETTERS, KEY_LINE_POINTS = 12, 40, 11.5
_HANDLES: dict[str, dict] = {
    SYMBOLS[Polygons]: {"marker": "s", "ls": "", "ms": 8},
    SYMBOLS[Dots]: {"marker": "o", "ls": "", "ms": 5},
    SYMBOLS[Paths]: {"lw": 1.5},
}


def draw_map(axes: Axes, chart: Map) -> None:
    """What the labels mean is listed at the side."""
    west, south, east, north = chart.view
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1, xticks=[], yticks=[])
    axes.grid(False)
    axes.spines[:].set(visible=True, color=INK.streets)
    # The layout is not settled yet, and leaves the map about this much of its place, in points.
    share = np.array(axes.get_position(original=True).size)
    room = share * axes.figure.bbox.size * 72 / axes.figure.dpi
    metres = float((np.array(chart.size) / room).max())

    dots, streets = chart.nearby()
    size = np.clip(max(30 / metres, room.min() / 4 / np.sqrt(len(dots) + 1)), 0.8, 3)
    axes.plot(*dots.T, "o", ms=size, mew=0, color=INK.dots, zorder=1, rasterized=len(dots) > 3000)
    _lines(axes, streets, INK.streets, 1.6 if chart.box else 0.45, 2)
    if boundaries := chart.backdrop.boundaries:
        _lines(axes, shapely.boundary(boundaries.shapes), INK.boundaries, 0.6, 3)
    for mark in chart.marks:
        _mark(axes, mark, metres)
        if not chart.small and isinstance(mark, Labels) and mark.meanings:
            _key(axes, mark, int(chart.size[1] / metres / KEY_LINE_POINTS))
    look: dict = {"size": 7.5, "color": INK.text, "ha": "center", "path_effects": HALO, "zorder": 5}
    for name, x, y, angle in chart.place_names():
        # A name must not hide a spot.
        named: dict = look | {
            "color": INK.boundaries,
            "style": "italic",
            "zorder": 5 if chart.shadings else 3.5,
        }
        axes.text(x, y, name, rotation=angle, va="center", clip_on=True, **named)
    ends, length = chart.scale_bar()
    axes.plot(*ends.T, "|-", color=INK.text, lw=1.6, mew=1.6, zorder=5)
    axes.annotate(length, ends.mean(axis=0), (0, 4), textcoords="offset points", **look)
    if chart.backdrop.plane:
        axes.text(0.97, 0.98, "▲\nN", transform=axes.transAxes, va="top", **look)
    if not chart.small:
        _legend(axes, chart)


def _lines(axes: Axes, shapes: Any, colour: str, width: float, order: int) -> None:
    lines = shapely.get_parts(shapes)
    points = np.split(shapely.get_coordinates(lines), shapely.get_num_coordinates(lines).cumsum())
    drawn = LineCollection(points[:-1], colors=colour, linewidths=width, zorder=order)
    drawn.set_rasterized(len(lines) > 20_000)
    axes.add_collection(drawn, autolim=False)


def _mark(axes: Axes, mark: Mark, metres: float) -> None:
    match mark:
        case Polygons():
            _polygons(axes, mark)
        case Paths():
            _lines(axes, mark.shapes, mark.style.colour, 0.7 * mark.width, 4)
        case Dots():
            look: dict = {"mfc": mark.style.colour, "mec": INK.paper, "mew": 0.5, "zorder": 4}
            axes.plot(*mark.points.T, "o", ms=1.4 * mark.radius, **look)
        case Labels():
            offsets = mark.offsets(metres, 1.25 * BADGE_POINTS)
            for text, point, offset in zip(mark.texts, mark.points, offsets, strict=True):
                axes.annotate(
                    text, point, offset, textcoords="offset points", ha="center", va="center",
                    size=7.5, weight="bold", color=INK.text, zorder=6,
                    bbox={"boxstyle": "circle,pad=0.2", "fc": INK.paper, "ec": INK.text, "lw": 0.6},
                    arrowprops={"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0},
                ).set_in_layout(False)  # fmt: skip


def _polygons(axes: Axes, mark: Polygons) -> None:
    # Holes stay empty only if they wind against their shell.
    paths = [
        Path.make_compound_path(
            *(
                Path(shapely.get_coordinates(ring), closed=True)
                for ring in shapely.get_rings(shapely.get_parts(shape))
            )
        )
        for shape in shapely.orient_polygons(mark.shapes)
    ]
    shading, colour = mark.shading, mark.style.colour
    drawn = PathCollection(
        paths,
        facecolors=shading.fills() / 255 if shading else to_rgba(colour, mark.opacity),
        edgecolors=INK.boundaries if shading else colour,
        linewidths=0.5 if shading else 1.1,
        zorder=4,
    )
    axes.add_collection(drawn, autolim=False)
    if shading:
        colours = LinearSegmentedColormap.from_list("map", shading.colours)
        axes.figure.colorbar(
            ScalarMappable(Normalize(*shading.span), colours),
            cax=axes.inset_axes((1.03, 0.15, 0.03, 0.7)),
            label=mark.name,
            format=FuncFormatter(lambda value, _: shading.write(value)),
        )


def _key(axes: Axes, labels: Labels, most: int) -> None:
    lines = [
        f"{text:\u2007>2}  {textwrap.shorten(meaning, KEY_LETTERS, placeholder='…')}"
        for text, meaning in zip(labels.texts, labels.meanings, strict=True)
    ]
    axes.annotate(
        "\n".join(lines[:most]), (1, 1), (8, 0), "axes fraction", "offset points", va="top", size=8,
        linespacing=1.45,
    )  # fmt: skip


def _legend(axes: Axes, chart: Map) -> None:
    entries = chart.legend(INK)
    if any(np.isnan(shading.values).any() for shading in chart.shadings.values()):
        entries.append(("No data", SYMBOLS[Polygons], NO_DATA))
    handles = [
        Line2D([], [], color=colour, label=name, **_HANDLES[symbol])
        for name, symbol, colour in entries
    ]
    axes.legend(
        handles=handles, loc="upper left", bbox_to_anchor=(0, 0), ncols=4, frameon=False,
        fontsize=8, borderaxespad=0.2, columnspacing=1, handletextpad=0.4, handlelength=1.2,
    )  # fmt: skip
