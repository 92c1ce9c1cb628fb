"""The shift plan, on the Patrol hours page and the forecast page."""

from datetime import date

import streamlit as st

from engine import InputError
from engine.patrol import PlanSettings, ShiftRules, plan_shifts
from engine.patrol.penalties import Groups
from engine.patrol.plan import Demand, parse_schedule
from engine.patrol.settings import WEEKDAYS_AND_WEEKEND
from incidentlab.exports import MEDIA_TYPES
from incidentlab.provenance import Provenance
from incidentlab.ui.charts import show_chart, show_table
from incidentlab.ui.memory import Memory
from incidentlab.ui.page import Page
from incidentlab.ui.text import inert, show_finding
from incidentlab.views import plans


def size_controls(memory: Memory) -> tuple[int, int]:
    """A shift's hours, and the shifts a week."""
    hours = memory.widget(
        st.number_input, "Shift length (hours)", "shift hours", 8, min_value=1, max_value=24
    )
    return hours, memory.widget(
        st.number_input, "Shifts a week", "shifts", 14, min_value=1, max_value=100_000
    )


def _rules(memory: Memory, found: Groups | None) -> ShiftRules:
    optional = {"min_value": 0, "value": None}
    groups = {
        "Any start on any day": (),
        "Weekdays alike, weekend alike": WEEKDAYS_AND_WEEKEND,
        "Every day alike": (tuple(range(7)),),
    }
    if found:
        groups["Alike within the day groups found"] = found
    with st.container(horizontal=True):
        hours, shifts = size_controls(memory)
        minimum = memory.widget(
            st.number_input,
            "Minimum on duty",
            "minimum on duty",
            None,
            placeholder="None",
            **optional,
            help=(
                "For round-the-clock staffing. Each shift is then one officer's, and the number "
                "on duty follows the incidents."
            ),
        )
    with st.container(horizontal=True):
        starts = memory.several(
            "Allowed start hours",
            "starts",
            range(24),
            format_func="{:02}:00".format,
            placeholder="Any",
        )
        fewest = memory.widget(st.number_input, "Fewest a day", "fewest a day", 0, min_value=0)
        most = memory.widget(
            st.number_input, "Most a day", "most a day", None, placeholder="No cap", **optional
        )
        alike = memory.choice("Start times", "same start", list(groups))
    return ShiftRules(
        hours, shifts, tuple(sorted(starts)) or None, most, fewest, groups[alike], minimum
    )


def show_plan(
    page: Page, demand: Demand, groups: Groups | None, first_day: date, options: tuple[str, ...]
) -> Provenance | None:
    """`options` say where the demand came from. Gives the plan's provenance, if there is a plan."""
    next_week = "--next-week" in options
    try:
        rules = _rules(page.memory, groups)
        present = page.memory.widget(
            st.text_input,
            "Present schedule, to compare with",
            "present",
            "",
            placeholder="Mon-Fri 08-16; Sat,Sun 20-04 x2",
        )
        settings = PlanSettings(rules, parse_schedule(present))
        plan = page.fitted(plan_shifts, demand, settings)
    except InputError as error:
        st.error(inert(str(error)))
        return None
    source = page.provenance((*plans.plan_options(settings, present), *options))
    show_finding(*plans.describe_plan(plan))
    for chart in plans.plan_charts(plan):
        show_chart(chart, source)
    with st.container(horizontal=True):
        st.download_button(
            "Shifts as xlsx",
            lambda: plans.plan_workbook(plan, source),
            "shifts.xlsx",
            MEDIA_TYPES["xlsx"],
            on_click="ignore",
        )
        st.download_button(
            "Shifts as a calendar (.ics)",
            lambda: plans.plan_calendar(plan, source, first_day, not next_week),
            "shifts.ics",
            "text/calendar",
            on_click="ignore",
        )
    show_table(plans.shifts_table(plan.shifts), "shift-times", source)
    return source
