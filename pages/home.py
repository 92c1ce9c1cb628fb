import streamlit as st

from engine import InputError
from incidentlab.analyses.data.words import describe_reading
from incidentlab.analyses.registry import ANALYSES
from incidentlab.dashboard import navigation
from incidentlab.dashboard.choosing import upload_control
from incidentlab.dashboard.chosen import chosen_dataset
from incidentlab.dashboard.page import open_page
from incidentlab.dashboard.sidebar import show_dataset
from incidentlab.dashboard.text import inert, show_finding
from incidentlab.dashboard.workspace import Workspace

open_page("Incident Lab")
st.write(
    "Upload an export from your records system, and learn when incidents happen even where "
    "their times are only a window. Nothing leaves the computer that runs this."
)
upload_control()

try:
    workspace = Workspace(chosen_dataset())
    show_dataset(workspace)
    show_finding(f"In use: {workspace.source.name}", describe_reading(workspace.whole))
except InputError as error:
    st.error(inert(f"{error} See the Data page."))

st.subheader("What each page answers", anchor=False)
for address, entry in ANALYSES.items():
    if entry.title:
        link, question = st.columns([1, 4], vertical_alignment="center")
        link.page_link(navigation.page(address), label=f"**{entry.title}**")
        question.write(entry.question)

st.caption(
    "These are estimates of when reported incidents fall. They reflect reporting and policing as "
    "well as crime, and do not show that a patrol prevents anything."
)
