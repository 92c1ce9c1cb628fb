from dataclasses import replace

import streamlit as st

from engine import nowcast
from incidentlab.fitting import resumable_backtest
from incidentlab.ui.charts import show_chart, show_table
from incidentlab.ui.nowcast_controls import main_controls, treatment_controls
from incidentlab.ui.page import show_commands, start_page
from incidentlab.ui.text import show_finding, show_text
from incidentlab.views import nowcast_charts as charts
from incidentlab.views import nowcast_words as words

HINTS = {
    "Loading": "How strongly the series follows the common factor.",
    "Share explained": "The share of the series' variance that the factor explains.",
    "MAE": "Mean absolute error, in the target's units.",
    "HLN p": "Harvey-Leybourne-Newbold test. Under 0.05, it really differs from the factor model.",
    "PT p": "Pesaran-Timmermann test. Under 0.05, it calls ups and downs better than chance.",
}

page = start_page("Nowcast", "indicators")
memory, data = page.memory, page.data
settings, answer = main_controls(memory, data), st.container()
tuning = st.expander("Preparation and model settings")
with tuning:
    treatments = treatment_controls(memory, data, settings.target)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        order = memory.widget(
            st.number_input,
            "Months of memory",
            "ar order",
            2,
            min_value=1,
            max_value=4,
            width=200,
            help="The order of the autoregressions.",
        )
        horizon = memory.widget(
            st.number_input,
            "Months to forecast",
            "months ahead",
            3,
            min_value=0,
            max_value=36,
            width=200,
        )
        select = memory.widget(
            st.toggle, "Choose indicators and lags by forward selection", "select", False
        )
settings = replace(settings, treatments=treatments, order=order, horizon=horizon)

with answer:
    selection = page.fitted(nowcast.select_indicators, data, settings) if select else None
    settings = selection.applied(settings) if selection else settings
    fit = page.fitted(nowcast.fit_nowcast, data, settings)
    source = page.provenance(words.nowcast_options(settings))
    show_finding(*words.describe_nowcast(fit))
    show_chart(charts.target_chart(fit), source)
    page.show_warnings(fit.warnings)

    section = page.section("nowcast section", "Data", "The factor", "What moved it", "Backtest")
    if section == "Data":
        show_chart(charts.edge_chart(fit.known, fit.panel.names), source)
        show_table(words.years_table(fit), "years", source)
    elif section == "The factor":
        show_text(words.describe_factor(fit))
        show_chart(charts.factor_chart(fit), source)
        show_table(words.loadings_table(fit), "loadings", source, HINTS)
        st.subheader(
            "Residual tests",
            anchor=False,
            help=(
                "These are p-values. The first four test for normal errors, the last two for "
                "uncorrelated ones. Under 0.05 suggests a misfit."
            ),
        )
        show_table(words.tests_table(fit), "residual-tests", source)
    elif section == "What moved it":
        since = memory.choice(
            "Since", "since", [str(month) for month in fit.known.months[-2:-26:-1]], width=200
        )
        news = page.fitted(nowcast.explain_revision, data, nowcast.NewsSettings(settings, since))
        show_text(words.describe_news(news))
        show_chart(charts.news_chart(news), source)
        show_table(words.news_table(news), "news-values", source)
    else:
        years = memory.widget(
            st.number_input,
            "Years of monthly vintages",
            "vintage years",
            5,
            min_value=1,
            max_value=30,
            width=260,
            help="A vintage is the data as they stood in a past month. Each takes a second or two.",
        )
        test = resumable_backtest(page, nowcast.VintageSettings(settings, years))
        show_text(words.describe_accuracy(test))
        show_table(words.accuracy_table(test), "accuracy", source, HINTS)
        for chart in charts.accuracy_charts(test):
            show_chart(chart, source)
if selection:
    with tuning:
        show_table(words.selection_table(selection), "selection", source)
show_commands(nowcast=source)
