"""The Patrol hours page's settings."""

import streamlit as st

from engine.patrol import PatrolSettings
from engine.patrol.settings import WEEKDAYS_AND_WEEKEND, parse_groups
from incidentlab.ui.memory import Memory

GROUPINGS = {
    "auto": "Find them in the data",
    "number": "A set number of groups",
    "weekend": "Weekdays and weekend",
    "own": "My own groups",
}
CRITERIA = {"evidence": "Bayesian evidence", "aic": "AIC, as in the paper"}


def hours_slider(memory: Memory, shown: bool = True) -> int:
    if not shown:
        return memory.values.get("patrol hours", 112)
    hint = "The busiest hours are chosen first, and get a dot on the heatmap."
    return memory.widget(
        st.slider, "Patrol hours a week", "patrol hours", 112, min_value=1, max_value=168, help=hint
    )


def patrol_controls(memory: Memory) -> PatrolSettings:
    left, right = st.columns(2)
    with left:
        grouping = memory.choice(
            "Day groups", "grouping", list(GROUPINGS), format_func=GROUPINGS.get,
            help="Days in one group share a daily pattern, and so lend each other data.",
        )  # fmt: skip
        groups = WEEKDAYS_AND_WEEKEND if grouping == "weekend" else None
        if grouping == "number":
            groups = memory.widget(st.slider, "Groups", "group count", 2, min_value=1, max_value=7)
        own = grouping == "own" and memory.widget(
            st.text_input, "Groups, separated by slashes", "own groups", "Mon-Thu/Fri/Sat,Sun"
        )
    with right:
        criterion = memory.choice(
            "Tune the smoothing by", "criterion", list(CRITERIA), format_func=CRITERIA.get,
            help="Both weigh a closer fit against a more complicated pattern.",
        )  # fmt: skip
        hard = memory.widget(
            st.toggle, "Make the days in a group identical", "hard groups", False,
            help="Gives one schedule for each group. Otherwise such days are only drawn together.",
        )  # fmt: skip
    return PatrolSettings(parse_groups(own) if own else groups, hard, criterion)
