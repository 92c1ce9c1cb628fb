from collections.abc import Callable

import streamlit as st

from incidentlab.analyses.options import Options
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.patrol.report import report
from incidentlab.dashboard.controls import area_control, hours_slider, remembered_area
from incidentlab.dashboard.page import Page

OWN = "Mon-Thu/Fri/Sat,Sun"
GROUPINGS = {
    "auto": "Find them in the data",
    "number": "A set number of groups",
    "weekend": "Weekdays and weekend",
    "own": "My own groups",
}
CRITERIA = {"evidence": "Bayesian evidence", "aic": "AIC, as in the paper"}


def show(page: Page, plan: Callable[[Page, Options], None]) -> None:
    if page.data.has_clock.any():
        hours_slider(page)
    values = page.memory.values
    grouping = values.get("grouping", "auto")
    typed = {"number": str(values.get("group count", 2)), "own": values.get("own groups", OWN)}
    by = remembered_area(page) if page.section == "By area" else None
    options = page.remembered(
        PatrolOptions,
        groups=typed.get(grouping, grouping) or "auto",
        by=by,
        shown=tuple(values.get(f"areas shown {by}", ())),
    )
    page.show(
        report,
        options,
        settings=_settings,
        controls={"By area": _areas},
        more={"Shift plan": lambda: plan(page, options)},
    )


def _areas(page: Page) -> None:
    if by := area_control(page):
        names = page.reading.grouped(by).areas()[0]
        first = "Those that differ, then the largest"
        page.memory.several(
            "Show", f"areas shown {by}", names, placeholder=first, max_selections=24
        )


def _settings(page: Page) -> None:
    left, right = st.columns(2)
    with left:
        hint = "Days in one group share a daily pattern, and so lend each other data."
        grouping = page.memory.choice(
            "Day groups", "grouping", list(GROUPINGS), format_func=GROUPINGS.get, help=hint
        )
        if grouping == "number":
            page.memory.widget(st.slider, "Groups", "group count", 2, min_value=1, max_value=7)
        elif grouping == "own":
            page.memory.widget(st.text_input, "Groups, separated by slashes", "own groups", OWN)
    with right:
        hint = "Both weigh a closer fit against a more complicated pattern."
        page.control(PatrolOptions, "criterion", CRITERIA, help=hint)
        hint = "Gives one schedule for each group. Otherwise such days are only drawn together."
        page.control(PatrolOptions, "hard_groups", help=hint)
