"""The warnings that bear on a page's own answer, each with its remedy."""

from collections.abc import Sequence

import streamlit as st

from engine.cautions import COUNTS
from engine.inputs import Reading
from incidentlab.dashboard import navigation
from incidentlab.dashboard.memory import Memory
from incidentlab.dashboard.text import for_browser


def show_notes(
    notes: Sequence[str], reading: Reading, topics: Sequence[str], memory: Memory
) -> None:
    """The report's own `notes`, and the reading's warnings about the page's `topics`."""
    report = reading.report
    bearing = [
        warning
        for warning in report.warnings
        if report.kind not in ("incidents", "counts")
        or getattr(warning, "about", None) in (COUNTS, *topics)
    ]
    faults = {fault.sentence: fault for fault in report.faults}
    # Made on every run: tabs and folded parts below would reset if their position changed.
    with st.container():
        for number, note in enumerate(dict.fromkeys((*bearing, *notes))):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(for_browser(note))
                if (fault := faults.get(note)) and fault.treated:
                    undo = (f"rule {fault.rule}", "ignore")
                    st.button(
                        "Use the record as it is", f"undo {number}", on_click=memory.set, args=undo
                    )
                elif note in reading.source.notes:
                    continue
                elif (fault or note in bearing) and st.button("Put it right", f"remedy {number}"):
                    st.switch_page(navigation.page("data"))
