"""Controls that override the reader's guesses and defaults."""

from dataclasses import replace
from functools import cache
from zoneinfo import available_timezones

import streamlit as st

from engine.inputs import Reading
from engine.inputs.files.delimited import SEPARATORS
from engine.inputs.kinds.recognise import KINDS
from engine.inputs.options import RULES
from incidentlab.provenance import Provenance
from incidentlab.ui.charts import show_chart
from incidentlab.ui.workspace import Workspace
from incidentlab.views.reading import ROLE_NAMES, daily_profiles

BOX_WIDTH = 210
ORDERS = {"": "Find it from the dates", False: "Month first (12/31)", True: "Day first (31/12)"}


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
    with st.container(horizontal=True, vertical_alignment="bottom"):
        workspace.memory.choice(
            "Day and month order",
            "day_first",
            list(ORDERS),
            format_func=ORDERS.get,
            width=BOX_WIDTH,
        )
        workspace.memory.choice(
            "Time zone",
            "timezone",
            ["", *_zones()],
            format_func=lambda zone: zone or "Use times as written",
            help="Stamps marked as UTC are converted to this zone. Others are left as written.",
            width=BOX_WIDTH,
        )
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
        rows = f" ({touched.get(name, 0):,} rows)" if reading else ""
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
