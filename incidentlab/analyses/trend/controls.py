from functools import partial

import streamlit as st

from engine.samples.catalogue import population_growth
from incidentlab.analyses.trend.changepoint_charts import AVERAGE
from incidentlab.analyses.trend.options import COMMANDS, AllMethods, JoinpointOptions
from incidentlab.analyses.trend.report import counted, fitted_changes, report
from incidentlab.dashboard.choosing import side_file
from incidentlab.dashboard.controls import period_control
from incidentlab.dashboard.page import Page

POPULATION = "A table of year and population. With it, the rate per person is tested."


def show(page: Page) -> None:
    values, population, counts = page.memory.values, None, None
    if page.kind != "polls":
        with st.container(horizontal=True, vertical_alignment="bottom"):
            period_control(page)
            population = side_file(page.memory, "Population", POPULATION)
        counts = counted(page, population)
    events = [text for text in values.get("events", "").split(";") if text.strip()]
    if counts is None or counts.rate is not None:
        page.show(
            report, page.remembered(JoinpointOptions, population=population, event=events), _bends
        )
        return
    names = counts.names
    later = values["later"] if values.get("later") in names else names[-1]
    earlier = values["earlier"] if values.get("earlier") in names else names[0]
    options = page.remembered(
        AllMethods,
        population=population,
        event=events,
        ratio=f"{later},{earlier}",
        priors="paper" if values.get("paper priors") else "default",
        backend="stan" if values.get("stan") else "native",
    )
    controls = {
        "Sudden changes": partial(_one_model, options=options),
        "Smooth trend": partial(_periods, names=names, growth=not population),
    }
    page.show(report, options, _settings, controls, commands=COMMANDS)


def _one_model(page: Page, options: AllMethods) -> None:
    models = sorted(fitted_changes(page, options).models, key=lambda model: -model.probability)
    with st.container(horizontal=True):
        titles = [AVERAGE, *(model.title for model in models)]
        page.control(AllMethods, "model", {title: title for title in titles}, width=400)
        page.control(AllMethods, "at_least", placeholder="Optional")


def _periods(page: Page, names: list[str], growth: bool) -> None:
    with st.container(horizontal=True):
        page.memory.choice("Compare this period", "later", names, default=names[-1])
        page.memory.choice("With this one", "earlier", names)
        if growth:
            known = str(population_growth(page.reading) or "Optional")
            page.control(AllMethods, "population_growth", step=1.0, placeholder=known, width=300)


def _settings(page: Page) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        page.control(AllMethods, "horizon")
        hint = "Lei's uniform priors, in days. They suit only rare events."
        page.memory.widget(st.toggle, "Use the paper's priors", "paper priors", False, help=hint)
        hint = "A slower, independent check on our sampler. It can take minutes."
        page.memory.widget(st.toggle, "Sample with Stan", "stan", False, help=hint)
    _bends(page)


def _bends(page: Page) -> None:
    with st.container(horizontal=True):
        hint = "A joinpoint is a date at which the trend's slope changes."
        page.control(
            AllMethods, "most", min_value=0, max_value=6, placeholder="Automatic", help=hint
        )
        hint = "In days for polls, otherwise in periods."
        page.control(AllMethods, "step", min_value=1, placeholder="Automatic", help=hint)
        example = "2020-03-13 Lockdown; 2021-01-04 New unit"
        page.memory.widget(st.text_input, "Events to mark", "events", "", placeholder=example)
