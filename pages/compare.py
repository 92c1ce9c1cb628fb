import streamlit as st

from engine.compare import FORECASTERS, ComparisonSettings, compare_forecasters, what_if
from engine.compare.registry import title_of
from engine.datasets import as_counts
from incidentlab.provenance import flags
from incidentlab.ui.charts import show_chart, show_table
from incidentlab.ui.count_controls import period_control
from incidentlab.ui.page import show_commands, start_page
from incidentlab.ui.text import show_finding, show_text
from incidentlab.views import compare_charts as charts
from incidentlab.views import compare_words as words

DESIGNS = {"rolling": "The latest dozen origins", "paper": "As in the paper: to the end"}
HINTS = {
    "RMSE": "Root mean squared error of the forecast mean, in incidents.",
    "MAE": "Mean absolute error, in incidents.",
    "MAPE (%)": "Mean absolute percentage error. Not applicable if a period had no incident.",
    "CRPS": "The error of the whole forecast distribution, in incidents. Lower is better.",
    "Coverage": "How often the 95% interval held the real count.",
    "Skill": (
        "The share of the best baseline's CRPS saved, with its 95% interval. Below 0 is worse."
    ),
    "Training RMSE": "The error on the periods that the model was fitted to.",
    "Lower, uncut": "The lower bound before it is cut at zero, as the paper reports it.",
    "Means by seed": "The range of five networks trained from different random starts.",
}

page = start_page(
    "Model comparison", "incidents", "counts", "panel", sample="violence-project-annual"
)
memory = page.memory
with st.container(horizontal=True):
    period = period_control(page)
    design = memory.choice(
        "Test from",
        "design",
        list(DESIGNS),
        format_func=DESIGNS.get,
        width=280,
        help="An origin is a past date from which each model forecasts, seeing nothing later.",
    )
    horizon = memory.widget(
        st.number_input,
        "Periods ahead to test",
        "compare horizon",
        1,
        min_value=1,
        max_value=60,
        width=200,
        disabled=design == "paper",
    )
with st.expander("Models"):
    models = tuple(
        name
        for name in FORECASTERS
        if memory.widget(st.checkbox, title_of(name), f"use {name}", True)
    )
    order = memory.widget(
        st.text_input,
        "ARIMA order",
        "order",
        "",
        placeholder="Automatic",
        width=200,
        help="p,d,q, or p,d,q,P,D,Q with a season.",
    )
if not models:
    st.info("Tick at least one model.")
    st.stop()

settings = ComparisonSettings(models, design, horizon, words.parse_order(order))
result = compare_forecasters(as_counts(page.data, period), settings, page.fitted)
source = page.provenance(flags(period=period) + words.compare_options(settings))
show_finding(*words.describe_comparison(result))
show_chart(charts.fan_chart(result), source)
page.show_warnings(words.comparison_warnings(result))
st.subheader(
    "Leaderboard",
    anchor=False,
    help="Errors on periods that the models had not seen, best CRPS first.",
)
show_table(words.leaderboard_table(result), "leaderboard", source, HINTS)

section = page.section(
    "compare section", "All forecasts", "A past origin", "Training and test errors", "What if"
)
if section == "All forecasts":
    show_table(words.forecasts_table(result), "next-period", source, HINTS)
    show_chart(charts.all_fans_chart(result), source)
elif section == "A past origin":
    with st.container(horizontal=True):
        model = memory.choice("Model", "origin model", list(result.scores), format_func=title_of)
        origin = memory.choice(
            "Trained up to",
            "origin",
            result.origins,
            format_func=lambda size: result.counts.names[size - 1],
        )
    show_chart(charts.origin_chart(result, model, origin), source)
elif section == "Training and test errors":
    measure = memory.choice(
        "Error", "measure", ["rmse", "mape"], st.radio, format_func=str.upper, horizontal=True
    )
    show_chart(charts.errors_chart(result, measure), source)
else:
    supposed = memory.widget(
        st.number_input,
        "What if the next period has this many?",
        "what if",
        None,
        min_value=0,
        value=None,
        width=300,
    )
    if supposed is not None:
        after = what_if(result, supposed, page.fitted)
        show_text(words.describe_what_if(result, supposed, after))
        show_chart(charts.what_if_chart(result, supposed, after), source)
show_commands(compare=source)
