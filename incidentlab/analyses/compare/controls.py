from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from engine import InputError
from engine.compare import FORECASTERS, Comparison
from engine.compare.registry import STAGES, title_of
from engine.datasets.fingerprint import fingerprint
from incidentlab.analyses.compare import words
from incidentlab.analyses.compare.options import CompareOptions
from incidentlab.analyses.compare.report import compared, ranking, report
from incidentlab.analyses.report import Report, counts_of
from incidentlab.dashboard.controls import period_control
from incidentlab.dashboard.page import Page
from incidentlab.dashboard.text import show_finding
from incidentlab.words.numbers import plural

DESIGNS = {"rolling": "The last twelve periods", "paper": "As in the paper: to the end"}


def show(page: Page) -> None:
    with st.container(horizontal=True):
        period_control(page)
        hint = "Each method forecasts from past dates, seeing nothing later."
        design = page.control(CompareOptions, "design", DESIGNS, width=280, help=hint)
        page.control(CompareOptions, "horizon", placeholder="1", disabled=design == "paper")
    models = tuple(name for name in FORECASTERS if page.memory.values.get(f"use {name}", True))
    if not models:
        st.info("Tick at least one model.")
        _settings(page)
        return
    options = page.remembered(
        CompareOptions, models=None if len(models) == len(FORECASTERS) else models
    )

    def past_origin(page: Page) -> None:
        result = compared(page, options)
        with st.container(horizontal=True):
            titles = {name: title_of(name) for name in (result.recommended, *result.scores)}
            page.control(CompareOptions, "past_model", titles, width=320)
            ends = {size: result.counts.names[size - 1] for size in result.origins}
            page.control(CompareOptions, "past_origin", ends)

    page.show(
        partial(_filling_in, models=models),
        options,
        _settings,
        controls={
            "A past forecast": past_origin,
            "What if": lambda page: page.control(CompareOptions, "what_if", width=300),
        },
    )


def _filling_in(page: Page, options: CompareOptions, models: tuple[str, ...]) -> Report:
    """The report, with the ranking so far on show while slower models are fitted."""
    finished = st.session_state.setdefault("compared", set())
    key = fingerprint(counts_of(page), models, options.design, options.horizon, options.order)
    progress, board = st.container(gap=None), st.empty()
    done: tuple[str, ...] = ()
    for stage in () if key in finished else STAGES:
        added = tuple(name for name in stage if name in models)
        done += added
        if added and len(done) < len(models):
            with progress, suppress(InputError):
                so_far = compared(page, replace(options, models=",".join(done)))
                with board.container():
                    _show_so_far(so_far, len(models) - len(done))
    with progress:
        whole = report(page, options)
    board.empty()
    finished.add(key)
    return whole


def _show_so_far(result: Comparison, waiting: int) -> None:
    still = f"Still testing {plural(waiting, 'slower method')}, so this may change."
    show_finding(words.describe_comparison(result)[0], still)
    looks = ("%.1f", "%.1f", "percent")
    table = ranking(result)
    config = {
        name: st.column_config.NumberColumn(help=hint, format=look)
        for (name, hint), look in zip(table.hints.items(), looks, strict=True)
    }
    st.dataframe(table.frame(), hide_index=True, height="content", column_config=config)


def _settings(page: Page) -> None:
    with st.container(horizontal=True):
        for name in FORECASTERS:
            page.memory.widget(st.checkbox, title_of(name), f"use {name}", True)
    hint = "p,d,q, or p,d,q,P,D,Q with a season."
    page.control(CompareOptions, "order", placeholder="Automatic", help=hint)
