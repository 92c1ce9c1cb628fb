"""The shift plan, as a section of the Patrol hours and Next week pages."""

import streamlit as st

from incidentlab.analyses.options import AverageWeek, NextWeek, Options
from incidentlab.analyses.plan.options import PlanOptions
from incidentlab.analyses.plan.report import report
from incidentlab.dashboard.page import Page

ALIKE = {
    "Any start on any day": None,
    "Weekdays alike, weekend alike": "weekend",
    "Every day alike": "Mon-Sun",
    "Alike within the day groups found": "auto",
}
ROUND_THE_CLOCK = (
    "For round-the-clock staffing. Each shift is then one officer's, and the number on duty "
    "follows the incidents."
)


def show(page: Page, basis: Options) -> None:
    """`basis` holds the options of the week to plan for."""
    with st.container(horizontal=True):
        page.control(PlanOptions, "shift_hours")
        page.control(PlanOptions, "shifts", max_value=100_000)
        page.control(PlanOptions, "minimum_on_duty", placeholder="None", help=ROUND_THE_CLOCK)
    with st.container(horizontal=True):
        look: dict = {"format_func": "{:02}:00".format, "placeholder": "Any"}
        starts = page.memory.several("Allowed start hours", "starts", range(24), **look)
        page.control(PlanOptions, "fewest_a_day")
        page.control(PlanOptions, "most_a_day", placeholder="No cap")
        alike = page.memory.choice("Start times", "same start", list(ALIKE))
    page.control(
        PlanOptions, "present", width="stretch", placeholder="Mon-Fri 08-16; Sat,Sun 20-04 x2"
    )
    ahead = isinstance(basis, NextWeek)
    options = page.remembered(
        PlanOptions,
        **vars(basis.narrowed(NextWeek) if ahead else NextWeek()),
        **vars(AverageWeek() if ahead else basis.narrowed(AverageWeek)),
        next_week=ahead,
        starts=",".join(map(str, sorted(starts))) or None,
        same_start=ALIKE[alike],
    )
    page.show_within(report(page, options), options)
