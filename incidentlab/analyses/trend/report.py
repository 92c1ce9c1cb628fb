from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from engine import InputError, trend
from engine.datasets import Counts, Polls
from engine.draws import Interval
from engine.samples.catalogue import population_growth
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table, Text, counts_of
from incidentlab.analyses.trend import changepoint_charts as draw
from incidentlab.analyses.trend import changepoint_words as say
from incidentlab.analyses.trend import charts, joinpoints, words
from incidentlab.analyses.trend.options import (
    AllMethods,
    ChangeOptions,
    JoinpointOptions,
    TrendOptions,
)
from incidentlab.words.numbers import bounds

SCATTER = "The negative-binomial form is used when counts scatter more than chance alone allows."
_table = partial(Table, hints=words.HINTS)


def report(run: Run, options: TrendOptions | ChangeOptions | JoinpointOptions) -> Report:
    match options:
        case AllMethods():
            return _all_methods(run, options)
        case ChangeOptions():
            return _change_points(run, options)
        case TrendOptions():
            return _long_run(run, options, (options.prior,))
    return _joinpoints(run, options)


def _all_methods(run: Run, options: AllMethods) -> Report:
    """Change points give the answer. A method that refuses the data says so in its own section."""
    changes, fit = _change_points(run, options), fitted_changes(run, options)
    events = joinpoints.parse_events(options.event or [])
    chart = draw.fitted_chart(fit, options.priors == "paper", events)

    def whole(part: Report, *titles: str) -> list[Item]:
        shown = [section for section in part.sections if section.title in titles]
        said = [*part.finding, *part.notes] if "" in titles else []
        return [*said, *(item for section in shown for item in section.items)]

    def agreement() -> str:
        try:
            regression = trend.fit_regression(
                counts_of(run, options.population), options.horizon, run.seed
            )
            gaussian, bends = _gaussian(run, options, "strong"), _bends(run, options)[1]
        except InputError as error:
            return str(error)
        return words.describe_agreement(fit, regression, gaussian, bends)

    def long_run(*titles: str) -> list[Item]:
        return whole(_long_run(run, options, ("strong", "weak")), *titles)

    sections = [
        Section("", lambda: [chart]),
        changes.sections[1],
        Section("Gaussian process", lambda: long_run("", SURE)),
        Section("Regression", lambda: long_run("Regression")),
        Section("Joinpoints", lambda: whole(_joinpoints(run, options), "")),
        Section(SURE, lambda: [agreement(), *whole(changes, SURE)]),
    ]
    return replace(changes, sections=sections)


def fitted_changes(run: Run, options: ChangeOptions) -> trend.ChangePoints:
    counts = counts_of(run, options.population)
    dated = run.reading.report.kind == "incidents" and not run.period
    settings = trend.ChangePointSettings(
        None, counts.population, options.priors, options.backend, horizon=options.horizon
    )
    return run.fitted(trend.fit_change_points, run.reading.data if dated else counts, settings)


def _change_points(run: Run, options: ChangeOptions) -> Report:
    fit, medians = fitted_changes(run, options), options.priors == "paper"
    model = next((each for each in fit.models if each.title == options.model), None)

    def document() -> dict[str, Any]:
        found = say.changepoints_document(fit)
        if options.at_least is not None:
            found["forecast"]["p_at_least"] = (fit.forecast() >= options.at_least).mean(axis=0)
        return found

    def details() -> list[Item]:
        items: list[Item] = [say.describe_forecast(fit, medians, model, options.at_least)]
        if model:
            items += [
                replace(draw.fitted_chart(fit, medians, [], model), name="fitted-model"),
                _table("parameters", lambda: say.parameters_table(model)),
            ]
        dates = draw.dates_chart(fit, model) if not model or model.change_points else None
        return [*items, draw.forecast_chart(fit, model), dates, draw.cumulative_chart(fit, model)]

    def checks() -> list[Item]:
        return [
            _table("models", lambda: say.models_table(fit), "All models", printed=(3, 4)),
            _table(
                "change-point-draws", lambda: say.draws_table(fit), "Posterior draws", shown=False
            ),
        ]

    return Report(
        say.describe_change(fit),
        [
            Section("", lambda: [draw.fitted_chart(fit, medians, [])]),
            Section("Change points", details),
            Section(SURE, checks),
        ],
        document,
        fit.warnings,
    )


def _gaussian(run: Run, options: TrendOptions, prior: str) -> trend.GaussianTrend:
    settings = trend.GaussianSettings(prior, options.backend, options.horizon)
    return run.fitted(trend.fit_gaussian_trend, counts_of(run, options.population), settings)


def _long_run(run: Run, options: TrendOptions, priors: tuple[str, ...]) -> Report:
    fits = [_gaussian(run, options, prior) for prior in priors]
    counts = counts_of(run, options.population)
    regression = trend.fit_regression(counts, options.horizon, run.seed)
    growth = options.population_growth
    growth = population_growth(run.reading) if growth is None else growth
    later, _, earlier = map(str.strip, (options.ratio or "").partition(","))

    def document() -> dict[str, Any]:
        found = words.trend_document(regression, fits[0], growth)
        if options.ratio:
            ratio = fits[0].ratio(later, earlier)
            found["ratio"] = bounds(Interval.about_median(ratio), "median")
            found["ratio"]["p_above_one"] = (ratio > 1).mean()
        return found

    def draws() -> pd.DataFrame:
        return pd.concat(pd.DataFrame({**fit.named_draws(), "prior": fit.prior}) for fit in fits)

    def answer() -> list[Item]:
        return [
            *(words.describe_ratio(fit, later, earlier) for fit in fits if options.ratio),
            charts.gaussian_chart(fits),
            charts.departures_chart(fits),
        ]

    def straight_line() -> list[Item]:
        return [
            Text(words.describe_regression(regression), SCATTER),
            charts.regression_chart(regression, counts),
        ]

    def checks() -> list[Item]:
        return [
            *map(words.describe_checks, fits),
            charts.check_chart(fits),
            charts.priors_chart(fits),
            _table("gaussian-process-draws", draws, "Posterior draws", shown=False),
        ]

    return Report(
        [words.describe_gaussian(fit, growth) for fit in fits],
        [Section("", answer), Section("Regression", straight_line), Section(SURE, checks)],
        document,
        [warning for fit in fits for warning in fit.warnings],
    )


def _bends(run: Run, options: JoinpointOptions) -> tuple[Counts | Polls, trend.Joinpoints]:
    data = run.reading.data
    data = data if isinstance(data, Polls) else counts_of(run, options.population)
    settings = trend.JoinpointSettings(options.most, options.step)
    return data, run.fitted(trend.fit_joinpoints, data, settings)


def _joinpoints(run: Run, options: JoinpointOptions) -> Report:
    events = joinpoints.parse_events(options.event or [])
    data, fit = _bends(run, options)
    best = "The best line for each number of joinpoints"

    def answer() -> list[Item]:
        return [
            joinpoints.joinpoint_chart(fit, data, events),
            joinpoints.bend_dates_chart(fit, events),
            _table("segments", lambda: joinpoints.segments_table(fit), best),
        ]

    return Report(
        joinpoints.describe_joinpoints(fit),
        [Section("", answer)],
        lambda: joinpoints.joinpoint_document(fit),
        fit.warnings,
    )
