"""The dashboard's entry point: `streamlit run app.py`."""

from incidentlab.ui.navigation import run_chosen_page

run_chosen_page()
