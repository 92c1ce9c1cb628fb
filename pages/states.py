import streamlit as st

from engine import InputError
from engine.datasets.states import state_names
from engine.risk import PAPER_PLACES, Site, StateSettings, fit_states, place_shares
from engine.risk.places import PAPER_SITES
from engine.risk.states import MODELS
from incidentlab.provenance import flags
from incidentlab.ui.charts import show_chart, show_map, show_table
from incidentlab.ui.choosing import side_file
from incidentlab.ui.page import offer_other_data, show_commands, start_page
from incidentlab.ui.text import inert, show_finding, show_text
from incidentlab.views import risk_charts as charts
from incidentlab.views import risk_words as words
from incidentlab.views.risk_inputs import national_for, panel_for

HINTS = {
    "Chance": "The chance of at least one incident.",
    "AIC": "Misfit plus a charge for each parameter. Lower is better.",
    "Held-out gain": "Log score per incident in years left out of the fit, over population alone.",
    "Wald p without it": "A small value means that the model is worse without this term.",
    "MAE, all states": "Mean absolute error of the yearly average.",
    "MAAPE, all states": "Mean arctangent percentage error, from 0 to 1.57. It copes with zeros.",
}
MODEL_HINT = (
    "Population shares the risk by people. Pooled adjusts that by each state's own record, as far "
    "as the record is convincing. Zero-inflated Poisson is the paper's regression on covariates."
)

page = start_page("State risk", "panel", "incidents")
memory = page.memory
try:
    panel_for(page.reading, None)
except InputError as error:
    offer_other_data(error, "states")
controls, answer = st.container(horizontal=True), st.container()
with st.expander("Model settings and checks"):
    file = side_file(memory, "Covariates", "A table of state, year and columns of numbers.")
    panel, warnings = panel_for(page.reading, file)
    usual = StateSettings().resolved(panel)
    with st.container(horizontal=True):
        zero = memory.several(
            "Zero part",
            "zero part",
            list(panel.variables),
            usual[0],
            help="What predicts that a state can have no incident.",
        )
        count = memory.several(
            "Count part",
            "count part",
            list(panel.variables),
            usual[1],
            help="What predicts how many the others have.",
        )
        typed = memory.widget(
            st.number_input,
            "National incidents a year",
            "national",
            None,
            min_value=0.01,
            value=None,
            placeholder="Forecast it",
        )
    checks = st.container()

with answer:
    fit = page.fitted(fit_states, panel, StateSettings(tuple(zero), tuple(count)))
with controls:
    busiest = fit.regions[fit.population.argmax()]
    state = memory.choice(
        "State", "state", fit.regions, default=busiest, format_func=state_names().get
    )
    model = memory.choice(
        "Model", "state model", list(fit.models), format_func=MODELS.get, help=MODEL_HINT
    )
    year = memory.widget(
        st.number_input, "Year", "risk year", int(panel.years[-1]) + 1, step=1, width=150
    )
    years = memory.widget(
        st.number_input, "Number of years", "risk years", 1, min_value=1, max_value=10, width=150
    )
chosen = flags(
    model=model, state=state, year=year, years=years, national=typed, covariates=file and file.name
)
source = page.provenance((*chosen, "--zero", ",".join(zero), "--count", ",".join(count)))

with answer:
    outlook = words.Outlook(
        fit, national_for(page.reading, panel, year, years, typed, page.fitted), model
    )
    show_finding(*words.describe_state(outlook, state))
    with st.container(horizontal=True):
        measure = memory.choice(
            "The map shows",
            "measure shown",
            list(charts.MEASURES),
            format_func=charts.MEASURES.get,
            width=320,
        )
        others = [name for name in fit.models if name != model]
        other = (
            memory.choice("Minus", "other model", others, format_func=MODELS.get, width=240)
            if measure == "difference"
            else model
        )
    row = st.container(horizontal=True)
    left, right = row.container(width=520), row.container(width=360)
    with left:
        show_map(
            charts.state_map(outlook, measure, state, other),
            source,
            lambda code: memory.set("state", code if code in fit.regions else state),
        )
    with right:
        show_table(words.states_table(outlook), "states", source, HINTS)
    page.show_warnings(warnings + fit.warnings)

    st.subheader(f"Kinds of place in {state_names()[state]}", anchor=False)
    own = place_shares(page.data) if page.kind == "incidents" else {}
    use_own = bool(own) and memory.widget(
        st.toggle, "Use the shares in my data", "own places", True
    )
    places = own if use_own else PAPER_PLACES
    show_table(words.places_table(outlook, state, places), "places", source, HINTS)
    if not use_own:
        st.caption(
            "Shares are those of the Violence Project's mass shootings, and may not suit other "
            "incidents."
        )

    st.subheader("One site", anchor=False)
    name, example = PAPER_SITES.get(state, (None, None))
    with st.container(horizontal=True):
        place = memory.choice(
            "Kind of place",
            "place",
            list(places),
            default=next((p for p in places if "school" in p.lower()), None),
        )
        school = example if "school" in place.lower() else None
        labels = {
            "people": "People at the site",
            "all_people": "People at all such sites",
            "sites": "Such sites in the state",
        }
        figures = [
            memory.widget(
                st.number_input,
                label,
                f"{state} {place} {item}",
                getattr(school, item, None),
                min_value=1,
                value=None,
            )
            for item, label in labels.items()
        ]
    if all(figures):
        if Site(*figures) == example:
            st.caption(inert(f"The paper's example: {name}. Type your own figures over it."))
        for sentence in words.describe_site(outlook, state, places[place], Site(*figures)):
            show_text(sentence)
    else:
        st.caption(
            "Type the three figures. California and Iowa come with the paper's two schools as "
            "examples."
        )

with checks:
    show_table(words.models_table(fit), "state-models", source, HINTS)
    if "zip" in fit.models:
        st.subheader(
            "Zero-inflated coefficients",
            anchor=False,
            help="From same-year covariates, as in the paper. Forecasts use the year before.",
        )
        show_table(words.coefficients_table(fit), "coefficients", source, HINTS)
    show_chart(charts.validation_chart(outlook), source)
show_commands(states=source)
