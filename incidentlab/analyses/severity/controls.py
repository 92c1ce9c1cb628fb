from dataclasses import replace

import streamlit as st

from engine import InputError
from engine.severity.columns import number_columns
from incidentlab.analyses.severity.options import SeverityOptions
from incidentlab.analyses.severity.report import report
from incidentlab.analyses.sizes import usual_years
from incidentlab.dashboard.page import Page, offer_other_data
from incidentlab.dashboard.size_controls import size_controls

NEEDS = (
    "Severity needs a column with each incident's size, such as the number killed or the loss, and "
    "this file has no column of numbers that could be one."
)


def show(page: Page) -> None:
    if not number_columns(page.reading):
        offer_other_data(InputError(NEEDS), "shootings")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = size_controls(page)
        years = f"{usual_years(page.data.days):g}"
        page.control(SeverityOptions, "years", placeholder=years, width=150, format="%g")
    if size is None:
        offer_other_data(InputError("Choose the column with each incident's size."), "shootings")
    page.show(report, replace(page.remembered(SeverityOptions), size=size), _settings)


def _settings(page: Page) -> None:
    hint = "Smaller incidents are left out, of the rate as well as of the sizes."
    page.control(SeverityOptions, "threshold", placeholder="The data's own", help=hint, format="%g")
