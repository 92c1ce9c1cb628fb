"""Drawing a chart with Plotly."""

from html import escape

import numpy as np
import plotly.graph_objects as go

from incidentlab.charts.chart import Axis, Band, Bars, Chart, Heatmap, Layer, Line, Marker, Points
from incidentlab.charts.map import Map
from incidentlab.charts.palette import GREY, HEAT, OUTLINE
from incidentlab.words.hours import reclocked

DAY_MILLISECONDS = 86_400_000
PIXELS, SMALL_PIXELS, PANEL_PIXELS = 310, 205, 210


def inert(text: str) -> str:
    """Plotly reads tags, and TeX between dollar signs."""
    return escape(text, quote=False).replace("$", "&#36;")


def plotly_figure(chart: Chart) -> go.Figure:
    figure, (rows, columns) = go.Figure(), chart.grid
    height = SMALL_PIXELS if chart.small else max(PIXELS, PANEL_PIXELS * rows + 70)
    if chart.panels:
        titles = [inert(title) for title in chart.panels]
        figure.set_subplots(
            rows,
            columns,
            subplot_titles=titles,
            vertical_spacing=74 / height,
            horizontal_spacing=0.06,
        )
        figure.update_annotations(font_size=13)
    figure.update_layout(
        height=height,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={
            "orientation": "h",
            "x": 0,
            "y": 1.02 + 25 / height * bool(chart.panels),
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        showlegend=True,
        barmode="overlay",
    )
    figure.update_xaxes(_axis(chart.x))
    figure.update_yaxes(_axis(chart.y))
    for layer in chart.layers:
        _add(figure, layer, {})
    if chart.small:
        figure.update_layout(
            margin={"l": 0, "r": 0, "t": 0, "b": 0},
            legend={"font_size": 11, "itemwidth": 30, "tracegroupgap": 0},
        )
        figure.update_xaxes(title="").update_yaxes(title="")
        figure.update_traces(showscale=False, selector={"type": "heatmap"})
    for position, layers in enumerate(chart.panels.values()):
        place = {"row": position // columns + 1, "col": position % columns + 1}
        for layer in layers:
            assert not isinstance(layer, Map)
            _add(figure, layer, {**place, "showlegend": not position, "legendgroup": layer.name})
        if position % columns:
            figure.update_yaxes(title="", **place)
        if position + columns < len(chart.panels):
            figure.update_xaxes(title="", **place)
    return figure


def _values(values: object) -> object:
    """Dates go as text, which no browser's time zone can shift."""
    array = np.asarray(values)
    return array.astype(str).tolist() if array.dtype.kind == "M" else array


def _add(figure: go.Figure, layer: Layer, place: dict) -> None:
    assert not isinstance(layer, Map), "maps are drawn by map_on_page"
    shared = {"name": inert(layer.name), "showlegend": bool(layer.name), **place}
    match layer:
        case Line():
            line = {"color": layer.style.colour, "dash": layer.style.dash, "width": layer.width}
            hint = "%{text}: %{y:.3~g}" if layer.places else None
            figure.add_scatter(
                x=_values(layer.x), y=layer.y, mode="lines" if len(layer.y) > 1 else "markers",
                line=line, text=layer.places, hovertemplate=hint, **shared,
            )  # fmt: skip
        case Band():
            figure.add_scatter(
                x=_values(np.concatenate([layer.x, layer.x[::-1]])),
                y=np.concatenate([layer.upper, layer.lower[::-1]]),
                mode="none", fill="toself", fillcolor=layer.style.colour,
                opacity=0.22, hoverinfo="skip", **shared,
            )  # fmt: skip
        case Bars():
            unit = DAY_MILLISECONDS if np.asarray(layer.x).dtype.kind == "M" else 1
            width = layer.width and layer.width * unit
            figure.add_bar(
                x=_values(layer.x),
                y=layer.y,
                marker_color=layer.style.colour,
                width=width,
                **shared,
            )
        case Points():
            symbol = "circle-open" if layer.hollow else "circle"
            marker = {
                "color": layer.style.colour,
                "size": 7 if len(layer.y) < 150 else 4,
                "symbol": symbol,
            }
            figure.add_scatter(
                x=_values(layer.x), y=layer.y, mode="markers", marker=marker, **shared
            )
        case Marker():
            x = str(layer.x) if isinstance(layer.x, np.datetime64) else layer.x
            figure.add_vline(
                x, line={"color": GREY.colour, "width": 1}, opacity=0.35 if layer.faint else 1
            )
            figure.add_annotation(
                x=x, y=0.02 if layer.faint else 1, yref="paper", text=shared["name"],
                showarrow=False, textangle=-90, xanchor="left",
                yanchor="bottom" if layer.faint else "top", font_size=10 if layer.faint else None,
            )  # fmt: skip
        case Heatmap():
            _add_heatmap(figure, layer)


def _axis(axis: Axis) -> dict:
    return {
        "title": inert(axis.label),
        "type": "log" if axis.log else None,
        "range": np.log10(axis.span).tolist() if axis.log and axis.span else axis.span,
        "tickformat": ".3~%" if axis.percent else None,
        "hoverformat": ".1%" if axis.percent else None,
        "rangemode": "tozero" if axis.from_zero else "normal",
        "tickvals": axis.ticks and list(axis.ticks),
        "ticktext": axis.ticks and [inert(reclocked(text)) for text in axis.ticks.values()],
        "showgrid": True,
        "automargin": True,
    }


def _add_heatmap(figure: go.Figure, layer: Heatmap) -> None:
    rows, columns = layer.values.shape
    figure.add_heatmap(
        z=layer.values, x=np.arange(columns) + 0.5, y=np.arange(rows), colorscale=list(HEAT),
        text=np.vectorize(reclocked)(layer.places), zmin=layer.bottom, zmax=layer.top,
        xgap=1, ygap=1,
        colorbar={"title": {"text": inert(layer.unit), "side": "right"}, "thickness": 14},
        hovertemplate="%{text}: %{z:.3~g}<extra></extra>",
    )  # fmt: skip
    for across, row, text, ink in layer.written():
        font = {"color": ink, "size": 14}
        figure.add_annotation(x=across, y=row, text=inert(text), showarrow=False, font=font)
    x, y = layer.outline()
    line = {"color": OUTLINE, "width": 2.5}
    figure.add_scatter(x=x, y=y, name=inert(layer.name), mode="lines", line=line, hoverinfo="skip")
    figure.update_xaxes(showgrid=False, range=(-0.1, columns + 0.1), zeroline=False)
    figure.update_yaxes(
        showgrid=False, zeroline=False, range=(rows - 0.45, -0.55),
        tickvals=list(range(rows)), ticktext=[inert(text) for text in layer.rows],
    )  # fmt: skip
