"""Waiting on a page for a fit, which the user can stop."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.libraries.deferred import being_fetched
from engine.store import Fitted
from incidentlab.dashboard import navigation, running, visitor
from incidentlab.dashboard.text import inert


def wait_for(key: str, work: Callable[..., Any], place: Any) -> Fitted:
    """Show progress until the work ends. If the user stops it, so does the page."""
    stopped = st.session_state.setdefault("stopped", set())
    if key not in stopped:
        run = running.start(f"{visitor.store().home} {key}", work)

        def stop() -> None:
            stopped.add(key)
            run.cancelled.set()

        if not run.finished.wait(0.3):
            with place.container(horizontal=True, vertical_alignment="bottom"):
                bar = st.empty()
                st.button("Stop the fit", key=f"stop {key}", on_click=stop)
            while not run.finished.wait(0.15):
                bar.progress(min(max(run.done, 0.0), 1.0), inert(being_fetched() or run.step))
            place.empty()
        if not isinstance(run.outcome, Exception):
            return run.outcome
        if not isinstance(run.outcome, running.CancelledError):
            raise run.outcome
        stopped.add(key)
    with place.container():
        st.info("The fit was stopped, and nothing half-done was kept.")
        st.button("Fit again", on_click=stopped.discard, args=(key,))
    raise navigation.PageEnded
