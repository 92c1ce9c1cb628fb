"""Text, tables and charts as PowerPoint's own shapes. Only a map has to be a picture."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE
from pptx.enum.dml import MSO_LINE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from incidentlab.analyses.report import Figure
from incidentlab.charts.chart import Band, Bars, Chart, Heatmap, Line, Marker, Points
from incidentlab.charts.palette import ACCENT, HEAT
from incidentlab.charts.spark import ARROWS
from incidentlab.documents import contents
from incidentlab.words.hours import clock

INK = "#1A1A1A"


class Box(NamedTuple):
    """In inches."""

    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> list[Any]:
        return [Inches(value) for value in self]


def _colour(code: str) -> Any:
    return RGBColor.from_string(code[1:])


def write(
    shape: Any,
    paragraphs: Sequence[str],
    size: float,
    colour: str = INK,
    bold: bool = False,
    align: Any = PP_ALIGN.LEFT,
) -> None:
    frame = shape.text_frame
    frame.word_wrap = True
    for number, text in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = align, Pt(7 if number else 0)
        paragraph.font.size = Pt(size)
        run = paragraph.add_run()
        run.text = contents.printable(text) or " "
        run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, _colour(colour)


def add_picture(slide: Any, png: bytes, box: Box, described: str) -> None:
    across, down = contents.png_size(png)
    scale = min(box.width / across, box.height / down)
    width, height = scale * across, scale * down
    placed = Box(box.left + (box.width - width) / 2, box.top, width, height)
    slide.shapes.add_picture(io.BytesIO(png), *placed.emu).name = contents.printable(described)


def add_figure(slide: Any, figure: Figure, box: Box) -> None:
    change = ARROWS[figure.direction] + figure.change
    lines = (
        (figure.label, 0, 16, INK),
        (figure.value, 0.4, 28, ACCENT),
        (change, 2.5, 16, contents.DIRECTION_COLOURS[figure.direction]),
    )
    for text, down, size, colour in lines:
        place = box._replace(top=box.top + down, height=size / 40)
        write(slide.shapes.add_textbox(*place.emu), [text], size, colour, bold=size > 16)
    if len(figure.spark) > 1:
        series = pd.DataFrame({"Incidents": figure.spark})
        drawn = _native(
            slide, series, XL_CHART_TYPE.LINE, box._replace(top=box.top + 1.3, height=1.1)
        )
        drawn.value_axis.visible = drawn.category_axis.visible = False
        drawn.value_axis.has_major_gridlines = False
        drawn.series[0].format.line.color.rgb = _colour(ACCENT)


def add_table(slide: Any, rows: Sequence[Sequence[str]], numeric: Sequence[bool], box: Box) -> None:
    needs = [
        min(40, 4 + max(len(max(column[0].split(" "), key=len)), *map(len, column[1:])))
        for column in zip(*rows, strict=True)
    ]
    table = _grid(slide, len(rows), needs, box)
    size = 14 if sum(needs) < 100 and len(rows) < 12 else 11
    for i, row in enumerate(rows):
        for j, text in enumerate(row):
            direction = contents.direction_of(text) if i and j else 0
            colour = contents.DIRECTION_COLOURS[direction] if direction else INK
            align = PP_ALIGN.RIGHT if numeric[j] else PP_ALIGN.LEFT
            _fill(table.cell(i, j), "#FFFFFF" if i % 2 else contents.HEADER_FILL)
            write(table.cell(i, j), [text[:80]], size, colour, bool(direction) or not i, align)


def _grid(slide: Any, rows: int, widths: Sequence[float], box: Box) -> Any:
    table = slide.shapes.add_table(rows, len(widths), *box.emu).table
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(box.width * width / sum(widths))
    return table


def _fill(cell: Any, colour: str) -> None:
    cell.fill.solid()
    cell.fill.fore_color.rgb = _colour(colour)
    cell.margin_top = cell.margin_bottom = Inches(0.02)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE


def add_chart(slide: Any, chart: Chart, box: Box) -> None:
    layers = [layer for layer in chart.layers if not isinstance(layer, Marker)]
    series = [layer for layer in layers if isinstance(layer, Line | Band | Bars | Points)]
    if layers and isinstance(layers[0], Heatmap):
        _add_heatmap(slide, layers[0], box)
    elif series and len(series) == len(layers):
        _add_series(slide, chart, series, box)
    else:
        add_picture(slide, contents.chart_png(replace(chart, title=""), 3.6), box, chart.title)


def _add_heatmap(slide: Any, layer: Heatmap, box: Box) -> None:
    """A table of shaded cells, with a dot in the marked ones."""
    (rows, columns), key = layer.values.shape, f"Darker hours are busier. ● {layer.name}."
    table = _grid(slide, rows + 1, [1.4] + [1] * columns, box._replace(height=box.height - 0.6))
    ramp = np.array([list(bytes.fromhex(colour[1:])) for colour in HEAT])
    for i, j in np.ndindex(rows + 1, columns + 1):
        share = layer.values[i - 1, j - 1] / (layer.top or 1) if i and j else 0
        shade = bytes(int(np.interp(share, np.linspace(0, 1, len(ramp)), part)) for part in ramp.T)
        cell = table.cell(i, j)
        cell.margin_left = cell.margin_right = 0
        _fill(cell, f"#{shade.hex()}" if i and j else "#FFFFFF")
        text = (
            "●" * int(layer.marked[i - 1, j - 1])
            if i and j
            else layer.rows[i - 1]
            if i
            else clock(j - 1) * bool(j)
        )
        write(
            cell, [text], 12 if i else 9, "#FFFFFF" if share > 0.55 else INK, align=PP_ALIGN.CENTER
        )
    write(
        slide.shapes.add_textbox(*box._replace(top=box.top + box.height - 0.5, height=0.4).emu),
        [key],
        13,
    )


def _add_series(
    slide: Any, chart: Chart, layers: Sequence[Line | Band | Bars | Points], box: Box
) -> None:
    columns, drawn_as = {}, []
    for layer in layers:
        parts = (
            {", low": layer.lower, ", high": layer.upper}
            if isinstance(layer, Band)
            else {"": layer.y}
        )
        name = layer.name or chart.y.label
        if len(set(np.asarray(layer.x).tolist())) < len(layer.x):
            # An upright line is a range, and categories can show only its ends.
            name, parts = "Likely range", {", low": parts[""][:1], ", high": parts[""][1:]}
        for part, values in parts.items():
            if f"{name}{part}" not in columns and len(values):
                columns[f"{name}{part}"] = pd.Series(
                    np.asarray(values, float), np.asarray(layer.x)[: len(values)]
                )
                drawn_as.append(layer)
    bars = all(isinstance(layer, Bars) for layer in layers)
    frame = (
        pd.DataFrame(columns)
        .sort_index()
        .rename(index=chart.x.ticks if bars and chart.x.ticks else {})
    )
    drawn = _native(
        slide, frame, XL_CHART_TYPE.COLUMN_CLUSTERED if bars else XL_CHART_TYPE.LINE_MARKERS, box
    )
    drawn.font.size, drawn.has_legend = Pt(13), True
    drawn.legend.position, drawn.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    drawn.value_axis.major_gridlines.format.line.color.rgb = _colour("#E6E6E6")
    if chart.y.percent:
        drawn.value_axis.tick_labels.number_format = "0%"
    for axis, about in ((drawn.category_axis, chart.x), (drawn.value_axis, chart.y)):
        if about.label:
            write(axis.axis_title, [about.label], 13)
    for series, layer in zip(drawn.series, drawn_as, strict=False):
        colour = _colour(layer.style.colour)
        if bars:
            series.format.fill.solid()
            series.format.fill.fore_color.rgb = colour
            continue
        dots = isinstance(layer, Points) or np.ptp(np.asarray(layer.x)).astype(float) == 0
        series.marker.style = XL_MARKER_STYLE.CIRCLE if dots else XL_MARKER_STYLE.NONE
        series.marker.format.line.color.rgb = colour
        series.marker.format.fill.solid()
        series.marker.format.fill.fore_color.rgb = series.format.line.color.rgb = colour
        series.format.line.width = Pt(1 if isinstance(layer, Band) else 2)
        if isinstance(layer, Band):
            series.format.line.dash_style = MSO_LINE.DASH
        if dots:
            series.format.line.fill.background()


def _native(slide: Any, frame: pd.DataFrame, kind: Any, box: Box) -> Any:
    data: Any = CategoryChartData()
    dated = isinstance(frame.index, pd.DatetimeIndex)
    data.categories = list(frame.index.date) if dated else frame.index.tolist()
    if dated:
        data.categories.number_format = "d mmm yyyy"
    for name, values in frame.items():
        # The name goes into the chart's workbook, where a leading = would make it a formula.
        data.add_series(
            contents.printable(str(name)).lstrip("="),
            [None if np.isnan(v) else round(v, 4) for v in values],
        )
    drawn = slide.shapes.add_chart(kind, *box.emu, data).chart
    drawn.has_title = drawn.has_legend = False
    drawn.value_axis.minimum_scale = min(0.0, float(frame.min().min()))
    for series in drawn.series:
        if kind != XL_CHART_TYPE.COLUMN_CLUSTERED:
            series.smooth = False
    return drawn
