"""`incidentlab forecast`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from incidentlab.commands.options import By

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


Origin = Annotated[
    str | None, Option(metavar="DATETIME", help="[default: the midnight after the data]")
]
Model = Annotated[
    str,
    Option(metavar="NAME", help="auto, structured, deep, aoristic, pooled, flat, ets or arima."),
]


def forecast(
    job: "Job",
    by: By = None,
    origin: Origin = None,
    model: Model = "auto",
    architecture: Annotated[
        str, Option(metavar="extended|paper", help="The deep model's form.")
    ] = "extended",
    carry_on: Annotated[
        bool, Option("--continue", help="Train on from an earlier export's network.")
    ] = False,
    backtest: Annotated[
        int, Option(min=0, max=104, metavar="WEEKS", help="Also test every model on past weeks.")
    ] = 0,
    hours: Annotated[int, Option(min=1, max=168, help="Patrol hours a week.")] = 112,
) -> "Output":
    """Forecast the next 168 hours, for all incidents or for each area."""
    from engine.forecast import (
        MODELS,
        ForecastSettings,
        NetworkSettings,
        WeeklyBacktestSettings,
        backtest_weeks,
        forecast_week,
    )
    from incidentlab.commands.job import Output
    from incidentlab.fitting import trained_network
    from incidentlab.provenance import flags
    from incidentlab.views import forecast_charts as charts
    from incidentlab.views import forecast_words as words

    incidents = job.reading.grouped(by)
    start = words.parse_origin(origin)
    network = None
    if carry_on and model == "auto":
        model = "deep"
    if model == "deep":
        network = trained_network(job, incidents, NetworkSettings(start, architecture), carry_on)
    made = job.fitted(forecast_week, incidents, ForecastSettings(start, model, network))
    summary = words.describe_week(made, incidents)
    document = words.forecast_document(made)
    tables = {"areas": words.areas_table(made)}
    summary += [
        words.describe_extra_hours(made, hours),
        tables["areas"].head(10).round(1).to_string(index=False) * bool(by),
    ]
    if network:
        document["network"] = {
            "rounds": len(network.curve),
            "continued_from": network.continued_from,
        }
    if backtest:
        models = tuple(each for each in MODELS if each != "deep" or network)
        test = job.fitted(
            backtest_weeks, incidents, WeeklyBacktestSettings(backtest, models, start, architecture)
        )
        tables["backtest"] = words.backtest_table(test, hours)
        summary += [
            words.describe_backtest(test, made.model),
            tables["backtest"].round(4).to_string(index=False),
        ]
        document["backtest"] = tables["backtest"].to_dict("records")
    return Output(
        summary,
        document,
        charts=lambda: [
            charts.history_chart(made),
            charts.hourly_chart(made),
            charts.forecast_heatmap(made, hours),
            *charts.forecast_arcs(made, hours),
            *([charts.loss_chart(network)] if network else []),
        ],
        tables={name: table.copy for name, table in tables.items()},
        settings=flags(
            by=by,
            origin=origin,
            model=model,
            architecture=network and architecture,
            hours=hours,
            **{"continue": carry_on},
        ),
    )
