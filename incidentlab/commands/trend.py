"""`incidentlab trend`, `changepoints` and `joinpoint`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from incidentlab.commands.options import Backend, Horizon, PopulationFile

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


def trend(
    job: "Job",
    prior: Annotated[str, Option(metavar="strong|weak", help="The timescale prior.")] = "strong",
    backend: Backend = "native",
    horizon: Horizon = 5,
    population: PopulationFile = None,
    population_growth: Annotated[
        float | None, Option(metavar="PERCENT", help="Growth to compare with.")
    ] = None,
    ratio: Annotated[
        str | None, Option(metavar="LATER,EARLIER", help="Compare two periods.")
    ] = None,
) -> "Output":
    """Estimate the long-run trend, by regression and by a Gaussian process."""
    import pandas as pd

    from engine.draws import Interval
    from engine.samples import catalogue
    from engine.trend import GaussianSettings, fit_gaussian_trend, fit_regression
    from incidentlab.commands.job import Output
    from incidentlab.provenance import flags
    from incidentlab.views import trend_charts as charts
    from incidentlab.views import trend_words as words
    from incidentlab.views.numbers import bounds

    counts = job.counts(population)
    fit = job.fitted(fit_gaussian_trend, counts, GaussianSettings(prior, backend, horizon))
    regression = fit_regression(counts, horizon, job.options.seed)
    growth = (
        catalogue.population_growth(job.reading) if population_growth is None else population_growth
    )
    summary = [
        words.describe_gaussian(fit, growth),
        words.describe_regression(regression),
        words.describe_checks(fit),
    ]
    document = words.trend_document(regression, fit, growth)
    if ratio:
        later, _, earlier = map(str.strip, ratio.partition(","))
        summary.append(words.describe_ratio(fit, later, earlier))
        draws = fit.ratio(later, earlier)
        document["ratio"] = {
            **bounds(Interval.about_median(draws), "median"),
            "p_above_one": (draws > 1).mean(),
        }
    drawings = (
        charts.gaussian_chart,
        charts.departures_chart,
        charts.check_chart,
        charts.priors_chart,
    )
    return Output(
        summary,
        document,
        fit.warnings,
        charts=lambda: [
            charts.regression_chart(regression, counts),
            *(draw([fit]) for draw in drawings),
        ],
        tables={"gaussian-process-draws": lambda: pd.DataFrame(fit.named_draws())},
        settings=flags(prior=prior, backend=backend, horizon=horizon, population=population),
    )


def changepoints(
    job: "Job",
    priors: Annotated[
        str, Option(metavar="default|paper", help="Scaled to the data, or Lei's.")
    ] = "default",
    backend: Backend = "native",
    horizon: Horizon = 5,
    population: PopulationFile = None,
    at_least: Annotated[
        int | None, Option(min=0, help="Give the chance of this many or more.")
    ] = None,
) -> "Output":
    """Tell a steady rate, a smooth trend and an abrupt break apart, and forecast."""
    from engine.trend import ChangePointSettings, fit_change_points
    from incidentlab.commands.job import Output
    from incidentlab.provenance import flags
    from incidentlab.views import changepoint_charts as charts
    from incidentlab.views import changepoint_words as words

    counts = job.counts(population)
    dated = job.reading.report.kind == "incidents" and not job.period
    settings = ChangePointSettings(None, counts.population, priors, backend, horizon=horizon)
    fit = job.fitted(fit_change_points, job.reading.data if dated else counts, settings)
    document, medians = words.changepoints_document(fit), priors == "paper"
    if at_least is not None:
        document["forecast"]["p_at_least"] = (fit.forecast() >= at_least).mean(axis=0)
    return Output(
        [*words.describe_change(fit), words.describe_forecast(fit, medians, at_least=at_least)],
        document,
        fit.warnings,
        charts=lambda: [
            charts.fitted_chart(fit, medians, []),
            charts.cumulative_chart(fit),
            charts.dates_chart(fit),
            charts.forecast_chart(fit),
        ],
        tables={
            "models": lambda: words.models_table(fit),
            "change-point-draws": lambda: words.draws_table(fit),
        },
        settings=flags(priors=priors, backend=backend, horizon=horizon, population=population),
    )


def joinpoint(
    job: "Job",
    most: Annotated[
        int | None, Option("--max", metavar="K", help="The most joinpoints. [default: up to 4]")
    ] = None,
    step: Annotated[
        int | None, Option(metavar="N", help="Days (polls) or periods between candidates.")
    ] = None,
    population: PopulationFile = None,
    event: Annotated[list[str] | None, Option(metavar="'DATE NAME'", help="Mark an event.")] = None,
) -> "Output":
    """Find where a trend bends, in counts, rates or polls, with the percent change between."""
    from engine.trend import JoinpointSettings, fit_joinpoints
    from incidentlab.commands.job import Output
    from incidentlab.provenance import flags
    from incidentlab.views import joinpoints as view

    data = job.reading.data if job.reading.report.kind == "polls" else job.counts(population)
    events = view.parse_events(event or [])
    fit = job.fitted(fit_joinpoints, data, JoinpointSettings(most, step))
    return Output(
        view.describe_joinpoints(fit),
        view.joinpoint_document(fit),
        fit.warnings,
        charts=lambda: [
            view.joinpoint_chart(fit, data, events),
            view.bend_dates_chart(fit, events),
        ],
        tables={"segments": lambda: view.segments_table(fit)},
        settings=flags(max=most, step=step, population=population),
    )
