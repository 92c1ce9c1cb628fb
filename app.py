"""The dashboard's entry point: `streamlit run app.py`."""

from incidentlab.dashboard.navigation import run_chosen_page

run_chosen_page()
