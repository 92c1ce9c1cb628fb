from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time

import streamlit as st

from engine import InputError
from engine.forecast import MODELS
from engine.forecast.history import origin_range
from incidentlab.analyses.forecast.options import ForecastOptions
from incidentlab.analyses.forecast.report import report
from incidentlab.analyses.options import Options
from incidentlab.dashboard.controls import area_control, hours_slider
from incidentlab.dashboard.page import Page, offer_other_data
from incidentlab.words.hours import clock

MODEL_HINT = (
    "Structured is a weekly pattern on a smooth level. DeepCensored is the paper's neural network, "
    "and takes about half a minute to train. The others are simple baselines."
)
HOLIDAY_HINT = (
    "auto, none, or a code such as US, FR or GB-SCT. Holidays are marked on the chart, and enter "
    "the forecast only if they would have improved earlier ones."
)
FORMS = {"extended": "Ours, with weekly inputs", "paper": "The paper's"}


def show(page: Page, plan: Callable[[Page, Options], None]) -> None:
    try:
        origin_range(page.data)
    except InputError as error:
        offer_other_data(error, "city")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by = area_control(page)
        names = page.reading.grouped(by).areas()[0] if by else ()
        page.control(ForecastOptions, "area", {"": "All together"} | {name: name for name in names})
    day, hour = page.memory.day("origin day"), page.memory.values.get("origin hour", 0)
    origin = day and datetime.combine(day, time(hour)).isoformat()
    options = page.remembered(ForecastOptions, by=by, origin=origin)
    if options.model != "deep":
        options = replace(options, architecture="extended", carry_on=False)
    page.show(
        report,
        options if page.section == "Backtest" else replace(options, backtest=0),
        settings=_settings,
        controls={"Hours": hours_slider, "Areas": _ranking, "Backtest": _backtest},
        more={"Shift plan": lambda: plan(page, options)},
    )


def _settings(page: Page) -> None:
    earliest, latest = origin_range(page.data)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        deep = page.control(ForecastOptions, "model", MODELS, help=MODEL_HINT) == "deep"
        hint = f"Any time from {earliest}:00 to {latest}:00. By default, the last."
        day = page.memory.date("Forecast from", "origin day", help=hint)
        page.memory.choice(
            "Hour", "origin hour", range(24), format_func=clock, disabled=not day, width=110
        )
        page.control(ForecastOptions, "holidays", help=HOLIDAY_HINT)
        if deep:
            page.control(ForecastOptions, "architecture", FORMS)
            page.control(ForecastOptions, "carry_on")


def _ranking(page: Page) -> None:
    page.control(ForecastOptions, "rank_by", {n: n for n in ("Expected", "Change", "Change (%)")})


def _backtest(page: Page) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        page.control(ForecastOptions, "backtest", min_value=1, max_value=52)
        page.control(
            ForecastOptions,
            "test_deep",
            help="It trains afresh for every week, which takes minutes.",
        )
    hours_slider(page)
