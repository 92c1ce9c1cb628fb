"""The Data page's timeline of the record, with a button to undo what was done about each fault."""

import streamlit as st

from engine.inputs import Reading
from incidentlab.analyses.data.record import KIND_NAMES, timeline
from incidentlab.dashboard.items import show_chart
from incidentlab.dashboard.text import inert
from incidentlab.dashboard.workspace import Workspace
from incidentlab.provenance import Provenance

MOST_IN_VIEW, LIST_HEIGHT = 6, 420
UNDO_HINT = "This sets a reading rule, so it holds for every fault of the kind in this dataset."


def show_record(workspace: Workspace, reading: Reading) -> None:
    if not (faults := reading.report.faults):
        return
    show_chart(timeline(reading), Provenance(reading))
    with st.container(height=LIST_HEIGHT if len(faults) > MOST_IN_VIEW else "content"):
        for number, fault in enumerate(faults, 1):
            words, button = st.columns([7, 1], vertical_alignment="center")
            words.markdown(f"**{KIND_NAMES[fault.kind]}.** {inert(fault.sentence)}")
            button.button(
                "Undo" if fault.treated else "Redo",
                key=f"fault {number}",
                help=UNDO_HINT,
                on_click=workspace.memory.set,
                args=(f"rule {fault.rule}", "ignore" if fault.treated else "adjust"),
            )
