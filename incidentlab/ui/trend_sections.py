"""The Trend page's sections, one for each method."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st

from engine.datasets import Counts, Polls
from engine.samples.catalogue import population_growth
from engine.trend import ChangePoints, GaussianTrend, Joinpoints, JoinpointSettings, Regression
from incidentlab.charts.chart import Marker
from incidentlab.provenance import Provenance
from incidentlab.ui.charts import download_table, show_chart, show_table
from incidentlab.ui.memory import Memory
from incidentlab.ui.page import Page
from incidentlab.ui.text import show_text
from incidentlab.views import (
    changepoint_charts,
    changepoint_words,
    joinpoints,
    trend_charts,
    trend_words,
)

HINTS = {
    "Probability": "How likely this is, given the data, among the models tried.",
    "Log evidence": (
        "How well the model predicts the data, allowing for its freedom. Higher is better."
    ),
    "Its error": "The Monte Carlo standard error of the log evidence.",
    "DIC": "Deviance information criterion. Lower is better.",
    "DIC is sound": "No where the posterior has several modes, which makes DIC meaningless.",
    "RSS": "The sum of squared differences between observed and fitted counts.",
    "Effective draws": "How many independent draws the sample is worth. Under 100 is poor.",
    "R-hat": "Agreement between chains. Above 1.05 is poor.",
    "BIC": (
        "Bayesian information criterion: misfit plus a charge for each joinpoint. Lower is better."
    ),
    "APC (%)": "Annual percent change in the segment. Its interval takes the dates as known.",
}


def method_controls(memory: Memory) -> tuple[str, str, int]:
    """The priors, the back end and the horizon."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        horizon = memory.widget(
            st.number_input,
            "Periods to forecast",
            "trend horizon",
            5,
            min_value=1,
            max_value=60,
            width=200,
        )
        paper = memory.widget(
            st.toggle,
            "Use the paper's priors",
            "paper priors",
            False,
            help="Lei's uniform priors, in days. They suit only rare events.",
        )
        stan = memory.widget(
            st.toggle,
            "Sample with Stan",
            "stan",
            False,
            help="A slower, independent check on our sampler. It can take minutes.",
        )
    return "paper" if paper else "default", "stan" if stan else "native", horizon


def joinpoint_controls(memory: Memory) -> tuple[JoinpointSettings, list[Marker]]:
    automatic = {"value": None, "placeholder": "Automatic", "width": 200}
    with st.container(horizontal=True):
        most = memory.widget(
            st.number_input,
            "Most joinpoints",
            "joinpoints",
            None,
            min_value=0,
            max_value=6,
            help="A joinpoint is a date at which the trend's slope changes.",
            **automatic,
        )
        step = memory.widget(
            st.number_input,
            "Step between candidates",
            "step",
            None,
            min_value=1,
            help="In days for polls, otherwise in periods.",
            **automatic,
        )
        events = memory.widget(
            st.text_input,
            "Events to mark",
            "events",
            "",
            placeholder="2020-03-13 Lockdown; 2021-01-04 New unit",
        )
    return JoinpointSettings(most, step), joinpoints.parse_events(events.split(";"))


def show_change_points(
    fit: ChangePoints, medians: bool, memory: Memory, source: Provenance
) -> None:
    models = {m.title: m for m in sorted(fit.models, key=lambda m: -m.probability)}
    usual = int(changepoint_words.forecast_interval(fit, None, True).upper[0])
    with st.container(horizontal=True):
        model = models.get(
            memory.choice("Model", "change model", [changepoint_charts.AVERAGE, *models])
        )
        at_least = memory.widget(
            st.number_input,
            "Chance of at least this many",
            "at least",
            usual,
            min_value=0,
            width=240,
        )
    show_text(changepoint_words.describe_forecast(fit, medians, model, at_least))
    if model:
        show_chart(
            replace(changepoint_charts.fitted_chart(fit, medians, [], model), name="fitted-model"),
            source,
        )
        show_table(changepoint_words.parameters_table(model), "parameters", source)
    show_chart(changepoint_charts.forecast_chart(fit, model), source)
    if not model or model.change_points:
        show_chart(changepoint_charts.dates_chart(fit, model), source)
    show_chart(changepoint_charts.cumulative_chart(fit, model), source)
    with st.expander("All models, with diagnostics"):
        show_table(changepoint_words.models_table(fit), "models", source, HINTS)
        download_table(
            "Posterior draws (CSV)",
            lambda: changepoint_words.draws_table(fit),
            "change-point-draws",
            source,
        )


def show_gaussian(fits: Sequence[GaussianTrend], page: Page, source: Provenance) -> None:
    names, memory = fits[0].counts.names, page.memory
    with st.container(horizontal=True):
        later = memory.choice("Compare this period", "later", names, default=names[-1])
        earlier = memory.choice("With this one", "earlier", names)
        growth = None if fits[0].counts.population else memory.widget(
            st.number_input, "Population growth over the record (%)", "population growth",
            population_growth(page.reading), value=None, step=1.0, placeholder="Optional",
        )  # fmt: skip
    for column, fit in zip(st.columns(len(fits)), fits, strict=True):
        with column:
            show_text(trend_words.describe_gaussian(fit, growth))
            show_text(trend_words.describe_ratio(fit, later, earlier))
    show_chart(
        trend_charts.gaussian_chart(fits),
        source,
        "A straight trend, plus smooth swings whose size and length are learnt from the data.",
    )
    show_chart(trend_charts.departures_chart(fits), source)
    with st.expander("Checks and diagnostics"):
        show_chart(trend_charts.check_chart(fits), source)
        show_chart(trend_charts.priors_chart(fits), source)
        for fit in fits:
            show_text(trend_words.describe_checks(fit))
        download_table(
            "Posterior draws (CSV)",
            lambda: pd.concat(
                pd.DataFrame({"prior": fit.prior, **fit.named_draws()}) for fit in fits
            ),
            "gaussian-process-draws",
            source,
        )


def show_regression(fit: Regression, counts: Counts, source: Provenance) -> None:
    show_text(
        trend_words.describe_regression(fit),
        "The negative-binomial form is used when counts scatter more than chance alone allows.",
    )
    show_chart(trend_charts.regression_chart(fit, counts), source)


def show_joinpoints(
    fit: Joinpoints, data: Counts | Polls, events: list[Marker], source: Provenance
) -> None:
    show_chart(joinpoints.joinpoint_chart(fit, data, events), source)
    show_chart(joinpoints.bend_dates_chart(fit, events), source)
    st.subheader("The best line for each number of joinpoints", anchor=False)
    show_table(joinpoints.segments_table(fit), "segments", source, HINTS)
