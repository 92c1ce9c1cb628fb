import streamlit as st

from engine.compare import FORECASTERS
from engine.compare.registry import title_of
from incidentlab.analyses.compare.options import CompareOptions
from incidentlab.analyses.compare.report import compared, report
from incidentlab.dashboard.controls import period_control
from incidentlab.dashboard.page import Page

DESIGNS = {"rolling": "The latest dozen origins", "paper": "As in the paper: to the end"}


def show(page: Page) -> None:
    with st.container(horizontal=True):
        period_control(page)
        hint = "An origin is a past date from which each model forecasts, seeing nothing later."
        design = page.control(CompareOptions, "design", DESIGNS, width=280, help=hint)
        page.control(CompareOptions, "horizon", placeholder="1", disabled=design == "paper")
    with st.expander("Models"):
        models = tuple(
            name
            for name in FORECASTERS
            if page.memory.widget(st.checkbox, title_of(name), f"use {name}", True)
        )
        hint = "p,d,q, or p,d,q,P,D,Q with a season."
        page.control(CompareOptions, "order", placeholder="Automatic", help=hint)
    if not models:
        st.info("Tick at least one model.")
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
        report,
        options,
        controls={
            "A past origin": past_origin,
            "What if": lambda page: page.control(CompareOptions, "what_if", width=300),
        },
    )
