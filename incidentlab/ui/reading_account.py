"""Showing what a reading made of a file."""

import numpy as np
import streamlit as st

from engine.inputs import Reading
from engine.inputs.files.table import Table
from incidentlab.exports import csv_file
from incidentlab.provenance import Provenance
from incidentlab.ui.charts import show_chart
from incidentlab.views.reading import overview, preview, row_account

PREVIEW_ROWS = 200


def show_account(reading: Reading) -> None:
    st.subheader("What became of every row", anchor=False)
    st.table(row_account(reading).style.format({"Rows": "{:,}"}), hide_index=True, width="content")
    if reading.report.set_aside:
        st.download_button(
            "Download the rows set aside, with their reasons",
            lambda: csv_file(reading.rows_set_aside().reset_index(allow_duplicates=True)),
            "set-aside.csv",
            "text/csv",
            on_click="ignore",
        )


def show_preview(table: Table, reading: Reading | None) -> None:
    st.subheader("Preview", anchor=False)
    frames = {"As understood": preview(reading.data, PREVIEW_ROWS)} if reading else {}
    frames["As written"] = table.frame(np.arange(min(len(table), PREVIEW_ROWS)))
    for tab, frame in zip(st.tabs(list(frames)), frames.values(), strict=True):
        tab.dataframe(frame, height=250, hide_index=frame.index.name is None)


def show_overview(reading: Reading) -> None:
    for chart in overview(reading):
        show_chart(chart, Provenance(reading))
