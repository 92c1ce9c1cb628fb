from dataclasses import replace
from functools import partial
from typing import Any

from engine import InputError, risk
from engine.datasets import RegionPanel, as_counts
from engine.datasets.states import state_names
from engine.errors import check_choice
from engine.inputs import join_covariates, panel_of
from engine.risk.states import MODELS
from engine.samples.catalogue import national_history
from incidentlab.analyses import size_words, sizes
from incidentlab.analyses.options import listed
from incidentlab.analyses.report import SURE, Item, Report, Row, Run, Section, Table
from incidentlab.analyses.states import charts, words
from incidentlab.analyses.states.options import StateOptions

BORROWED = (
    "Shares are those of the Violence Project's mass shootings, and may not suit other incidents."
)
COEFFICIENTS = (
    "These are from same-year covariates, as in the paper. Forecasts use the year before."
)
LARGE = "A large incident"
NEEDS_SIZES = (
    "The chance of a large incident needs a row for each incident, with its date, its state and "
    "its size, such as the number killed. This file has only totals."
)
NATIONAL_SIZES = (
    "Sizes and their rate are the whole country's, as on the Severity page, and the state gets "
    "its share. One state has too few incidents to show sizes of its own."
)
_table = partial(Table, hints=words.HINTS)


def report(run: Run, options: StateOptions) -> Report:
    check_choice(options.model, MODELS, "model")
    panel, warnings = panel_for(run, options.covariates)
    fit = fitted_states(run, panel, options)
    outlook = words.Outlook(fit, _national(run, panel, options), options.model)
    chosen, busiest = options.state, fit.models[options.model].shares.argmax()
    state = fit.regions[outlook.row(chosen) if chosen else busiest]
    places = places_for(run, options)
    sized = options.size is not None or options.at_least is not None

    def document() -> dict[str, Any]:
        table = words.places_table(outlook, state, places)
        shares = dict(zip(table["Kind of place"], table["Chance"], strict=True))
        found = words.states_document(outlook) | {"places": {state: shares}}
        return found | ({"severity": {state: sizes.answer(question())}} if sized else {})

    def question() -> sizes.Question:
        if run.reading.report.kind != "incidents":
            raise InputError(NEEDS_SIZES)
        share = fit.models[options.model].share_draws[:, outlook.row(state)]
        asked = sizes.ask(run, options, options.years)
        return replace(asked, share=share, place=state_names()[state])

    def large() -> list[Item]:
        asked = question()
        said = [*size_words.finding(asked), size_words.yearly_total(asked)]
        return [*said, size_words.periods_table(asked), NATIONAL_SIZES, *size_words.notes(asked)]

    def site() -> list[Item]:
        if not options.site:
            return []
        place, *figures = options.site
        return [*words.describe_site(outlook, state, places[place], risk.Site(*figures))]

    def answer() -> list[Item]:
        minus = options.minus if options.minus in fit.models else "population"
        drawn = charts.state_map(outlook, options.measure, chosen and state, minus)
        table = _table("states", lambda: words.states_table(outlook), printed=(10, 4))
        return [Row([drawn, table])]

    def kinds() -> list[Item]:
        title, borrowed = f"Kinds of place in {state_names()[state]}", places is risk.PAPER_PLACES
        table = _table("places", lambda: words.places_table(outlook, state, places), title)
        return [table, BORROWED if borrowed else None]

    sections = [
        Section("", answer),
        Section("Kinds of place", kinds),
        Section("One site", site, wanted=False),
        Section(LARGE, large, wanted=sized),
        Section(SURE, lambda: _checks(outlook)),
    ]
    return Report(words.describe_state(outlook, state), sections, document, warnings + fit.warnings)


def panel_for(run: Run, covariates: str | None) -> tuple[RegionPanel, tuple[str, ...]]:
    """The panel, and warnings about how it was made."""
    data = run.reading.data
    panel, warnings = (data, ()) if isinstance(data, RegionPanel) else panel_of(data)
    if covariates:
        panel, more = join_covariates(panel, run.open(covariates))
        warnings += more
    return panel, warnings


def fitted_states(run: Run, panel: RegionPanel, options: StateOptions) -> risk.StateModels:
    return run.fitted(
        risk.fit_states, panel, risk.StateSettings(listed(options.zero), listed(options.count))
    )


def places_for(run: Run, options: StateOptions) -> dict[str, float]:
    own = options.own_places and run.reading.report.kind == "incidents"
    return (risk.place_shares(run.reading.data) if own else None) or risk.PAPER_PLACES


def _national(run: Run, panel: RegionPanel, options: StateOptions) -> risk.National:
    year = int(panel.years[-1]) + 1 if options.year is None else options.year
    if options.national is not None:
        return risk.National.typed(options.national, year, options.years)
    history = national_history(run.reading) or as_counts(panel)
    return run.fitted(risk.forecast_national, history, risk.NationalSettings(year, options.years))


def _checks(outlook: words.Outlook) -> list[Item]:
    fit, title = outlook.fit, "Zero-inflated coefficients"
    models = _table("state-models", lambda: words.models_table(fit), printed=(3, 5))
    terms = _table("coefficients", lambda: words.coefficients_table(fit), title)
    regression: list[Item] = [terms, COEFFICIENTS] if "zip" in fit.models else []
    return [
        words.describe_basis(outlook),
        words.describe_support(fit),
        models,
        *regression,
        charts.validation_chart(outlook),
        size_words.BASE_RATE,
    ]
