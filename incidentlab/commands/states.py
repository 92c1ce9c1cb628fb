"""`incidentlab states`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from incidentlab.commands.options import listed

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


def states(
    job: "Job",
    model: Annotated[
        str, Option(metavar="population|zip|pooled", help="How states share the risk.")
    ] = "pooled",
    year: Annotated[int | None, Option(help="[default: the one after the data]")] = None,
    years: Annotated[int, Option(min=1, max=10, help="How many years, from that one.")] = 1,
    zero: Annotated[
        str | None, Option(metavar="COLUMNS", help="Covariates of the zero part.")
    ] = None,
    count: Annotated[
        str | None, Option(metavar="COLUMNS", help="Covariates of the count part.")
    ] = None,
    national: Annotated[
        float | None, Option(help="Incidents a year, in place of the forecast.")
    ] = None,
    covariates: Annotated[
        str | None, Option(metavar="FILE", help="More columns by state and year.")
    ] = None,
    state: Annotated[str | None, Option(help="[default: the one with the most]")] = None,
) -> "Output":
    """Share a national forecast among the US states and kinds of place."""
    from engine.errors import check_choice
    from engine.risk import PAPER_PLACES, StateSettings, fit_states
    from engine.risk.states import MODELS
    from incidentlab.commands.job import Output, open_source
    from incidentlab.provenance import flags
    from incidentlab.views import risk_charts as charts
    from incidentlab.views import risk_words as words
    from incidentlab.views.risk_inputs import national_for, panel_for

    check_choice(model, MODELS, "model")
    panel, warnings = panel_for(job.reading, open_source(covariates) if covariates else None)
    fit = job.fitted(fit_states, panel, StateSettings(listed(zero), listed(count)))
    outlook = words.Outlook(
        fit, national_for(job.reading, panel, year, years, national, job.fitted), model
    )
    code = fit.regions[outlook.row(state) if state else fit.models[model].shares.argmax()]
    table = words.states_table(outlook)
    places = words.places_table(outlook, code, PAPER_PLACES)
    shares = dict(zip(places["Kind of place"], places["Chance"], strict=True))
    return Output(
        [
            *words.describe_state(outlook, code),
            table.iloc[:10, :4].to_string(index=False, float_format="{:.3f}".format),
            words.BASE_RATE,
        ],
        words.states_document(outlook) | {"places": {code: shares}},
        warnings + fit.warnings,
        charts=lambda: [
            charts.state_map(outlook, "chance", state and code),
            charts.validation_chart(outlook),
        ],
        tables={"places": lambda: places, "state-models": lambda: words.models_table(fit)},
        settings=flags(
            model=model,
            year=year,
            years=years,
            zero=zero,
            count=count,
            national=national,
            covariates=covariates,
        ),
    )
