import streamlit as st

from engine.patrol import PlanSettings, ShiftRules
from incidentlab.brief.contents import gather_brief
from incidentlab.brief.files import brief_html, brief_workbook
from incidentlab.exports import MEDIA_TYPES
from incidentlab.ui.area_sections import area_control
from incidentlab.ui.charts import show_chart
from incidentlab.ui.page import show_commands, start_page
from incidentlab.ui.plan_section import size_controls
from incidentlab.ui.text import inert, show_finding, show_text

page = start_page("Weekly brief", "incidents")
with st.container(horizontal=True):
    by = area_control(page)
    rules = ShiftRules(*size_controls(page.memory))
brief = gather_brief(page, by, PlanSettings(rules))

show_finding(brief.title, *brief.summary)
with st.container(horizontal=True):
    st.download_button(
        "Download the brief (HTML)",
        lambda: brief_html(brief),
        "brief.html",
        "text/html",
        on_click="ignore",
        type="primary",
    )
    st.download_button(
        "Download its numbers (xlsx)",
        lambda: brief_workbook(brief),
        "brief.xlsx",
        MEDIA_TYPES["xlsx"],
        on_click="ignore",
    )
for section in brief.sections:
    st.header(section.title, anchor=False)
    for paragraph in filter(None, section.text):
        show_text(paragraph)
    for chart in section.charts:
        show_chart(chart, brief.provenance)
    for caption, table in section.tables.items():
        if caption:
            st.caption(inert(caption))
        st.dataframe(table, hide_index=True, height="content")
show_commands(brief=brief.provenance)
