"""Choosing the column of areas, and showing where as well as when."""

import numpy as np
import streamlit as st

from engine import InputError
from engine.patrol import PatrolAnalysis, fit_areas
from engine.patrol.areas import weigh_cells
from engine.patrol.hours import HOURS, busiest_hours
from incidentlab.provenance import Provenance
from incidentlab.ui.charts import show_chart, show_map
from incidentlab.ui.page import Page
from incidentlab.ui.text import inert, show_text
from incidentlab.views import areas as view


def area_control(page: Page) -> str | None:
    usual = page.reading.report.columns.get("area", ("",))[0]
    options = ["", *page.reading.headers]
    return (
        page.memory.choice(
            "Areas by",
            "areas by",
            options,
            default=usual,
            format_func=lambda header: header or "No areas",
            width=260,
        )
        or None
    )


def show_areas(page: Page, analysis: PatrolAnalysis, source: Provenance) -> None:
    if not (by := area_control(page)):
        st.info("Choose a column of areas, such as the beat.")
        return
    try:
        fit = page.fitted(fit_areas, page.reading.grouped(by), analysis)
    except InputError as error:
        st.error(inert(str(error)))
        return
    show_text(view.describe_areas(fit))
    shown = page.memory.several(
        "Show",
        f"areas shown {by}",
        fit.names,
        placeholder="Those that differ, then the largest",
        max_selections=24,
    )
    show_chart(view.areas_chart(fit, shown or view.notable_areas(fit)), source)


def show_cells(page: Page, analysis: PatrolAnalysis, hours: int, source: Provenance) -> None:
    intensity = analysis.week.intensity
    with st.container(horizontal=True, vertical_alignment="bottom"):
        metres = page.memory.choice(
            "Cell width",
            "cell",
            [250, 500, 1000, 2000],
            default=500,
            format_func="{:,} m".format,
            width=200,
        )
        streets = st.toggle(
            "Show streets",
            help="This asks a tile server (CARTO) for the map, which tells it the area in view.",
        )
    try:
        cells = weigh_cells(
            page.data, intensity, np.isin(np.arange(HOURS), busiest_hours(intensity, hours)), metres
        )
    except InputError as error:
        st.info(inert(str(error)))
        return
    show_map(view.cells_map(cells, hours), source, basemap=streets)
