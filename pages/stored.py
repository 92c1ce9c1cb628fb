import streamlit as st

from incidentlab.dashboard import visitor
from incidentlab.dashboard.page import open_page
from incidentlab.dashboard.storage import show_datasets, show_fits
from incidentlab.dashboard.text import show_text

open_page("Stored")
store = visitor.store()
show_text(f"Uploads, settings and results are kept on this computer, in {store.home}")

st.subheader("Datasets", anchor=False, help="A dataset stays until you delete it.")
show_datasets(store)
st.subheader(
    "Results",
    anchor=False,
    help="A deleted result is fitted again when needed. Past 1 GB, the longest unused go first.",
)
show_fits(store)
