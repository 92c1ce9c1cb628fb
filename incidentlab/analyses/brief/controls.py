import streamlit as st

from incidentlab.analyses.brief.options import BriefOptions
from incidentlab.analyses.brief.report import report
from incidentlab.dashboard.controls import area_control
from incidentlab.dashboard.page import Page


def show(page: Page) -> None:
    with st.container(horizontal=True):
        by = area_control(page)
        page.control(BriefOptions, "shift_hours")
        page.control(BriefOptions, "shifts", max_value=100_000)
    page.show(report, page.remembered(BriefOptions, by=by))
