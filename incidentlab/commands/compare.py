"""`incidentlab compare`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


def compare(
    job: "Job",
    horizon: Annotated[
        int | None,
        Option(min=1, max=60, help="Periods to test and forecast. [default: test 1, forecast 5]"),
    ] = None,
    design: Annotated[
        str, Option(metavar="rolling|paper", help="Where the tests start.")
    ] = "rolling",
    models: Annotated[
        str | None, Option(metavar="NAMES", help="Only these, with commas between.")
    ] = None,
    order: Annotated[
        str | None, Option(metavar="P,D,Q", help="Set arima_auto's order by hand.")
    ] = None,
    supposed: Annotated[
        int | None, Option("--what-if", min=0, help="Suppose the next period has this many.")
    ] = None,
) -> "Output":
    """Test forecasters on past periods, rank them, and recommend a forecast."""
    from engine.compare import FORECASTERS, ComparisonSettings, compare_forecasters, what_if
    from incidentlab.commands.job import Output
    from incidentlab.commands.options import listed
    from incidentlab.views import compare_charts as charts
    from incidentlab.views import compare_words as words

    settings = ComparisonSettings(
        listed(models) or tuple(FORECASTERS), design, horizon or 1, words.parse_order(order)
    )
    result = compare_forecasters(job.counts(), settings, job.fitted)
    table = words.leaderboard_table(result)
    board = table.iloc[:, :7].to_string(
        index=False, float_format="{:.2f}".format, na_rep="not applicable"
    )
    summary = [*words.describe_comparison(result), board]
    document = words.compare_document(result, horizon or 5)
    extra = []
    if supposed is not None:
        after = what_if(result, supposed, job.fitted)
        summary.append(words.describe_what_if(result, supposed, after))
        later = result.counts.starts(result.coming(6)[1:])
        document["what_if"] = {
            name: words.forecast_document(each, later) for name, each in after.items()
        }
        extra.append(charts.what_if_chart(result, supposed, after))
    return Output(
        summary,
        document,
        words.comparison_warnings(result),
        charts=lambda: [
            charts.fan_chart(result),
            charts.all_fans_chart(result),
            charts.origin_chart(result, result.recommended, result.origins[0]),
            *(charts.errors_chart(result, measure) for measure in ("rmse", "mape")),
            *extra,
        ],
        tables={"leaderboard": lambda: table, "next-period": lambda: words.forecasts_table(result)},
        settings=words.compare_options(settings),
    )
