from functools import partial
from typing import Any

import pandas as pd

from engine.compare import FORECASTERS, Comparison, ComparisonSettings, compare_forecasters, what_if
from incidentlab.analyses.compare import charts, words
from incidentlab.analyses.compare.options import CompareOptions
from incidentlab.analyses.options import listed
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table, counts_of

_table = partial(Table, hints=words.HINTS)


def compared(run: Run, options: CompareOptions) -> Comparison:
    models = listed(options.models) or tuple(FORECASTERS)
    settings = ComparisonSettings(
        models, options.design, options.horizon or 1, words.parse_order(options.order)
    )
    return compare_forecasters(counts_of(run), settings, run.fitted)


def ranking(result: Comparison) -> Table:
    """The leaderboard in plain words."""
    scores = words.leaderboard_table(result)
    plain = {
        "Method": scores["Model"],
        "Score (lower is better)": scores["CRPS"],
        "Typical miss": scores["MAE"],
        "Share within its range": scores["Coverage"],
    }
    hints = {name: words.HINTS[str(column.name)] for name, column in list(plain.items())[1:]}
    return Table("ranking", pd.DataFrame(plain).copy, "Leaderboard", hints)


def report(run: Run, options: CompareOptions) -> Report:
    result, supposed = compared(run, options), options.what_if
    after = {} if supposed is None else what_if(result, supposed, run.fitted)
    model = options.past_model if options.past_model in result.scores else result.recommended
    origin = options.past_origin if options.past_origin in result.origins else result.origins[0]

    def supposing() -> list[Item]:
        if supposed is None:
            return []
        return [
            words.describe_what_if(result, supposed, after),
            charts.what_if_chart(result, supposed, after),
        ]

    def document() -> dict[str, Any]:
        found = words.compare_document(result, options.horizon or 5)
        if supposed is not None:
            later = result.counts.starts(result.coming(6)[1:])
            found["what_if"] = {
                name: words.forecast_document(each, later) for name, each in after.items()
            }
        return found

    def answer() -> list[Item]:
        return [charts.fan_chart(result), ranking(result)]

    def checks() -> list[Item]:
        table = _table(
            "leaderboard", lambda: words.leaderboard_table(result), "All scores", printed=(30, 7)
        )
        return [*words.describe_evidence(result), *words.describe_rivals(result), table]

    def every_model() -> list[Item]:
        return [
            _table("next-period", lambda: words.forecasts_table(result)),
            charts.all_fans_chart(result),
        ]

    def errors() -> list[Item]:
        return [charts.errors_chart(result, measure) for measure in ("rmse", "mape")]

    sections = [
        Section("", answer),
        Section("All forecasts", every_model),
        Section("A past forecast", lambda: [charts.origin_chart(result, model, origin)]),
        Section("Training and test errors", errors),
        Section("What if", supposing),
        Section(SURE, checks),
    ]
    return Report(
        words.describe_comparison(result), sections, document, words.comparison_warnings(result)
    )
