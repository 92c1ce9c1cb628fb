"""Whose store a tab uses, and what it may do. Alone on this computer, everything is the user's."""

import hashlib
import os

import streamlit as st

from engine import InputError
from engine.store import Store
from incidentlab.dashboard.text import inert

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def serving_a_team() -> bool:
    """By choice, or because the server listens beyond this computer."""
    chosen = os.environ.get("INCIDENTLAB_TEAM") or os.environ.get("INCIDENTLAB_USER_HEADER")
    return bool(chosen) or st.get_option("server.address") not in LOOPBACK


def identity() -> str | None:
    """From a proxy's header, or from Streamlit's own sign-in."""
    if header := os.environ.get("INCIDENTLAB_USER_HEADER"):
        return st.context.headers.get(header) or None
    return f"{st.user.get('iss')} {st.user.get('sub')}" if st.user.get("is_logged_in") else None


def require_sign_in() -> None:
    """Once on each page. A signed-in visitor can sign out, as on a shared computer they must."""
    _stop_a_stranger()
    if serving_a_team() and st.user.get("is_logged_in"):
        name = st.user.get("name") or st.user.get("email")
        label = f"Sign out ({name})" if name else "Sign out"
        st.sidebar.button(inert(label), on_click=st.logout, type="tertiary")


def _stop_a_stranger() -> None:
    if serving_a_team() and not identity():
        if "is_logged_in" in st.user:
            st.write("Sign in to open your own data and results.")
            st.button("Sign in", on_click=st.login, type="primary")
            st.stop()
        raise InputError(
            "This server is set up for a team, and does not know who you are. Its operator must "
            "set up sign-in or a proxy, as docs/team.md describes."
        )


def store() -> Store:
    if not serving_a_team():
        return Store()
    _stop_a_stranger()
    return Store(
        Store().home / "visitors" / hashlib.sha256(str(identity()).encode()).hexdigest()[:32]
    )


def may_download() -> bool:
    """A visitor who can name an address can make the server ask its own network."""
    return not serving_a_team() or os.environ.get("INCIDENTLAB_ALLOW_DOWNLOADS") == "1"
