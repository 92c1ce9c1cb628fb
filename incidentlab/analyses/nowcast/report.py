from dataclasses import replace
from functools import partial, wraps
from typing import Any

from engine import nowcast
from engine.libraries.missing import MissingLibraryError
from incidentlab.analyses.nowcast import charts, words
from incidentlab.analyses.nowcast.options import NowcastOptions
from incidentlab.analyses.options import listed
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table

RESIDUALS = (
    "Residual tests, as p-values. The first four test for normal errors, the last two for "
    "uncorrelated ones. Under 0.05 suggests a misfit."
)
_table = partial(Table, hints=words.HINTS)


def report(run: Run, options: NowcastOptions) -> Report:
    data, treatments = run.reading.data, words.parse_treatments(options.series or [])
    settings = nowcast.NowcastSettings(
        options.target,
        listed(options.use),
        options.as_of,
        treatments,
        options.order,
        options.horizon,
    )
    selection = run.fitted(nowcast.select_indicators, data, settings) if options.select else None
    settings = selection.applied(settings) if selection else settings
    fit = run.fitted(nowcast.fit_nowcast, data, settings)

    chosen = [_table("selection", partial(words.selection_table, selection))] if selection else []

    def news() -> nowcast.News:
        since = options.since or str(fit.known.months[-2])
        return run.fitted(nowcast.explain_revision, data, nowcast.NewsSettings(settings, since))

    left_out: list[str] = []

    def tested() -> nowcast.VintageBacktest:
        test, shelf = nowcast.backtest_vintages, run.store.fits if run.store else None
        resumable = wraps(test)(partial(test, shelf=shelf))
        every = nowcast.VintageSettings(settings, options.backtest)
        try:
            return run.fitted(resumable, data, every)
        except MissingLibraryError as error:
            left_out[:] = [f"The LSTM rival was left out. {error}"]
            rivals = tuple(name for name in every.rivals if name != "LSTM")
            return run.fitted(resumable, data, replace(every, rivals=rivals))

    def document() -> dict[str, Any]:
        found = words.nowcast_document(fit)
        if options.since:
            effects = words.news_table(moved := news()).to_dict("records")
            found["news"] = {"before": moved.before, "after": moved.after, "effects": effects}
        if options.backtest:
            found["backtest"] = words.accuracy_table(tested()).to_dict("records")
        return found

    def published() -> list[Item]:
        return [
            charts.edge_chart(fit.known, fit.panel.names),
            _table("years", lambda: words.years_table(fit)),
        ]

    def factor() -> list[Item]:
        return [
            charts.factor_chart(fit),
            _table("loadings", lambda: words.loadings_table(fit)),
        ]

    def checks() -> list[Item]:
        return [
            words.describe_sources(fit),
            words.describe_factor(fit),
            RESIDUALS,
            _table("residual-tests", lambda: words.tests_table(fit), printed=(12, 7)),
            *chosen,
        ]

    return Report(
        words.describe_nowcast(fit),
        [
            Section("", lambda: [charts.target_chart(fit)]),
            Section("Data", published),
            Section("What the series share", factor),
            Section("What moved it", lambda: _news(news()), wanted=bool(options.since)),
            Section(
                "Backtest", lambda: [*_accuracy(tested()), *left_out], wanted=bool(options.backtest)
            ),
            Section(SURE, checks),
        ],
        document,
        fit.warnings,
    )


def _news(news: nowcast.News) -> list[Item]:
    return [
        words.describe_news(news),
        charts.news_chart(news),
        _table("news-values", lambda: words.news_table(news)),
    ]


def _accuracy(test: nowcast.VintageBacktest) -> list[Item]:
    table = _table("accuracy", lambda: words.accuracy_table(test), printed=(99, 9))
    return [words.describe_accuracy(test), table, *charts.accuracy_charts(test)]
