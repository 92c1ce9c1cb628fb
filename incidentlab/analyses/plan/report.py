from dataclasses import replace
from datetime import timedelta
from functools import partial
from importlib import import_module

import numpy as np

from engine import InputError, forecast
from engine.datasets import Incidents
from engine.observed.heaps import other_treatment
from engine.patrol import PatrolSettings, PlanSettings, ShiftRules, plan_shifts
from engine.patrol.plan import Demand, parse_schedule
from engine.patrol.settings import parse_groups
from incidentlab.analyses.options import listed
from incidentlab.analyses.plan import words
from incidentlab.analyses.plan.charts import plan_charts
from incidentlab.analyses.plan.options import PlanOptions
from incidentlab.analyses.report import File, Item, Report, Run, Section, Table
from incidentlab.analyses.weeks import average_week, next_week
from incidentlab.provenance import Provenance

DAYS_ONLY = (
    "These incidents have no time of day, so the plan shows only which days need more shifts. "
    "Its start times rest on no evidence."
)
TESTED_ON_ANOTHER = (
    "The plan is for the network's forecast. Its held-out test uses the structured model's."
)


def report(run: Run, options: PlanOptions) -> Report:
    settings = PlanSettings(_rules(run, options), parse_schedule(options.present or ""))
    analysis, network = average_week(run, options), None
    if options.next_week:
        areas, week, network = next_week(run, options)
        demand = _forecast_demand(run, areas, week, options.holidays)
        first_day = week.origin[0].item().date()
    else:
        demand = analysis.demand(run.reading.data)
        first_day = run.reading.data.last_day + timedelta(1)
    plan = run.fitted(plan_shifts, demand, settings)
    # icalendar is slow to load, so it waits for a download.
    files, weekly = partial(import_module, f"{__package__}.files"), not options.next_week

    def calendar(made: Provenance) -> bytes:
        return files().plan_calendar(plan, made, first_day, weekly)

    items: list[Item] = [
        File("shifts.xlsx", "Shifts as xlsx", lambda made: files().plan_workbook(plan, made)),
        File("shifts.ics", "Shifts as a calendar (.ics)", calendar),
        Table("roster", partial(words.roster, plan), "Shifts by day", printed=(7, 2)),
        Table("shift-times", partial(words.shifts_table, plan.shifts), "Each shift", shown=False),
    ]
    days_only = None if run.reading.data.has_clock.any() else DAYS_ONLY
    return Report(
        [days_only, *words.describe_plan(plan), TESTED_ON_ANOTHER if network else None],
        [Section("", lambda: [*plan_charts(plan), *items])],
        lambda: words.plan_document(plan),
        analysis.warnings,
    )


def _rules(run: Run, options: PlanOptions) -> ShiftRules:
    hours = listed(options.starts)
    if hours and not all(hour.isdecimal() for hour in hours):
        raise InputError(f'Write the start hours as 6,14,22, not "{options.starts}".')
    days = PatrolSettings(parse_groups(options.same_start)).groups if options.same_start else ()
    if not isinstance(days, tuple):
        alike = replace(options, groups=str(days)) if days else options
        days = average_week(run, alike).week.day_groups
    starts = None if hours is None else tuple(map(int, hours))
    size, daily = (options.shift_hours, options.shifts), (options.most_a_day, options.fewest_a_day)
    return ShiftRules(*size, starts, *daily, days, options.minimum_on_duty)


def _forecast_demand(
    run: Run, incidents: Incidents, made: forecast.WeekForecast, holidays: str
) -> Demand:
    """The forecast to plan for, with any past weeks' forecasts to test the plan on."""
    model = "structured" if made.model == "deep" else made.model
    origin = made.origin[0].item()
    tested = forecast.WeeklyBacktestSettings(models=(model,), origin=origin, holidays=holidays)
    try:
        demand = run.fitted(forecast.backtest_weeks, incidents, tested).demand(made, incidents)
    except InputError:
        week, never = made.from_monday(), incidents.start[:0]
        demand = Demand(
            week, week[None][:0], never, never, np.zeros(0, np.int64), np.ones(len(week))
        )
    if (flipped := other_treatment(incidents)) and model == made.model:
        settings = forecast.ForecastSettings(origin, model, holidays=holidays)
        other = run.fitted(forecast.forecast_week, flipped, settings)
        return replace(demand, other=other.from_monday())
    return demand
