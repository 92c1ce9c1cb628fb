"""The dataset and its filters, beside every page that uses them."""

import streamlit as st

from incidentlab.dashboard.text import inert
from incidentlab.dashboard.workspace import FILTER_ROLES, Workspace


def show_dataset(workspace: Workspace) -> None:
    with st.sidebar:
        st.markdown(f"**{inert(workspace.source.name)}**")
        if workspace.source.simulated:
            st.caption("Simulated data: no real incidents.")
        if st.session_state.get("unsaved"):
            st.warning("The store cannot be written to, so uploads and choices end with this tab.")


def show_filters(workspace: Workspace) -> None:
    whole, memory = workspace.whole, workspace.memory
    with st.sidebar:
        for role in FILTER_ROLES:
            if role in whole.report.columns:
                header = whole.report.columns[role][0]
                values = list(whole.data.details[role].cat.categories)
                hint = f"From the column {inert(header)}."
                memory.several(
                    role.capitalize(), f"only {header}", values, placeholder="All", help=hint
                )
        memory.date("From", "from", help=f"The file starts on {whole.report.first}.")
        memory.date("To", "to", help=f"Inclusive. The file ends on {whole.report.last}.")
        memory.widget(
            st.text_input,
            "Other filters",
            "where",
            "",
            placeholder="column=value",
            help="Such as `zone=3` or `fatalities>=4`, with semicolons between. Also `!=`, `<=`.",
        )
