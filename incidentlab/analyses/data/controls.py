"""The Data page: choosing data, and overriding the reader's guesses and defaults."""

from dataclasses import replace
from functools import cache, partial
from zoneinfo import available_timezones

import numpy as np
import streamlit as st

from engine import InputError
from engine.inputs import Reading
from engine.inputs.files.delimited import SEPARATORS
from engine.inputs.files.table import Table
from engine.inputs.kinds.recognise import KINDS
from engine.inputs.options import RULES
from engine.inputs.roles.doubts import UndecidedError
from incidentlab.analyses.data.crs_controls import system_controls
from incidentlab.analyses.data.doubt_controls import ask
from incidentlab.analyses.data.options import CheckOptions
from incidentlab.analyses.data.record_controls import show_record
from incidentlab.analyses.data.report import report
from incidentlab.analyses.data.utc import daily_profiles
from incidentlab.analyses.data.words import ROLE_NAMES, preview
from incidentlab.dashboard.choosing import dataset_control, upload_control
from incidentlab.dashboard.chosen import chosen_dataset
from incidentlab.dashboard.filters import show_filters
from incidentlab.dashboard.fresh_data import download_control, update_controls
from incidentlab.dashboard.items import show_chart, show_items
from incidentlab.dashboard.page import Page
from incidentlab.dashboard.sidebar import show_dataset
from incidentlab.dashboard.text import for_browser, show_finding, show_warnings
from incidentlab.dashboard.workspace import Workspace
from incidentlab.provenance import Provenance

BOX_WIDTH = 210
PREVIEW_ROWS = 200
ORDERS = {"": "Find it from the dates", False: "Month first (12/31)", True: "Day first (31/12)"}


def show() -> None:
    upload_control()
    dataset_control()
    download_control()
    workspace = Workspace(chosen_dataset())
    update_controls(workspace)
    show_dataset(workspace)

    # Whatever step fails, the controls that can mend it must still be drawn.
    table = whole = reading = None
    try:
        table = workspace.table
        whole = workspace.whole
        show_filters(workspace)
        reading = workspace.filtered
    except UndecidedError as error:
        ask(workspace, error.doubt, in_use=False)
    except InputError as error:
        st.error(for_browser(error))

    if reading:
        account = report(Page("data", workspace), CheckOptions())
        show_finding(*account.finding)
        with st.container():
            for doubt in reading.report.doubts[:1]:
                ask(workspace, doubt)
        asked = [doubt.warning for doubt in reading.report.doubts[:1]]
        told = {*asked, *(fault.sentence for fault in reading.report.faults)}
        show_warnings(each for each in reading.report.warnings if each not in told)
        show_record(workspace, reading)
        utc_preview(workspace, reading)
    if table:
        st.subheader("Columns", anchor=False)
        column_controls(workspace, whole)
        system_controls(workspace, whole.report.columns if whole else {})
        show_preview(table, reading)
    if reading:
        show_items(account.section("Rows").items, Provenance(reading))
    if table and workspace.kind == "incidents":
        with st.expander("Reading rules, and the rows that each touched"):
            rule_controls(workspace, reading)
    with st.expander("File layout"):
        layout_controls(workspace, table.layout if table else {})
    if reading:
        show_items(account.section("Charts").items, Provenance(reading))


def show_preview(table: Table, reading: Reading | None) -> None:
    st.subheader("Preview", anchor=False)
    frames = {"As understood": preview(reading.data, PREVIEW_ROWS)} if reading else {}
    frames["As written"] = table.frame(np.arange(min(len(table), PREVIEW_ROWS)))
    for tab, frame in zip(st.tabs(list(frames)), frames.values(), strict=True):
        tab.dataframe(frame, height=250, hide_index=frame.index.name is None)


@cache
def _zones() -> list[str]:
    return sorted(available_timezones())


def column_controls(workspace: Workspace, reading: Reading | None) -> None:
    """A box for each role, showing the column in use."""
    found = reading.report.columns if reading else {}
    roles = KINDS[workspace.kind].roles
    workspace.memory.choice(
        "Kind of data",
        "kind",
        ["", *KINDS],
        format_func=lambda kind: KINDS[kind].what if kind else f"Found: {workspace.kind}",
        width=2 * BOX_WIDTH + 16,
    )
    with st.container(horizontal=True):
        for role in roles:
            headers = found.get(role, ())
            joined = [" + ".join(headers)] if len(headers) > 1 else []
            workspace.columns.choice(
                ROLE_NAMES[role],
                role,
                ["", *joined, *workspace.table.columns],
                default=" + ".join(headers),
                format_func=lambda header: header or "None",
                width=BOX_WIDTH,
            )
    choice = partial(workspace.memory.choice, width=BOX_WIDTH)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice("Day and month order", "day_first", list(ORDERS), format_func=ORDERS.get)
        hint = "Stamps marked as UTC are converted to this zone. Others are left as written."
        zones = {"": "Use times as written"} | {zone: zone for zone in _zones()}
        choice("Time zone", "timezone", list(zones), format_func=zones.get, help=hint)
        if workspace.columns.values:
            st.button(
                "Find the columns again",
                on_click=workspace.columns.drop,
                args=tuple(workspace.columns.values),
            )
    st.caption("Changes to columns are remembered for every file that has the same header.")


def utc_preview(workspace: Workspace, reading: Reading) -> None:
    """Both readings of stamps that claim to be UTC, side by side."""
    if not reading.report.utc_stamps:
        return
    zone = reading.options.timezone or workspace.memory.choice(
        "Preview the stamps converted to",
        "preview zone",
        _zones(),
        default="America/New_York",
        help="Only a preview. To use a zone, choose it under Columns.",
    )
    versions = {"As written": None, f"Converted to {zone}": zone}
    data = {
        n: workspace.read(replace(reading.options, timezone=z)).data for n, z in versions.items()
    }
    show_chart(daily_profiles(data), Provenance(reading))


def rule_controls(workspace: Workspace, reading: Reading | None) -> None:
    touched = reading.report.touched if reading else {}
    grid = st.columns(2)
    for position, (name, rule) in enumerate(RULES.items()):
        rows = f" ({touched[name]:,} rows)" if name in touched else ""
        with grid[position % 2]:
            workspace.memory.choice(
                rule.situation + rows,
                f"rule {name}",
                list(rule.choices),
                format_func=rule.choices.get,
            )


def layout_controls(workspace: Workspace, found: dict[str, str]) -> None:
    def shown(item: str) -> str:
        return f"Found: {found[item]}" if item in found else "Automatic"

    memory, grid = workspace.memory, st.columns(4)
    with grid[0]:
        memory.widget(st.text_input, "Encoding", "encoding", "", placeholder=shown("encoding"))
    with grid[1]:
        options = ["", *SEPARATORS.values()]
        memory.choice(
            "Separator", "separator", options, format_func=lambda s: s or shown("separator")
        )
    with grid[2]:
        look = {"min_value": 1, "value": None, "placeholder": "Automatic"}
        memory.widget(st.number_input, "Header row", "header_row", None, **look)
    with grid[3]:
        memory.widget(st.text_input, "Sheet", "sheet", "", placeholder=shown("sheet"))
