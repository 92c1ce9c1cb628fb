from datetime import timedelta

import streamlit as st

from engine.patrol import analyse_patrol
from incidentlab.ui.area_sections import show_areas, show_cells
from incidentlab.ui.charts import show_chart
from incidentlab.ui.page import show_commands, start_page
from incidentlab.ui.patrol_controls import hours_slider, patrol_controls
from incidentlab.ui.plan_section import show_plan
from incidentlab.ui.text import show_finding, show_text
from incidentlab.views import patrol_charts as charts
from incidentlab.views import patrol_words as words

page = start_page("Patrol hours", "incidents")
answer = st.container()
tuning = st.expander("Model settings")
with tuning:
    settings = patrol_controls(page.memory)

with answer:
    analysis = page.fitted(analyse_patrol, page.data, settings)
    week, holdout = analysis.week, analysis.holdout
    finding = st.container()
    section = page.section("patrol section", "Heatmap and coverage", "Shift plan", "By area", "Map")
    hours = hours_slider(page.memory, section in ("Heatmap and coverage", "Map"))
    with finding:
        show_finding(words.describe_peak(analysis), words.describe_heaps(analysis, hours))
        page.show_warnings(analysis.warnings)
    source = page.provenance(words.patrol_options(settings, hours))
    commands = {"patrol": source}
    if section == "Heatmap and coverage":
        for heatmap in charts.heatmaps(analysis, hours):
            show_chart(heatmap, source)
        show_chart(
            charts.arc_curve(holdout, hours),
            source,
            "The ARC curve shows the share of incidents that fall within each number of patrol "
            "hours.",
        )
        show_text(
            words.describe_coverage(analysis, hours),
            "Held-out incidents were hidden from the fit, as next month's would be. Aoristic is "
            "the usual method: it spreads each incident evenly over its time window.",
        )
        show_text(
            words.describe_gain(analysis),
            "A gain of 0.01 nats makes the times really seen about 1% more probable, each. A "
            "small p means that chance alone would rarely give such a gain.",
        )
        show_chart(charts.weekly_curve(week), source)
        show_chart(charts.day_groups_chart(week), source)
        show_text(words.describe_groups(week))
        show_chart(charts.daily_arcs(holdout), source)
    elif section == "Shift plan":
        first_day = page.data.last_day + timedelta(1)
        if planned := show_plan(
            page,
            analysis.demand(page.data),
            week.day_groups,
            first_day,
            words.model_options(settings),
        ):
            commands["plan"] = planned
    elif section == "By area":
        show_areas(page, analysis, source)
    else:
        show_cells(page, analysis, hours, source)

with tuning:
    show_text(
        words.describe_tuning(week),
        "Penalties set how smooth the pattern is. Degrees of freedom count how many separate "
        "numbers it really uses. AIC compares fits to the same data: lower is better.",
    )
show_commands(**commands)
