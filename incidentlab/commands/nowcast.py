"""`incidentlab nowcast`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from incidentlab.commands.options import listed

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


def nowcast(
    job: "Job",
    target: Annotated[
        str | None, Option(metavar="COLUMN", help="[default: the series that ends first]")
    ] = None,
    use: Annotated[str | None, Option(metavar="COLUMNS", help="The indicators.")] = None,
    as_of: Annotated[
        str | None, Option(metavar="MONTH", help="Use only what was published by then.")
    ] = None,
    series: Annotated[
        list[str] | None,
        Option(metavar="NAME:KEY=VALUE", help="Set lag, delay, yearly, seasonal or detrend."),
    ] = None,
    select: Annotated[
        bool, Option("--select", help="Choose indicators and lags by forward selection.")
    ] = False,
    order: Annotated[int, Option(help="The order of the autoregressions.")] = 2,
    horizon: Annotated[int, Option(help="Months to forecast past the last.")] = 3,
    since: Annotated[
        str | None, Option(metavar="MONTH", help="Say what moved the estimate since then.")
    ] = None,
    backtest: Annotated[
        int, Option(min=0, max=50, metavar="YEARS", help="Test on past vintages.")
    ] = 0,
) -> "Output":
    """Estimate a slow monthly series' unpublished months from faster indicators."""
    from engine import nowcast as model
    from incidentlab.commands.job import Output
    from incidentlab.fitting import resumable_backtest
    from incidentlab.views import nowcast_charts as charts
    from incidentlab.views import nowcast_words as words

    data = job.reading.data
    settings = model.NowcastSettings(
        target, listed(use), as_of, words.parse_treatments(series or []), order, horizon
    )
    if select:
        settings = job.fitted(model.select_indicators, data, settings).applied(settings)
    fit = job.fitted(model.fit_nowcast, data, settings)
    summary = words.describe_nowcast(fit)
    document = words.nowcast_document(fit)
    drawn = [
        charts.target_chart(fit),
        charts.edge_chart(fit.known, fit.panel.names),
        charts.factor_chart(fit),
    ]
    if since:
        news = job.fitted(model.explain_revision, data, model.NewsSettings(settings, since))
        summary.append(words.describe_news(news))
        document["news"] = {
            "before": news.before,
            "after": news.after,
            "effects": words.news_table(news).to_dict("records"),
        }
        drawn.append(charts.news_chart(news))
    if backtest:
        test = resumable_backtest(job, model.VintageSettings(settings, backtest))
        summary += [
            words.describe_accuracy(test),
            words.accuracy_table(test).to_string(index=False),
        ]
        document["backtest"] = words.accuracy_table(test).to_dict("records")
        drawn += charts.accuracy_charts(test)
    return Output(
        summary,
        document,
        fit.warnings,
        charts=lambda: drawn,
        tables={
            "loadings": lambda: words.loadings_table(fit),
            "residual-tests": lambda: words.tests_table(fit),
        },
        settings=words.nowcast_options(settings),
    )
