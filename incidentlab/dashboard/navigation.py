"""The pages and their addresses."""

import streamlit as st

from engine import InputError
from incidentlab.analyses.registry import ANALYSES
from incidentlab.dashboard.text import inert
from incidentlab.locations import DASHBOARD


class PageEnded(Exception):
    """The page has said why it cannot go on."""


PAGES = {
    "home": "Home",
    **{name: analysis.title for name, analysis in ANALYSES.items() if analysis.title},
    "stored": "Stored",
}


def page(address: str) -> st.Page:
    script = DASHBOARD / "pages" / f"{address}.py"
    return st.Page(script, title=PAGES[address], url_path=address, default=address == "home")


def run_chosen_page() -> None:
    st.session_state["routed"] = True
    try:
        st.navigation([page(address) for address in PAGES], expanded=True).run()
    except PageEnded:
        pass
    except InputError as error:
        st.error(inert(str(error)))


def ensure_routed() -> None:
    """A new server's first request runs a deep-linked page without app.py. Go round again."""
    if not st.session_state.get("routed"):
        st.session_state["routed"] = True
        st.navigation([page(address) for address in PAGES])
        st.rerun()
