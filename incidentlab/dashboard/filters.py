"""The bar under a page's title: what it is narrowed to, the rows behind it, and reading notes."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError
from engine.inputs import Reading
from incidentlab.dashboard import navigation
from incidentlab.dashboard.address import follow_address
from incidentlab.dashboard.rows import show_rows
from incidentlab.dashboard.text import inert
from incidentlab.dashboard.workspace import Workspace
from incidentlab.words.dates import day_name, span_name
from incidentlab.words.numbers import plural

MOST_CHIPS = 4
OTHER_FILTERS = "Such as `zone=3` or `fatalities>=4`, with semicolons between. Also `!=`, `<=`."


def show_filters(workspace: Workspace, page: str = "data") -> Any:
    """Gives the place in the bar for a caption."""
    follow_address(workspace, page)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="bar"):
        caption = st.container().empty()
        _chips(workspace)
        with st.popover("Filter", icon=":material/filter_list:", type="tertiary"):
            _controls(workspace)
        try:
            reading = workspace.filtered
        except InputError:
            return caption
        st.button(
            "See the rows",
            icon=":material/table_rows:",
            type="tertiary",
            on_click=partial(ask_for_rows, None),
        )
        if page != "data" and (notes := len(_notes(reading))):
            label = plural(notes, "reading note")
            st.page_link(navigation.page("data"), label=label, icon=":material/info:")
    if asked := st.session_state.pop("rows asked for", None):
        show_rows(reading, *asked)
    return caption


def ask_for_rows(days: tuple[date, date] | None) -> None:
    st.session_state["rows asked for"] = (days,)


def narrow(workspace: Workspace, role: str, value: str) -> None:
    """Show only one area or offence, on every page. A row of totals is neither."""
    if role in workspace.filter_items and value in workspace.choices(role):
        workspace.memory.set(workspace.filter_items[role], [value])


def narrow_days(workspace: Workspace, first: date, last: date) -> None:
    whole = workspace.whole.report
    workspace.memory.set("from", max(first, whole.first).isoformat())
    workspace.memory.set("to", min(last, whole.last).isoformat())


def _notes(reading: Reading) -> set[str]:
    return {*reading.report.warnings, *(fault.sentence for fault in reading.report.faults)}


def _chips(workspace: Workspace) -> None:
    memory = workspace.memory

    def chip(label: str, remove: Any, *arguments: Any) -> None:
        look: dict = {"icon": ":material/close:", "icon_position": "right", "type": "primary"}
        st.button(inert(label), on_click=remove, args=arguments, key=f"chip {label}", **look)

    for role, item in workspace.filter_items.items():
        values = memory.values.get(item) or []
        if len(values) > MOST_CHIPS:
            chip(plural(len(values), role), memory.drop, item)
            continue
        for value in dict.fromkeys(values):
            chip(
                f"{role.capitalize()}: {value}", memory.set, item, [v for v in values if v != value]
            )
    first, last = memory.day("from"), memory.day("to")
    if first and last:
        chip(span_name(first, last), memory.drop, "from", "to")
    elif day := first or last:
        chip(f"{'From' if first else 'To'} {day_name(day)}", memory.drop, "from", "to")
    if where := memory.values.get("where"):
        chip(where, memory.drop, "where")


def _controls(workspace: Workspace) -> None:
    whole, memory = workspace.whole.report, workspace.memory
    for role, item in workspace.filter_items.items():
        hint = f"From the column {inert(whole.columns[role][0])}."
        memory.several(
            role.capitalize(), item, workspace.choices(role), placeholder="All", help=hint
        )
    with st.container(horizontal=True, width=420):
        memory.date("From", "from", help=f"The file starts on {day_name(whole.first)}.")
        memory.date("To", "to", help=f"Inclusive. The file ends on {day_name(whole.last)}.")
    memory.widget(
        st.text_input, "Other filters", "where", "", placeholder="column=value", help=OTHER_FILTERS
    )
