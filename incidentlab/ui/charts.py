"""A chart on a page, with the one export control."""

from functools import partial

import streamlit as st

from incidentlab.charts.chart import Chart
from incidentlab.charts.on_page import plotly_figure
from incidentlab.exports import MEDIA_TYPES, chart_file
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
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader(inert(chart.title), anchor=False, help=explanation)
            _export_control(chart, provenance)
        st.plotly_chart(
            plotly_figure(chart),
            key=f"figure-{chart.name}",
            config={"displayModeBar": False},
            alt=chart.title,
        )
        if chart.note:
            st.caption(inert(chart.note))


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
