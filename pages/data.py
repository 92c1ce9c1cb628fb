import streamlit as st

from engine import InputError
from incidentlab.ui import reading_controls as controls
from incidentlab.ui.choosing import dataset_control, upload_control
from incidentlab.ui.chosen import chosen_dataset
from incidentlab.ui.fresh_data import download_control, update_controls
from incidentlab.ui.page import open_page
from incidentlab.ui.reading_account import show_account, show_overview, show_preview
from incidentlab.ui.sidebar import show_dataset, show_filters
from incidentlab.ui.text import inert, show_finding, show_warnings
from incidentlab.ui.workspace import Workspace
from incidentlab.views.reading import describe_reading

open_page("Data")
upload_control()
dataset_control()
download_control()
workspace = Workspace(chosen_dataset())
update_controls(workspace)
show_dataset(workspace)

# Whatever step fails, the controls that can mend it must still be drawn.
table = whole = reading = None
try:
    table = workspace.table
    whole = workspace.whole
    show_filters(workspace)
    reading = workspace.filtered
except InputError as error:
    st.error(inert(str(error)))

if reading:
    show_finding(describe_reading(reading))
    show_warnings(reading.report.warnings)
    controls.utc_preview(workspace, reading)
if table:
    st.subheader("Columns", anchor=False)
    controls.column_controls(workspace, whole)
    show_preview(table, reading)
if reading:
    show_account(reading)
if table and workspace.kind == "incidents":
    with st.expander("Reading rules, and the rows that each touched"):
        controls.rule_controls(workspace, reading)
with st.expander("File layout"):
    controls.layout_controls(workspace, table.layout if table else {})
if reading:
    show_overview(reading)
