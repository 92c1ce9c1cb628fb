"""The filters and the open tab live in the page's address, so that a link reproduces the view."""

from collections.abc import Mapping
from datetime import date

import streamlit as st

from incidentlab.dashboard.workspace import Workspace

# Says that the view is the whole dataset, whatever filters the reader of the link last used.
UNFILTERED = {"filters": ["none"]}
PLAIN = ("from", "to", "where")


def follow_address(workspace: Workspace, page: str) -> None:
    """Take over an address that the user came in by; otherwise write the view into it."""
    memory, tab = workspace.memory, f"{page} section"
    items = workspace.filter_items | {name: name for name in PLAIN}
    given = {n: v for n in (*items, *UNFILTERED, "tab") if (v := st.query_params.get_all(n))}
    if given != st.session_state.get("address written"):
        if given.keys() - {"tab"}:
            memory.drop(*items.values())
        for name, values in given.items():
            if name in items and (name not in ("from", "to") or _is_day(values[0])):
                memory.set(items[name], values[0] if name in PLAIN else values)
        if "tab" in given:
            memory.set(tab, given["tab"][0])
    view = _listed({name: memory.values.get(item) for name, item in items.items()}) or UNFILTERED
    view = view | _listed({"tab": memory.values.get(tab)})
    st.session_state["address written"] = view
    if view != given:
        others = {n: st.query_params.get_all(n) for n in st.query_params if n not in given}
        st.query_params.from_dict(others | view)


def _listed(values: Mapping[str, str | list[str] | None]) -> dict[str, list[str]]:
    return {n: [v] if isinstance(v, str) else list(v) for n, v in values.items() if v}


def _is_day(text: str) -> bool:
    try:
        return 1700 <= date.fromisoformat(text).year <= 2200
    except ValueError:
        return False
