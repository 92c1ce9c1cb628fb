"""A chart or table on a page, with its export control."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd
import streamlit as st

from incidentlab.charts.chart import Chart, Shapes
from incidentlab.charts.on_page import plotly_figure
from incidentlab.exports import MEDIA_TYPES, chart_file, table_file
from incidentlab.provenance import Provenance
from incidentlab.ui.text import inert

EXPORTS = {
    "png": "PNG picture",
    "svg": "SVG picture",
    "pdf": "PDF picture",
    "csv": "CSV numbers",
    "xlsx": "xlsx numbers",
}


def show_chart(chart: Chart, provenance: Provenance, explanation: str | None = None) -> None:
    with st.container(key=f"chart-{chart.name}"):
        _heading(chart, provenance, explanation)
        st.plotly_chart(
            plotly_figure(chart),
            key=f"figure-{chart.name}",
            config={"displayModeBar": False},
            alt=chart.title,
        )
        if chart.note:
            st.caption(inert(chart.note))


def show_map(
    chart: Chart,
    provenance: Provenance,
    on_click: Callable[[str], None] | None = None,
    basemap: bool = False,
) -> None:
    """A chart of shapes. `on_click` is given the key of the one clicked."""
    from incidentlab.charts import maps

    layer, key = chart.layers[0], f"figure-{chart.name}"
    assert isinstance(layer, Shapes)

    def clicked() -> None:
        for shape in st.session_state[key].selection.objects.get("shapes", ()):
            if on_click:
                on_click(shape["key"])

    with st.container(key=f"chart-{chart.name}"):
        _heading(chart, provenance, None)
        # The map's own toolbar appears above it, and would cover the Export button.
        st.space("xsmall")
        st.pydeck_chart(
            maps.deck(layer, basemap),
            height=maps.HEIGHT,
            key=key,
            on_select=clicked if on_click else "ignore",
        )
        st.html(maps.legend(layer))
        st.caption(inert(chart.note))


def _heading(chart: Chart, provenance: Provenance, explanation: str | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader(inert(chart.title), anchor=False, help=explanation)
        _export_control(chart, provenance)


def _export_control(chart: Chart, provenance: Provenance) -> None:
    with st.popover("Export"):
        for file_format, label in EXPORTS.items():
            st.download_button(
                label,
                partial(chart_file, chart, provenance, file_format),
                f"{chart.name}.{file_format}",
                MEDIA_TYPES[file_format],
                key=f"export-{chart.name}-{file_format}",
                on_click="ignore",
                width="stretch",
            )


def show_table(
    table: pd.DataFrame, name: str, provenance: Provenance, hints: Mapping[str, str] | None = None
) -> None:
    """A sortable table that can be downloaded. `hints` explain its columns."""
    config, shown = {}, table.copy()
    for column in table.columns:
        hint = (hints or {}).get(column)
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
    with st.container(key=f"table-{name}"):
        st.dataframe(
            shown,
            hide_index=True,
            height="content" if len(table) <= 18 else 450,
            column_config=config,
            placeholder="not applicable",
        )
        with st.container(horizontal=True):
            download_table("CSV", lambda: table, name, provenance)
            download_table("xlsx", lambda: table, name, provenance, "xlsx")


def _decimals(values: pd.Series) -> int:
    """Enough to tell a column's typical values apart."""
    sizes = [values.max() - values.min(), 10 * values.abs().median(), values.abs().max()]
    size = min((each for each in sizes if 1e-12 < each < math.inf), default=1)
    return min(max(2 - math.floor(math.log10(size)), 0), 8)


def download_table(
    label: str,
    table: Callable[[], pd.DataFrame],
    name: str,
    provenance: Provenance,
    file_format: str = "csv",
) -> None:
    st.download_button(
        label,
        lambda: table_file(table(), provenance, file_format),
        f"{name}.{file_format}",
        MEDIA_TYPES[file_format],
        key=f"download-{name}-{file_format}",
        on_click="ignore",
    )
