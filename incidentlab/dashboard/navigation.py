"""The pages and their addresses, grouped by the question that they answer."""

import streamlit as st

from engine import InputError
from engine.libraries.missing import explain
from incidentlab.analyses.registry import ANALYSES, DATA, GROUPS
from incidentlab.dashboard.text import for_browser
from incidentlab.locations import DASHBOARD


class PageEnded(Exception):
    """The page has said why it cannot go on."""


# Each address's title and group.
PAGES = {each.address: (each.title, each.group) for each in ANALYSES.values() if each.title}
PAGES["stored"] = ("Stored", DATA)


def page(address: str) -> st.Page:
    script = DASHBOARD / "pages" / f"{address}.py"
    return st.Page(script, title=PAGES[address][0], url_path=address, default=address == "home")


def _navigation() -> st.Page:
    st.session_state["routed"] = True
    groups = {
        name: [page(at) for at, (_, group) in PAGES.items() if group == name] for name in GROUPS
    }
    return st.navigation(groups, expanded=True)


def run_chosen_page() -> None:
    try:
        _navigation().run()
    except PageEnded:
        pass
    except InputError as error:
        st.error(for_browser(error))
    except ImportError as error:
        st.error(explain(error))


def ensure_routed() -> None:
    """A new server's first request runs a deep-linked page without app.py. Go round again."""
    if not st.session_state.get("routed"):
        _navigation()
        st.rerun()
