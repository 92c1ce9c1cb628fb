"""The pages, and the question that each answers."""

from dataclasses import dataclass

import streamlit as st

from engine import InputError
from incidentlab.locations import DASHBOARD
from incidentlab.ui.text import inert


@dataclass(frozen=True)
class Entry:
    title: str
    question: str


class PageEnded(Exception):
    """The page has said why it cannot go on."""


PAGES = {
    "home": Entry("Home", ""),
    "data": Entry("Data", "Was my file read correctly, and what became of every row?"),
    "patrol": Entry(
        "Patrol hours", "When in the week do incidents happen, and which hours cover the most?"
    ),
    "forecast": Entry("Next week", "How many incidents should each area expect, hour by hour?"),
    "brief": Entry("Weekly brief", "What does Monday's meeting need to know?"),
    "trend": Entry("Trend and change points", "Has the rate changed, when, and how sure are we?"),
    "compare": Entry("Model comparison", "What comes next, and which forecast should I trust?"),
    "states": Entry("State risk", "How does a rare event's risk divide among US states and sites?"),
    "nowcast": Entry("Nowcast", "What will the official figures say about the months they lack?"),
    "stored": Entry("Stored", "What is kept on this computer, and how do I delete it?"),
}


def page(address: str) -> st.Page:
    script = DASHBOARD / "pages" / f"{address}.py"
    return st.Page(script, title=PAGES[address].title, url_path=address, default=address == "home")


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
