import streamlit as st

from incidentlab.analyses.repeats.options import RepeatOptions
from incidentlab.analyses.repeats.report import report
from incidentlab.dashboard.page import Page

METRICS = {"euclidean": "In a straight line", "manhattan": "Along a grid of streets"}
EDGES = "Numbers separated by commas. A band includes its lower edge and not its upper one."


def show(page: Page) -> None:
    page.show(report, page.remembered(RepeatOptions), _settings)


def _settings(page: Page) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        page.control(RepeatOptions, "distances", help=EDGES, width=260)
        page.control(RepeatOptions, "days", help=EDGES)
        page.control(RepeatOptions, "metric", METRICS)
        page.control(RepeatOptions, "permutations", step=100, width=160)
        page.control(RepeatOptions, "time_only")
