"""The dataset's name and the clock, beside every page that uses them."""

import streamlit as st

from incidentlab.dashboard.memory import Memory
from incidentlab.dashboard.text import inert
from incidentlab.dashboard.workspace import Workspace
from incidentlab.words.hours import TWELVE_HOUR


def show_dataset(workspace: Workspace) -> None:
    with st.sidebar:
        st.markdown(f"**{inert(workspace.source.name)}**")
        if workspace.source.simulated:
            st.caption("Simulated data: no real incidents.")
        TWELVE_HOUR.set(
            Memory("workspace").widget(st.toggle, "12-hour clock", "twelve hour", False)
        )
    if st.session_state.get("unsaved"):
        st.warning("The store cannot be written to, so uploads and choices end with this tab.")
