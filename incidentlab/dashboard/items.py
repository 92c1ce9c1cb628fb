"""A report's items on a page, each with its export control."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial
from html import escape
from importlib import import_module
from typing import Any
from urllib.parse import quote
from zlib import crc32

import pandas as pd
import streamlit as st

from engine import InputError
from incidentlab.analyses.report import Figure, File, Item, Link, Row, Section, Table, Text
from incidentlab.charts.chart import Chart, Shapes
from incidentlab.charts.map import Map
from incidentlab.charts.on_page import plotly_figure
from incidentlab.charts.palette import MODEL
from incidentlab.charts.spark import ARROWS, spark_points
from incidentlab.dashboard import navigation
from incidentlab.dashboard.filters import ask_for_rows
from incidentlab.dashboard.text import for_browser, inert, show_text
from incidentlab.exports import MEDIA_TYPES, chart_file, table_file
from incidentlab.provenance import Provenance

Clicks = Mapping[str, Callable[[str], None]]
EXPORTS = {
    "png": "PNG picture",
    "svg": "SVG picture",
    "pdf": "PDF picture",
    "csv": "CSV numbers",
    "xlsx": "xlsx numbers",
}


def show_items(items: Sequence[Item], provenance: Provenance, clicks: Clicks | None = None) -> None:
    """`clicks` holds, by a chart's name, what to do with the key of the thing clicked in it."""
    buttons = None
    for item in items:
        buttons = (buttons or st.container(horizontal=True)) if isinstance(item, File) else None
        match item:
            case str():
                show_text(item)
            case Text():
                show_text(item.words, item.hint)
            case Chart(layers=[Shapes() | Map() as layer]):
                _show_map(item, layer, provenance, (clicks or {}).get(item.name))
            case Chart():
                show_chart(item, provenance, (clicks or {}).get(item.name))
            case Table():
                show_table(item, provenance, (clicks or {}).get(item.narrows or item.name))
            case File() if buttons:
                with buttons:
                    download(inert(item.label), item.name, partial(item.content, provenance))
            case Figure():
                _show_figure(item)
            case Link():
                with st.container(key=f"link-{crc32(item.words.encode(errors='replace'))}"):
                    narrowed = dict(item.narrowed) or None
                    icon = ":material/arrow_forward:"
                    st.page_link(
                        navigation.page(item.page),
                        label=inert(item.words),
                        icon=icon,
                        query_params=narrowed,
                        width="stretch",
                    )
            case Section():
                with st.container(gap="xsmall"):
                    if item.title:
                        st.subheader(inert(item.title), anchor=False)
                    with refusal_shown():
                        show_items(item.items, provenance, clicks)
            case Row():
                columns = st.columns(list(item.widths or ()) or len(item.items))
                for column, each in zip(columns, item.items, strict=True):
                    with column:
                        show_items([each], provenance, clicks)


@contextmanager
def refusal_shown() -> Iterator[None]:
    """A part that the data cannot feed says why, and the rest of the page goes on."""
    try:
        yield
    except InputError as error:
        st.info(for_browser(error))


def _show_figure(figure: Figure) -> None:
    key = f"headline-{crc32(figure.label.encode(errors='replace'))}"
    line = ""
    if len(figure.spark) > 1:
        drawing = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 20" '
            f'preserveAspectRatio="none"><polyline points="{spark_points(figure.spark)}" '
            f'fill="none" stroke="{MODEL.colour}" vector-effect="non-scaling-stroke" '
            'stroke-width="2"/></svg>'
        )
        line = f'<img alt="" src="data:image/svg+xml,{quote(drawing)}">'
    label, value, change = map(escape, (figure.label, figure.value, figure.change))
    with st.container(key=key, gap=None):
        st.html(
            f'<div class="headline"><p>{label}</p><div><b>{value}</b>{line}</div>'
            f'<p class="way{figure.direction}">{ARROWS[figure.direction]}{change}</p></div>'
        )
        if figure.days:
            st.button(
                "Rows", f"rows-{key}", on_click=ask_for_rows, args=(figure.days,), type="tertiary"
            )


def download(label: str, name: str, content: Callable[[], bytes], **look: Any) -> None:
    media_type = MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    look.setdefault("key", f"download-{name}")
    # It is made later, on another thread, which must still know the user's clock.
    context = copy_context()
    st.download_button(
        label, lambda: context.copy().run(content), name, media_type, on_click="ignore", **look
    )


def _show_map(
    chart: Chart,
    layer: Shapes | Map,
    provenance: Provenance,
    on_click: Callable[[str], None] | None,
) -> None:
    """pydeck and shapely wait for the first map."""
    with st.container(key=f"chart-{chart.name}", gap="xxsmall"):
        _heading(chart, provenance)
        import_module(f"{__package__}.map").show_map(chart.name, layer, on_click)
        if chart.note:
            st.caption(inert(chart.note))


def show_chart(
    chart: Chart, provenance: Provenance, on_click: Callable[[str], None] | None = None
) -> None:
    """`on_click` is given the x of a clicked bar or point."""
    key = f"figure-{chart.name}"

    def clicked() -> None:
        if on_click and (points := st.session_state[key].selection.points):
            on_click(str(points[0]["x"]))

    clickable: dict = {"on_select": clicked, "selection_mode": "points"} if on_click else {}
    with st.container(key=f"chart-{chart.name}", gap="xxsmall"):
        _heading(chart, provenance)
        st.plotly_chart(
            plotly_figure(chart),
            key=key,
            config={"displayModeBar": False},
            alt=chart.title,
            **clickable,
        )
        if chart.note and not chart.small:
            st.caption(inert(chart.note))


def _heading(chart: Chart, provenance: Provenance) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall"):
        st.subheader(inert(chart.title), anchor=False, help=chart.hint)
        with st.popover("Export", type="tertiary"):
            for kind, label in EXPORTS.items():
                name = f"{chart.name}.{kind}"
                download(
                    label,
                    name,
                    partial(chart_file, chart, provenance, kind),
                    key=f"export-{name}",
                    width="stretch",
                )


def show_table(
    item: Table, provenance: Provenance, on_click: Callable[[str], None] | None = None
) -> None:
    """A sortable table that can be downloaded. `on_click` is given a clicked row's first cell."""

    def clicked() -> None:
        for row, _ in st.session_state[f"cells-{item.name}"].selection.cells:
            if on_click:
                on_click(str(table.iloc[row, 0]))

    clickable: dict = {
        "key": f"cells-{item.name}",
        "on_select": clicked,
        "selection_mode": "single-cell",
    }

    def button(label: str, kind: str) -> None:
        download(label, f"{item.name}.{kind}", lambda: table_file(item.frame(), provenance, kind))

    if not item.shown:
        button(f"{inert(item.title)} (CSV)", "csv")
        return
    if item.title:
        st.subheader(inert(item.title), anchor=False)
    table = item.frame()
    config, shown = {}, table.copy()
    for column in table.columns:
        hint = item.hints.get(column)
        if pd.api.types.is_float_dtype(table[column]):
            look = f"%,.{_decimals(table[column])}f"
            if column.endswith(" p"):
                look = "%.3f"
            elif column.startswith(("Probability", "Chance", "Coverage", "Share")):
                shown[column] = 100 * table[column]
                look = f"%.{min(_decimals(shown[column]), 3)}f%%"
            config[column] = st.column_config.NumberColumn(help=hint, format=look)
        elif hint:
            config[column] = st.column_config.Column(help=hint)
    with st.container(key=f"table-{item.name}"):
        st.dataframe(
            shown,
            hide_index=True,
            height="content" if len(table) <= 18 else 450,
            column_config=config,
            placeholder="not applicable",
            **clickable if on_click else {},
        )
        with st.container(horizontal=True):
            button("CSV", "csv")
            button("xlsx", "xlsx")


def _decimals(values: pd.Series) -> int:
    """Enough to tell a column's typical values apart."""
    sizes = [
        max(values.max() - values.min(), values.abs().max() / 10),
        10 * values.abs().median(),
        values.abs().max(),
    ]
    size = min((each for each in sizes if 1e-12 < each < math.inf), default=1)
    wanted = min(max(2 - math.floor(math.log10(size)), 0), 8)
    # Figures that come rounded gain no zeros.
    known = values[values.abs() < math.inf]
    return next((n for n in range(wanted) if known.round(n).equals(known)), wanted)
