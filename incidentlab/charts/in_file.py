"""Drawing a chart with matplotlib, as a picture that stands alone."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.dates import AutoDateLocator
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, PercentFormatter
from matplotlib.transforms import ScaledTranslation

from incidentlab.charts.chart import Band, Bars, Chart, Heatmap, Layer, Line, Marker, Points, Shapes
from incidentlab.charts.map import Map
from incidentlab.charts.palette import GREY, HEAT, NO_DATA, ORANGE, OUTLINE
from incidentlab.words.hours import reclocked

DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
LOOK: dict = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "date.converter": "concise",
}
LINE_INCHES = 0.16
# matplotlib's settings are global, and the dashboard exports from several threads.
_DRAWING = threading.Lock()


@contextmanager
def drawing() -> Iterator[None]:
    """Figures are made and saved inside this."""
    with _DRAWING, rc_context(LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def pictures(
    chart: Chart, footer: list[str], formats: Sequence[str], size: tuple[float, float] | None = None
) -> list[bytes]:
    """The chart as PNG, SVG or PDF, with its note and `footer` below. `size` is in inches."""
    (width, height), contents = size or (10, _height(chart)), [io.BytesIO() for _ in formats]
    said = ("" if chart.small else chart.note, *footer)
    lines = [line for text in said for line in textwrap.wrap(text, int(15 * width))]
    below = LINE_INCHES * len(lines) + 0.15 * bool(lines)
    with drawing():
        height = max(height, 1 + 1.9 * chart.grid[0] * bool(chart.panels)) + below
        figure = Figure(figsize=(width, height), dpi=150, layout="constrained")
        share = below / height
        title = textwrap.fill(chart.title, int(9 * width))
        figure.suptitle(title, x=0.012, ha="left", size=13 if width > 6 else 11, weight="bold")
        figure.text(0.012, 0.015, "\n".join(lines), size=8, color="#444444", linespacing=1.4)
        for number, (title, layers) in enumerate((chart.panels or {"": chart.layers}).items(), 1):
            _draw(figure.add_subplot(*chart.grid, number), chart, title, layers, number - 1)
        # Left to itself, matplotlib would work the layout out again for each format.
        ConstrainedLayoutEngine(rect=(0.005, share, 0.99, 0.99 - share)).execute(figure)
        figure.set_layout_engine("none")
        for content, kind in zip(contents, formats, strict=True):
            quick: dict = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
            figure.savefig(content, format=kind, dpi=150, **quick)
    return [content.getvalue() for content in contents]


def draw_chart(axes: Axes, chart: Chart) -> None:
    """A chart with no panels, in a figure of the caller's."""
    _draw(axes, chart, "", chart.layers, 0)


def _height(chart: Chart) -> float:
    """In inches. A map is as tall as its shape asks, up to a page."""
    match chart.layers:
        case [Map() as shown]:
            return float(np.clip(1 + 7.5 * shown.size[1] / shown.size[0], 4.8, 11.5))
    return 4.8


def _draw(axes: Axes, chart: Chart, title: str, layers: Sequence[Layer], position: int) -> None:
    match layers:
        case [Map() as shown]:
            return import_module(f"{__package__}.map_in_file").draw_map(axes, shown)
    axes.grid(color="#E6E6E6")
    for layer in layers:
        _draw_layer(axes, layer)
    for axis, drawn, limit in (
        (chart.x, axes.xaxis, axes.set_xlim),
        (chart.y, axes.yaxis, axes.set_ylim),
    ):
        columns = chart.grid[1]
        outer = (
            position % columns == 0
            if drawn is axes.yaxis
            else position + columns >= len(chart.panels)
        )
        room = (
            200 if drawn is axes.xaxis else 22 if title else int(9 * axes.figure.bbox.height / 150)
        )
        drawn.set_label_text(textwrap.fill(axis.label, room) * outer)
        if axis.log:
            (axes.set_xscale if drawn is axes.xaxis else axes.set_yscale)("log")
            drawn.minorticks_off()
        if axis.ticks:
            drawn.set_ticks(
                list(axis.ticks),
                list(map(reclocked, axis.ticks.values())),
                size=6.5 if len(axis.ticks) > 30 or title else None,
            )
        elif (title or chart.small) and drawn is axes.xaxis:
            _fewer_ticks(axes)
        if axis.percent:
            drawn.set_major_formatter(PercentFormatter(1))
        if axis.span or axis.from_zero:
            limit(*(axis.span or (0, 1.05 * drawn.get_data_interval()[1] or 1)))
    if title:
        axes.set_title(textwrap.shorten(title, 45), size=9, loc="left")
    if not position and (labels := axes.get_legend_handles_labels()[1]):
        room = int(13 * axes.figure.bbox.width / axes.figure.dpi)
        columns = max(1, min(len(labels), room // (max(map(len, labels)) + 7)))
        above_title = ScaledTranslation(0, 0.22 if title else 0, axes.figure.dpi_scale_trans)
        legend = axes.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            bbox_transform=axes.transAxes + above_title,
            ncols=columns,
            frameon=False,
            fontsize=9,
        )
        if title:
            # A legend wider than its panel must not squeeze the others. Blank lines hold its room.
            legend.set_in_layout(False)
            axes.set_title(f"\n\n{axes.get_title('left')}", size=9, loc="left")


def _fewer_ticks(axes: Axes) -> None:
    """A small panel has room for only a few labels."""
    locator = axes.xaxis.get_major_locator()
    if isinstance(locator, AutoDateLocator):
        locator.minticks = 2
        locator.maxticks = dict.fromkeys(locator.maxticks, 5)
    else:
        axes.locator_params("x", nbins=5, steps=[1, 2, 5, 10])


def _draw_layer(axes: Axes, layer: Layer) -> None:
    match layer:
        case Line():
            dash, width = DASHES[layer.style.dash], 0.85 * layer.width
            axes.plot(
                layer.x, layer.y, color=layer.style.colour, ls=dash, lw=width, label=layer.name
            )
        case Band():
            look: dict = {"color": layer.style.colour, "alpha": 0.2, "lw": 0, "label": layer.name}
            axes.fill_between(layer.x, layer.lower, layer.upper, **look)
        case Bars():
            axes.bar(
                layer.x, layer.y, layer.width or 0.8, color=layer.style.colour, label=layer.name
            )
        case Points():
            edge = layer.style.colour
            face = "none" if layer.hollow else layer.style.colour
            axes.plot(layer.x, layer.y, "o", ms=4.5, mec=edge, mfc=face, label=layer.name)
        case Marker():
            axes.axvline(layer.x, color=GREY.colour, lw=1, alpha=0.35 if layer.faint else 1)  # type: ignore[arg-type]
            axes.annotate(
                layer.name, (layer.x, 0.02), (3, 0), ("data", "axes fraction"), "offset points",
                rotation=90, ha="left", va="bottom", size=8, in_layout=False,
            )  # fmt: skip
        case Shapes():
            _draw_shapes(axes, layer)
        case Heatmap():
            rows, columns = layer.values.shape
            cells = axes.pcolormesh(
                np.arange(columns + 1), np.arange(rows + 1) - 0.5, layer.values,
                vmin=layer.bottom, vmax=layer.top, edgecolors="white", lw=0.5,
                cmap=LinearSegmentedColormap.from_list("heat", HEAT),
            )  # fmt: skip
            room = int(8 * axes.figure.bbox.height / axes.figure.dpi)
            axes.figure.colorbar(cells, label=textwrap.fill(layer.unit, room), pad=0.02)
            for across, row, text, ink in layer.written():
                axes.text(across, row, text, color=ink, ha="center", va="center", size=10)
            axes.plot(*layer.outline(), color=OUTLINE, lw=2, clip_on=False, label=layer.name)
            axes.set_yticks(range(rows), layer.rows)
            axes.set_ylim(rows - 0.5, -0.5)
            axes.grid(False)


def _draw_shapes(axes: Axes, layer: Shapes) -> None:
    rings = [ring for outline in layer.outlines for ring in outline]
    colours = LinearSegmentedColormap.from_list("map", layer.colours).with_extremes(bad=NO_DATA)
    shapes = PolyCollection(rings, cmap=colours, edgecolors="#787878", linewidths=0.4)
    shapes.set(
        array=np.repeat(layer.values, [len(outline) for outline in layer.outlines]), clim=layer.span
    )
    axes.add_collection(shapes)
    if layer.selected and layer.selected in layer.keys:
        chosen = layer.outlines[list(layer.keys).index(layer.selected)]
        axes.add_collection(
            PolyCollection(chosen, facecolors="none", edgecolors=ORANGE.colour, linewidths=1.5)
        )
    if np.isnan(layer.values).any():
        axes.plot([], [], "s", color=NO_DATA, label="No data")
    axes.autoscale()
    axes.set_aspect(1 / np.cos(np.radians(rings[0][0, 1])))
    axes.ticklabel_format(useOffset=False)
    if layer.fixed:
        axes.set_axis_off()
    axes.figure.colorbar(
        shapes,
        ax=axes,
        label=layer.name,
        format=FuncFormatter(lambda value, _: layer.write(value)),
        shrink=0.8,
    )
