"""Drawing a chart with Plotly."""

from html import escape

import numpy as np
import plotly.graph_objects as go

from incidentlab.charts.chart import Axis, Band, Bars, Chart, Heatmap, Line, Marker, Points
from incidentlab.charts.palette import GREY, HEAT

DAY_MILLISECONDS = 86_400_000


def _inert(text: str) -> str:
    """Plotly reads tags, and TeX between dollar signs."""
    return escape(text, quote=False).replace("$", "&#36;")


def plotly_figure(chart: Chart) -> go.Figure:
    figure = go.Figure()
    figure.update_layout(
        xaxis=_axis(chart.x),
        yaxis=_axis(chart.y),
        height=380,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        showlegend=True,
        barmode="overlay",
    )
    for layer in chart.layers:
        name = _inert(layer.name)
        match layer:
            case Line():
                line = {"color": layer.style.colour, "dash": layer.style.dash, "width": layer.width}
                hint = "%{text}: %{y:.3~g}" if layer.places else None
                figure.add_scatter(
                    x=layer.x, y=layer.y, name=name, mode="lines", line=line,
                    text=layer.places, hovertemplate=hint,
                )  # fmt: skip
            case Band():
                figure.add_scatter(
                    x=np.concatenate([layer.x, layer.x[::-1]]),
                    y=np.concatenate([layer.upper, layer.lower[::-1]]),
                    name=name, mode="none", fill="toself", fillcolor=layer.style.colour,
                    opacity=0.22, hoverinfo="skip",
                )  # fmt: skip
            case Bars():
                unit = DAY_MILLISECONDS if np.asarray(layer.x).dtype.kind == "M" else 1
                width = layer.width and layer.width * unit
                figure.add_bar(
                    x=layer.x, y=layer.y, name=name, marker_color=layer.style.colour, width=width
                )
            case Points():
                symbol = "circle-open" if layer.hollow else "circle"
                marker = {"color": layer.style.colour, "size": 7, "symbol": symbol}
                figure.add_scatter(x=layer.x, y=layer.y, name=name, mode="markers", marker=marker)
            case Marker():
                x = str(layer.x) if isinstance(layer.x, np.datetime64) else layer.x
                figure.add_vline(x, line={"color": GREY.colour, "width": 1})
                figure.add_annotation(
                    x=x, y=0.02, yref="paper", text=name, showarrow=False,
                    textangle=-90, xanchor="right", yanchor="bottom",
                )  # fmt: skip
            case Heatmap():
                _add_heatmap(figure, layer)
    return figure


def _axis(axis: Axis) -> dict:
    return {
        "title": _inert(axis.label),
        "range": axis.span,
        "tickformat": ".0%" if axis.percent else None,
        "hoverformat": ".1%" if axis.percent else None,
        "rangemode": "tozero" if axis.from_zero else "normal",
        "tickvals": axis.ticks and list(axis.ticks),
        "ticktext": axis.ticks and [_inert(text) for text in axis.ticks.values()],
        "showgrid": True,
        "automargin": True,
    }


def _add_heatmap(figure: go.Figure, layer: Heatmap) -> None:
    rows, columns = layer.values.shape
    figure.add_heatmap(
        z=layer.values, x=np.arange(columns) + 0.5, y=np.arange(rows), text=layer.places,
        colorscale=list(HEAT), zmin=0, zmax=layer.top, xgap=1, ygap=1,
        colorbar={"title": {"text": _inert(layer.unit), "side": "right"}, "thickness": 14},
        hovertemplate="%{text}: %{z:.3~g}<extra></extra>",
    )  # fmt: skip
    row, column = np.nonzero(layer.marked)
    dot = {"color": "white", "size": 7, "line": {"color": "black", "width": 1.2}}
    figure.add_scatter(
        x=column + 0.5, y=row, name=_inert(layer.name), mode="markers", marker=dot, hoverinfo="skip"
    )
    figure.update_xaxes(showgrid=False, range=(0, columns))
    figure.update_yaxes(
        showgrid=False, zeroline=False, range=(rows - 0.5, -0.5),
        tickvals=list(range(rows)), ticktext=[_inert(text) for text in layer.rows],
    )  # fmt: skip
