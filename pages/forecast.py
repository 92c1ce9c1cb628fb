from datetime import datetime, time

import streamlit as st

from engine import InputError, forecast
from engine.forecast.history import origin_range
from incidentlab.fitting import forecast_demand, trained_network
from incidentlab.provenance import flags
from incidentlab.ui.area_sections import area_control
from incidentlab.ui.charts import show_chart, show_table
from incidentlab.ui.page import offer_other_data, show_commands, start_page
from incidentlab.ui.patrol_controls import hours_slider
from incidentlab.ui.plan_section import show_plan
from incidentlab.ui.text import show_finding, show_text
from incidentlab.views import forecast_charts as charts
from incidentlab.views import forecast_words as words

HINTS = {
    "Usual week": "The area's average over the history, up to a year.",
    "Log score": "The log of the chance given to each incident's time. Higher is better.",
    "Over pooled": "The gain in log score over the pooled aoristic baseline.",
    "Paired error": "The standard error of that gain. A gain under twice this may be chance.",
    "Weekly error": "The mean absolute error of an area's weekly total.",
    "Coverage": "How often the 95% interval held an area's weekly total.",
    "Coverage, total": "How often it held the weekly total of all areas together.",
}
MODEL_HINT = (
    "Structured is a weekly pattern on a smooth level. DeepCensored is the paper's neural network, "
    "and takes about half a minute to train. The others are simple baselines."
)
FORMS = {"extended": "Ours, with weekly inputs", "paper": "The paper's"}

page = start_page("Next week", "incidents")
memory = page.memory
try:
    earliest, latest = origin_range(page.data)
except InputError as error:
    offer_other_data(error, "city")
with st.container(horizontal=True):
    by = area_control(page)
    incidents = page.reading.grouped(by)
    names = incidents.areas()[0]
    area = memory.choice(
        "Show",
        "area shown",
        ["", *names] if by else [""],
        format_func=lambda name: name or "All together",
    )
    model = memory.choice(
        "Model",
        "forecast model",
        list(forecast.MODELS),
        format_func=forecast.MODELS.get,
        help=MODEL_HINT,
    )
    day = memory.date(
        "Origin",
        "origin day",
        help=f"The forecast starts here, from {earliest}:00 to {latest}:00. By default, the last.",
    )
    hour = memory.choice(
        "Hour", "origin hour", range(24), format_func="{:02}:00".format, disabled=not day, width=110
    )
origin, row = datetime.combine(day, time(hour)) if day else None, names.index(area) if area else -1

network, form, carry_on = None, "extended", False
if model == "deep":
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form = memory.choice(
            "Architecture", "architecture", list(FORMS), format_func=FORMS.get, width=260
        )
        carry_on = memory.widget(
            st.toggle, "Train on from an earlier export's network", "continue", False
        )
    network = trained_network(page, incidents, forecast.NetworkSettings(origin, form), carry_on)
week = page.fitted(
    forecast.forecast_week, incidents, forecast.ForecastSettings(origin, model, network)
)
options = flags(by=by, origin=origin and origin.isoformat(), model=model)
source = page.provenance(options + flags(architecture=network and form, **{"continue": carry_on}))
commands = {"forecast": source}

show_finding(*words.describe_week(week, incidents, row))
show_chart(charts.history_chart(week, row), source)
page.show_warnings()
section = page.section("forecast section", "Hours", "Areas", "Shift plan", "Backtest")
if section == "Hours":
    hours = hours_slider(memory)
    show_chart(charts.forecast_heatmap(week, hours, row), source)
    show_chart(charts.hourly_chart(week, row), source)
    show_text(words.describe_extra_hours(week, hours, row))
    for chart in charts.forecast_arcs(week, hours, row):
        show_chart(chart, source)
elif section == "Areas":
    order = memory.choice(
        "Rank by", "rank by", ["Expected", "Change", "Change (%)"], st.radio, horizontal=True
    )
    show_table(words.areas_table(week).sort_values(order, ascending=False), "areas", source, HINTS)
elif section == "Shift plan":
    if model == "deep":
        st.caption(
            "The plan is for the network's forecast. Its held-out test uses the structured model's."
        )
    if planned := show_plan(
        page,
        forecast_demand(page, incidents, week),
        None,
        week.origin[0].item().date(),
        ("--next-week", *options),
    ):
        commands["plan"] = planned
else:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        weeks = memory.widget(
            st.number_input,
            "Past weeks to test",
            "backtest weeks",
            8,
            min_value=1,
            max_value=52,
            width=200,
        )
        deep = memory.widget(
            st.toggle,
            "Also test DeepCensored",
            "backtest deep",
            False,
            help="It trains afresh for every week, which takes minutes.",
        )
    hours = hours_slider(memory)
    models = tuple(each for each in forecast.MODELS if deep or each != "deep")
    test = page.fitted(
        forecast.backtest_weeks,
        incidents,
        forecast.WeeklyBacktestSettings(weeks, models, origin, form),
    )
    show_text(words.describe_backtest(test, week.model))
    show_table(words.backtest_table(test, hours), "backtest", source, HINTS)
if network:
    show_chart(charts.loss_chart(network), source)
show_commands(**commands)
