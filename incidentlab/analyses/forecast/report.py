from datetime import timedelta
from functools import partial
from typing import Any

from engine.forecast import MODELS, WeeklyBacktest, WeeklyBacktestSettings, backtest_weeks
from incidentlab.analyses.forecast import charts, words
from incidentlab.analyses.forecast.options import ForecastOptions
from incidentlab.analyses.maps import area_map
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table
from incidentlab.analyses.weeks import next_week, parse_origin
from incidentlab.words.faults import bearing_faults, fault_notes

BEARING_DAYS = 28
_table = partial(Table, hints=words.HINTS)


def report(run: Run, options: ForecastOptions) -> Report:
    incidents, week, network = next_week(run, options)
    hours = options.hours
    row = week.names.index(options.area) if options.area in week.names else -1

    def tested() -> WeeklyBacktest:
        deep = bool(network) if options.test_deep is None else options.test_deep
        models = tuple(each for each in MODELS if deep or each != "deep")
        origin = parse_origin(options.origin)
        settings = WeeklyBacktestSettings(
            options.backtest, models, origin, options.architecture, options.holidays
        )
        return run.fitted(backtest_weeks, incidents, settings)

    def document() -> dict[str, Any]:
        found = words.forecast_document(week)
        if network:
            found["network"] = {
                "rounds": len(network.curve),
                "continued_from": network.continued_from,
            }
        if options.backtest:
            found["backtest"] = words.backtest_table(tested(), hours).to_dict("records")
        return found

    def areas() -> list[Item]:
        ranked = words.areas_table(week).sort_values(
            options.rank_by, ascending=False, kind="stable"
        )
        expected = dict(zip(ranked["Area"], ranked["Expected"], strict=True))
        title = "Incidents expected in each area"
        return [
            _table("areas", ranked.copy, printed=(10, 9) if options.by else None),
            area_map(run, incidents, expected, "area-map", title, "Expected incidents in the week"),
        ]

    def by_hour() -> list[Item]:
        return [
            charts.forecast_heatmap(week, hours, row),
            charts.hourly_chart(week, row),
            words.describe_extra_hours(week, hours, row),
            *charts.forecast_arcs(week, hours, row),
        ]

    def past_weeks() -> list[Item]:
        return [
            words.describe_backtest(tested(), week.model),
            _table("backtest", lambda: words.backtest_table(tested(), hours), printed=(12, 9)),
        ]

    sections = [
        Section("", lambda: [charts.history_chart(week, row, incidents, options.holidays)]),
        *([Section("Hours", by_hour)] if incidents.has_clock.any() else []),
        Section("Areas", areas),
        Section("Backtest", past_weeks, wanted=bool(options.backtest)),
    ]
    model = week.choice or f"Model: {MODELS[week.model]}."
    sections.append(Section(SURE, lambda: [model, charts.loss_chart(network) if network else None]))
    since = week.origin[0].item().date() - timedelta(BEARING_DAYS)
    notes = fault_notes(bearing_faults(incidents, since, bool(options.by)))
    return Report(words.describe_week(week, incidents, row), sections, document, notes)
