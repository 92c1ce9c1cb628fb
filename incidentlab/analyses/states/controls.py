from dataclasses import replace
from typing import Any

import streamlit as st

from engine import InputError
from engine.datasets import RegionPanel
from engine.datasets.states import state_names
from engine.risk import Site, StateSettings, place_shares
from engine.risk.places import PAPER_SITES
from engine.risk.states import MODELS
from engine.severity.columns import number_columns
from incidentlab.analyses.states.charts import MEASURES
from incidentlab.analyses.states.options import StateOptions
from incidentlab.analyses.states.report import LARGE, fitted_states, panel_for, places_for, report
from incidentlab.dashboard.choosing import side_file
from incidentlab.dashboard.page import Page, offer_other_data
from incidentlab.dashboard.size_controls import size_controls
from incidentlab.dashboard.text import inert

MODEL_HINT = (
    "Population shares the risk by people. Pooled adjusts that by each state's own record, as far "
    "as the record is convincing. Zero-inflated Poisson is the paper's regression on covariates."
)
PARTS = {
    "zero": "What predicts that a state can have no incident.",
    "count": "What predicts how many the others have.",
}
FIGURES = {
    "people": "People at the site",
    "all_people": "People at all such sites",
    "sites": "Such sites in the state",
}


def show(page: Page) -> None:
    try:
        panel_for(page, None)
    except InputError as error:
        offer_other_data(error, "states")
    memory, top = page.memory, st.container(horizontal=True, vertical_alignment="bottom")
    with top:
        asked, settings = (
            st.container(horizontal=True, width="content"),
            st.popover("Model settings"),
        )
    with settings:
        chosen = st.container()
        covariates = side_file(
            memory, "Covariates", "A table of state, year and columns of numbers."
        )
        panel = panel_for(page, covariates)[0]
        options = page.remembered(StateOptions, covariates=covariates, **_settings(page, panel))
    fit = fitted_states(page, panel, options)
    with asked:
        largest = fit.regions[fit.population.argmax()]
        state = memory.choice(
            "State", "state", fit.regions, default=largest, format_func=state_names().get, width=190
        )
        page.control(StateOptions, "year", placeholder=str(panel.years[-1] + 1), step=1, width=130)
        page.control(StateOptions, "years", width=130)
        measure = page.control(StateOptions, "measure", MEASURES, width=250)
    with chosen:
        models = {name: MODELS[name] for name in fit.models}
        model = page.control(StateOptions, "model", models, help=MODEL_HINT)
        if measure == "difference":
            page.control(StateOptions, "minus", models)
    options = replace(options, state=state, model=model)
    places = list(places_for(page, options))
    school = next((name for name in places if "school" in name.lower()), places[0])
    place = memory.values["place"] if memory.values.get("place") in places else school
    name, example = (
        PAPER_SITES.get(state, (None, None)) if "school" in place.lower() else (None, None)
    )
    usual = {item: getattr(example, item, None) for item in FIGURES}
    figures: list[Any] = [
        memory.values.get(f"{state} {place} {item}", usual[item]) for item in FIGURES
    ]

    def site(page: Page) -> None:
        with st.container(horizontal=True):
            memory.choice("Kind of place", "place", places, default=school)
            for item, label in FIGURES.items():
                memory.widget(
                    st.number_input,
                    label,
                    f"{state} {place} {item}",
                    usual[item],
                    min_value=1,
                    value=None,
                )
        if not all(figures):
            st.caption(
                "Type the three figures. California and Iowa come with the paper's two schools "
                "as examples."
            )
        elif Site(*figures) == example:
            st.caption(inert(f"The paper's example: {name}. Type your own figures over it."))

    page.on_click["state-map"] = lambda code: memory.set(
        "state", code if code in fit.regions else state
    )
    page.show(
        report,
        replace(options, site=(place, *figures) if all(figures) else None),
        controls={"Kinds of place": _own_places, "One site": site, LARGE: _large},
    )


def _settings(page: Page, panel: RegionPanel) -> dict[str, tuple[str, ...]]:
    page.control(StateOptions, "national", min_value=0.01, placeholder="Forecast it")
    usual = dict(zip(PARTS, StateSettings().resolved(panel), strict=True))
    return {
        part: tuple(
            page.memory.several(
                f"{part.title()} part",
                f"{part} part",
                list(panel.variables),
                usual[part],
                help=hint,
            )
        )
        for part, hint in PARTS.items()
    }


def _own_places(page: Page) -> None:
    if page.kind == "incidents" and place_shares(page.data):
        page.control(StateOptions, "own_places")


def _large(page: Page) -> None:
    if number_columns(page.reading):
        with st.container(horizontal=True):
            size_controls(page)
