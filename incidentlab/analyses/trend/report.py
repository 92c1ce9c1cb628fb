from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from engine import InputError, trend
from engine.datasets import Counts, Polls
from engine.draws import Interval
from engine.samples.catalogue import population_growth
from engine.trend.noise import is_noise_note
from engine.trend.timeline import trend_counts
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table, Text, counts_of
from incidentlab.analyses.trend import changepoint_charts as draw
from incidentlab.analyses.trend import changepoint_words as say
from incidentlab.analyses.trend import charts, joinpoints, words
from incidentlab.analyses.trend import course_words as tell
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
            return _long_run(run, options)
    return _joinpoints(run, options)


def counted(run: Run, population: str | None) -> Counts:
    """The data by period, which is the day for a record too short for weeks."""
    return trend_counts(run.reading.data, run.period, counts_of(run, population).population)


def _all_methods(run: Run, options: AllMethods) -> Report:
    """The course gives the answer. A method that refuses the data says so in its own section."""
    paper = options.priors == "paper"
    course = _own_course(fitted_changes(run, options)) if paper else _course(run, options)
    events = joinpoints.parse_events(options.event or [])

    def agreement() -> str:
        try:
            regression = trend.fit_regression(
                counted(run, options.population), options.horizon, run.seed
            )
            gaussian, bends = _gaussian(run, options, "strong"), _bends(run, options)[1]
        except InputError as error:
            return str(error)
        return words.describe_agreement(course, regression, gaussian, bends)

    def gaussian() -> list[Item]:
        fits = [_gaussian(run, options, prior) for prior in ("strong", "weak")]
        return [*_gaussian_items(run, options, fits), *_gaussian_checks(fits)]

    def bends() -> list[Item]:
        part = _joinpoints(run, options)
        return [*part.finding, *part.notes, *part.items()]

    def changes() -> list[Item]:
        fit = fitted_changes(run, options)
        return [*_change_details(fit, options), *_beyond_noise(fit.warnings)]

    def checks() -> list[Item]:
        models = _model_tables(fitted_changes(run, options))
        return [*tell.describe_certainty(course), agreement(), *models]

    return Report(
        tell.describe_course(course),
        [
            Section("", lambda: [draw.fitted_chart(course, course.forecast(), paper, events)]),
            Section("Sudden changes", changes),
            Section("Smooth trend", gaussian),
            Section("Straight trend", lambda: _straight_line(run, options)[1]),
            Section("Turning points", bends),
            Section(SURE, checks),
        ],
        lambda: tell.course_document(course),
        tell.course_notes(course, run.reading.report.faults),
    )


def _course(run: Run, options: TrendOptions | ChangeOptions) -> trend.Course:
    people = counts_of(run, options.population).population
    settings = trend.CourseSettings(run.period, people, options.horizon)
    return run.fitted(trend.fit_course, run.reading.data, settings)


def fitted_changes(run: Run, options: ChangeOptions) -> trend.ChangePoints:
    people = counts_of(run, options.population).population
    settings = trend.ChangePointSettings(
        run.period, people, options.priors, options.backend, horizon=options.horizon
    )
    return run.fitted(trend.fit_change_points, run.reading.data, settings)


def _own_course(fit: trend.ChangePoints) -> trend.Course:
    assert fit.course
    return fit.course


def _beyond_noise(warnings: Sequence[str]) -> list[str]:
    """A fit's warnings, less its account of season and scatter, which is told with the checks."""
    return [warning for warning in warnings if not is_noise_note(warning)]


def _change_details(fit: trend.ChangePoints, options: ChangeOptions) -> list[Item]:
    course, medians = _own_course(fit), options.priors == "paper"
    model = next((each for each in fit.models if each.title == options.model), None)
    draws = fit.forecast(model)
    items: list[Item] = [say.describe_forecast(course, draws, medians, options.at_least)]
    if model:
        items += [
            replace(draw.fitted_chart(course, draws, medians, [], model), name="fitted-model"),
            _table("parameters", lambda: say.parameters_table(model)),
        ]
    dates = draw.dates_chart(course, model) if not model or model.change_points else None
    return [*items, draw.forecast_chart(fit, model), dates, draw.cumulative_chart(fit, model)]


def _model_tables(fit: trend.ChangePoints) -> list[Item]:
    return [
        _table("models", lambda: say.models_table(fit), "The paper's models", printed=(3, 4)),
        _table("change-point-draws", lambda: say.draws_table(fit), "Posterior draws", shown=False),
    ]


def _change_points(run: Run, options: ChangeOptions) -> Report:
    fit, medians = fitted_changes(run, options), options.priors == "paper"
    course = _own_course(fit)

    def document() -> dict[str, Any]:
        found = say.changepoints_document(fit, course)
        if options.at_least is not None:
            found["forecast"]["p_at_least"] = (fit.forecast() >= options.at_least).mean(axis=0)
        return found

    return Report(
        tell.describe_course(course),
        [
            Section("", lambda: [draw.fitted_chart(course, course.forecast(), medians, [])]),
            Section("Sudden changes", lambda: _change_details(fit, options)),
            Section(SURE, lambda: [*tell.describe_certainty(course), *_model_tables(fit)]),
        ],
        document,
        [*tell.course_notes(course, run.reading.report.faults), *_beyond_noise(fit.warnings)],
    )


def _gaussian(run: Run, options: TrendOptions, prior: str) -> trend.GaussianTrend:
    settings = trend.GaussianSettings(prior, options.backend, options.horizon)
    return run.fitted(trend.fit_gaussian_trend, counted(run, options.population), settings)


def _growth(run: Run, options: TrendOptions) -> float | None:
    growth = options.population_growth
    return population_growth(run.reading) if growth is None else growth


def _pair(options: TrendOptions) -> tuple[str, str]:
    later, _, earlier = map(str.strip, (options.ratio or "").partition(","))
    return later, earlier


def _gaussian_items(run: Run, options: TrendOptions, fits: list[trend.GaussianTrend]) -> list[Item]:
    named = set(_pair(options)) <= set(fits[0].counts.names)
    # The page always offers a ratio, though a long record may have been regrouped.
    compared = options.ratio and (named or not isinstance(options, AllMethods))
    return [
        *(words.describe_gaussian(fit, _growth(run, options)) for fit in fits),
        *(words.describe_ratio(fit, *_pair(options)) for fit in fits if compared),
        charts.gaussian_chart(fits),
        charts.departures_chart(fits),
    ]


def _gaussian_checks(fits: list[trend.GaussianTrend]) -> list[Item]:
    def draws() -> pd.DataFrame:
        return pd.concat(pd.DataFrame({**fit.named_draws(), "prior": fit.prior}) for fit in fits)

    return [
        *dict.fromkeys(warning for fit in fits for warning in fit.warnings),
        *map(words.describe_checks, fits),
        charts.check_chart(fits),
        charts.priors_chart(fits),
        _table("gaussian-process-draws", draws, "Posterior draws", shown=False),
    ]


def _straight_line(run: Run, options: TrendOptions) -> tuple[trend.Regression, list[Item]]:
    counts = counted(run, options.population)
    fit = trend.fit_regression(counts, options.horizon, run.seed)
    said = Text(words.describe_regression(fit, counts), SCATTER)
    return fit, [said, charts.regression_chart(fit, counts)]


def _long_run(run: Run, options: TrendOptions) -> Report:
    fit, course = _gaussian(run, options, options.prior), _course(run, options)
    regression, straight = _straight_line(run, options)

    def document() -> dict[str, Any]:
        found = tell.course_document(course)
        found |= words.trend_document(regression, fit, _growth(run, options))
        if options.ratio:
            ratio = fit.ratio(*_pair(options))
            found["ratio"] = bounds(Interval.about_median(ratio), "median")
            found["ratio"]["p_above_one"] = (ratio > 1).mean()
        return found

    def checks() -> list[Item]:
        return [
            tell.describe_certainty(course)[0],
            words.STRAIGHT if len(course.levels) > 2 or course.changes else None,
            *_gaussian_items(run, options, [fit]),
            *straight,
            *_gaussian_checks([replace(fit, warnings=tuple(filter(is_noise_note, fit.warnings)))]),
        ]

    return Report(
        tell.describe_course(course),
        [
            Section("", lambda: [draw.fitted_chart(course, course.forecast(), False, [])]),
            Section(SURE, checks),
        ],
        document,
        [*tell.course_notes(course, run.reading.report.faults), *_beyond_noise(fit.warnings)],
    )


def _bends(run: Run, options: JoinpointOptions) -> tuple[Counts | Polls, trend.Joinpoints]:
    data = run.reading.data
    data = data if isinstance(data, Polls) else counted(run, options.population)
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
        ]

    def checks() -> list[Item]:
        return [
            joinpoints.describe_bend_chances(fit),
            *filter(is_noise_note, fit.warnings),
            _table("segments", lambda: joinpoints.segments_table(fit), best),
        ]

    return Report(
        joinpoints.describe_joinpoints(fit, data),
        [Section("", answer), Section(SURE, checks)],
        lambda: joinpoints.joinpoint_document(fit),
        _beyond_noise(fit.warnings),
    )
