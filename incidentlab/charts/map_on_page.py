"""Drawing a map with Plotly, which needs neither a server nor a graphics card."""

from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely
from PIL import Image

from incidentlab.charts.map import Dots, Labels, Map, Mark, Paths, Polygons, Shading, rgb
from incidentlab.charts.on_page import inert
from incidentlab.charts.palette import DARK_MAP, LIGHT_MAP, NO_DATA, MapInk

MOST_MARKERS, MOST_LINE_POINTS, MOST_SHADES = 2500, 120_000, 40
BADGE_PIXELS, TARGET_PIXELS, PICTURE_PIXELS = 20, 14, 1000
CONFIG = {"displaylogo": False, "modeBarButtons": [["zoomIn2d", "zoomOut2d", "resetScale2d"]]}


def map_figure(chart: Map, dark: bool = False) -> go.Figure:
    """A clicked point's `customdata` is the key of its polygon or label."""
    ink, (west, south, east, north) = DARK_MAP if dark else LIGHT_MAP, chart.view
    metres = chart.metres_a_pixel
    dots, streets = chart.nearby()
    traces = [_lines(streets, metres, ink.streets, 2 if chart.box else 0.8)]
    if len(dots) <= MOST_MARKERS:
        traces.append(_markers(dots, size=4 if chart.box else 2.5, color=ink.dots))
    if boundaries := chart.backdrop.boundaries:
        traces.append(_lines(shapely.boundary(boundaries.shapes), metres, ink.boundaries, 1))
    behind = len(traces)
    for mark in chart.marks:
        traces += _traces(mark, ink, metres)
    ends, length = chart.scale_bar()
    traces.append(_lines(shapely.linestrings([ends]), metres, ink.text, 3))

    def written(text: str, x: float, y: float, angle: float, ink: MapInk, **look: Any) -> dict:
        font = {
            "size": 11,
            "color": ink.text,
            "shadow": f"0 0 3px {ink.paper}, 0 0 3px {ink.paper}",
        }
        return {"text": inert(text), "x": x, "y": y, "textangle": -angle, "font": font} | look

    places = chart.place_names()
    if places and not chart.box and not chart.shadings:
        # As a trace they lie under the marks, where they hide no spot.
        texts, x, y, _ = zip(*places, strict=True)
        font = {"size": 11, "color": ink.boundaries, "style": "italic"}
        named = {"mode": "text", "x": x, "y": y, "text": list(map(inert, texts)), "textfont": font}
        traces.insert(behind, named | {"unselected": {"textfont": {"color": ink.boundaries}}})
        places = []
    names = [written(*place, LIGHT_MAP if chart.shadings else ink) for place in places]
    middle = ends.mean(axis=0)
    names.append(written(length, middle[0], middle[1], 0, ink, yshift=9))
    layout = {
        "height": chart.height,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "xaxis": {"visible": False, "range": [west, east]},
        "yaxis": {"visible": False, "range": [south, north], "scaleanchor": "x"},
        "annotations": [name | {"showarrow": False} for name in names],
        "images": [_picture(dots, ink)] if len(dots) > MOST_MARKERS else [],
        "showlegend": False,
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverdistance": TARGET_PIXELS,
    }
    return go.Figure([{"type": "scatter", "hoverinfo": "skip"} | trace for trace in traces], layout)


def _traces(mark: Mark, ink: MapInk, metres: float) -> list[dict]:
    match mark:
        case Polygons():
            return [*_fills(mark, ink, metres), _targets(mark, metres)]
        case Paths():
            return [_lines(mark.shapes, metres, mark.style.colour, mark.width)]
        case Dots():
            edge = {"color": ink.paper, "width": 0.7}
            dots = _markers(mark.points, size=2 * mark.radius, color=mark.style.colour, line=edge)
            return [dots | _tips(mark.tips or [mark.name] * len(mark.points))]
        case Labels():
            beside = mark.points + metres * mark.offsets(metres, BADGE_PIXELS)
            leaders = shapely.linestrings(np.stack([mark.points, beside], axis=1))
            edge = {"color": ink.text, "width": 1}
            badges = _markers(beside, size=BADGE_PIXELS - 1, color=ink.paper, line=edge) | {
                "mode": "markers+text",
                "text": [inert(text) for text in mark.texts],
                "textfont": {"size": 11, "color": ink.text, "weight": 700},
                "unselected": {"marker": {"opacity": 1}, "textfont": {"color": ink.text}},
            }
            tips = _tips(mark.meanings or mark.texts, mark.keys)
            return [_lines(leaders, metres, ink.text, 1), badges | tips]


def _fills(mark: Polygons, ink: MapInk, metres: float) -> list[dict]:
    """One trace for each colour, since a trace for each of a thousand cells would be slow."""
    fills = np.tile(rgb(mark.style.colour), (len(mark.shapes), 1))
    if mark.shading:
        step = 256 // MOST_SHADES if len(mark.shapes) > MOST_SHADES else 1
        fills = np.minimum(255, (mark.shading.fills() / step).round() * step).astype(int)
    edge = (ink.boundaries, 0.6) if mark.shading else (mark.style.colour, 1.6)
    colours, which = np.unique(fills, axis=0, return_inverse=True)
    return [
        _lines(shapely.get_rings(shapely.get_parts(mark.shapes[which == index])), metres, *edge)
        | {"fill": "toself", "fillcolor": f"rgba({red},{green},{blue},{mark.opacity})"}
        for index, (red, green, blue) in enumerate(colours.tolist())
    ]


def _targets(mark: Polygons, metres: float) -> dict:
    """Plotly reports only points, so unseen ones are strewn over each polygon."""
    points, owners = [np.zeros((0, 2))], []
    step = TARGET_PIXELS * metres
    for owner, shape in enumerate(mark.shapes):
        west, south, east, north = shape.bounds
        grid = np.mgrid[west + step / 2 : east : step, south + step / 2 : north : step].reshape(
            2, -1
        )
        inside = grid.T[shapely.contains_xy(shape, *grid)] if grid.size > 2 else grid.T[:0]
        points.append(inside if len(inside) else shapely.get_coordinates(shape.point_on_surface()))
        owners += [owner] * len(points[-1])
    tips = [mark.tips[owner] if mark.tips else mark.name for owner in owners]
    keys = [mark.keys[owner] for owner in owners] if mark.keys else []
    unseen = _markers(np.concatenate(points), size=4, color="rgba(0,0,0,0)")
    return unseen | _tips(tips, keys)


def _markers(points: np.ndarray, **look: Any) -> dict:
    x, y = points.astype(np.float32).T
    # A click selects a point, which would otherwise fade all the others.
    steady = {"marker": {"opacity": 1}}
    return {"mode": "markers", "x": x, "y": y, "marker": look, "unselected": steady}


def _tips(tips: Any, keys: Any = ()) -> dict:
    return {
        "hoverinfo": "text",
        "hovertext": [inert(tip) for tip in tips],
        "customdata": list(keys) or None,
    }


def _lines(shapes: Any, metres: float, colour: str, width: float) -> dict:
    lines = shapely.simplify(shapely.get_parts(shapes), min(metres / 4, 10))
    lines = lines[np.argsort(-shapely.length(lines), kind="stable")]
    # A large city's shortest lanes would only slow the browser.
    ends = shapely.get_num_coordinates(lines).cumsum()
    points = shapely.get_coordinates(lines[ends <= MOST_LINE_POINTS])
    x, y = np.insert(points, ends[ends <= MOST_LINE_POINTS], np.nan, axis=0).astype(np.float32).T
    return {"mode": "lines", "x": x, "y": y, "line": {"color": colour, "width": width}}


def _picture(dots: np.ndarray, ink: MapInk) -> dict:
    """Many past locations, as one image under everything."""
    (west, north), size = (dots[:, 0].min(), dots[:, 1].max()), np.ptp(dots, axis=0)
    metres = max(size.max() / min(PICTURE_PIXELS, 4 * np.sqrt(len(dots))), 50)
    column, row = (np.abs(dots - (west, north)) / metres).round().astype(int).T
    pixels = np.tile(np.array([*rgb(ink.dots), 0], np.uint8), (row.max() + 1, column.max() + 1, 1))
    pixels[row, column, 3] = 255
    place = {"x": west - metres / 2, "y": north + metres / 2, "xref": "x", "yref": "y"}
    extent = {"sizex": metres * pixels.shape[1], "sizey": metres * pixels.shape[0]}
    return (
        {"source": Image.fromarray(pixels), "layer": "below", "sizing": "stretch"} | place | extent
    )


def legend(chart: Map, dark: bool = False, clickable: bool = False) -> str:
    """HTML for what each mark means."""
    entries = "".join(
        f'<span><b style="color:{colour}" aria-hidden="true">{symbol}</b> {escape(name)}</span>'
        for name, symbol, colour in chart.legend(DARK_MAP if dark else LIGHT_MAP)
    )
    entries += "<span>Click for details</span>" * clickable
    scales = "".join(colour_scale(name, shading) for name, shading in chart.shadings.items())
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
