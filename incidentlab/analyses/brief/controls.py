import streamlit as st

from engine import InputError
from engine.inputs import Source
from incidentlab.analyses.brief.house_style import RECORD, USUAL, logo_text
from incidentlab.analyses.brief.options import SECTIONS, BriefOptions
from incidentlab.analyses.brief.report import report
from incidentlab.dashboard.controls import area_control, remembered_area
from incidentlab.dashboard.memory import Memory
from incidentlab.dashboard.page import Page
from incidentlab.dashboard.text import for_browser
from incidentlab.documents.contents import read_logo

# Choices that are remembered for each dataset, and that next week's upload starts from.
CARRIED = ("areas by", "shift hours", "shifts")
OWN_GROUPS = "One group a line, such as: Vehicle crime = Auto theft; Theft from vehicle"


def show(page: Page) -> None:
    style = Memory(RECORD)
    for item in CARRIED:
        if item not in page.memory.values and item in style.values:
            page.memory.set(item, style.values[item])
        elif page.memory.values.get(item) != style.values.get(item):
            style.set(item, page.memory.values[item])
    with page.heading, st.popover("Make it your department's", icon=":material/tune:"):
        st.caption("These are saved for every later brief, here and from the command line.")
        _house_style(page, style)
    options = page.remembered(BriefOptions, by=remembered_area(page))
    page.show(report, options, settings=_settings)


def _house_style(page: Page, style: Memory) -> None:
    style.widget(st.text_input, "Department", "department", "", max_chars=120, width=460)
    style.widget(st.text_area, "The analyst's comments", "comment", "", max_chars=1500)
    style.several(
        "After page one", "sections", list(SECTIONS), list(SECTIONS), format_func=SECTIONS.get
    )
    if by := remembered_area(page):
        names = ["all", *sorted(set(page.reading.column(by).unique()) - {""})[:500]]
        labelled = {"all": "Every area"}
        style.several(
            "A page for",
            "area pages",
            names,
            format_func=lambda name: labelled.get(name, name),
            placeholder="No area",
        )
    groups = style.values.get("groups", [])

    def regroup() -> None:
        own = [line for line in st.session_state["own groups"].splitlines() if line.strip()]
        style.set("groups", own + [USUAL] * st.session_state["usual groups"])

    st.toggle(
        "Add up violent and property offences", USUAL in groups, "usual groups", on_change=regroup
    )
    own = "\n".join(text for text in groups if text != USUAL)
    st.text_area(
        "Your own groups of offences",
        own,
        key="own groups",
        placeholder=OWN_GROUPS,
        on_change=regroup,
    )
    if style.values.get("logo"):
        st.button("Remove the logo", on_click=style.drop, args=("logo",))
    elif upload := st.file_uploader("Logo", ["png", "jpg", "jpeg"]):
        try:
            style.set("logo", logo_text(read_logo(Source(upload.name, upload.getvalue()))))
        except InputError as error:
            st.error(for_browser(error))
        else:
            st.rerun()


def _settings(page: Page) -> None:
    with st.container(horizontal=True):
        area_control(page)
        page.control(BriefOptions, "shift_hours")
        page.control(BriefOptions, "shifts", max_value=100_000)
