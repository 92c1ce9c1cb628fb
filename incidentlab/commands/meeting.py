"""`incidentlab plan` and `brief`."""

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from incidentlab.commands.forecast import Model, Origin
from incidentlab.commands.options import By, listed
from incidentlab.commands.patrol import Criterion, DayGroups, HardGroups

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output

ShiftHours = Annotated[int, Option(min=1, max=24, help="A shift's length.")]
Shifts = Annotated[int, Option(min=1, help="Shifts a week.")]


def plan(
    job: "Job",
    shift_hours: ShiftHours = 8,
    shifts: Shifts = 14,
    starts: Annotated[
        str | None, Option(metavar="HOURS", help="Allowed start hours, such as 6,14,22.")
    ] = None,
    most_a_day: Annotated[
        int | None, Option(min=0, help="The most shifts that start on a day.")
    ] = None,
    fewest_a_day: Annotated[int, Option(min=0, help="The fewest.")] = 0,
    same_start: Annotated[
        str | None,
        Option(
            metavar="GROUPS",
            help="Days with the same starts: auto, weekend, or like Mon-Thu/Fri/Sat,Sun.",
        ),
    ] = None,
    minimum_on_duty: Annotated[
        int | None, Option(min=0, help="Staff round the clock, with at least this many.")
    ] = None,
    present: Annotated[
        str | None,
        Option(metavar="SCHEDULE", help="Compare with, say, 'Mon-Fri 08-16; Sat 20-04'."),
    ] = None,
    next_week: Annotated[
        bool, Option("--next-week", help="Plan for the forecast, not the average week.")
    ] = False,
    by: By = None,
    origin: Origin = None,
    model: Model = "auto",
    groups: DayGroups = "auto",
    hard_groups: HardGroups = False,
    criterion: Criterion = "evidence",
) -> "Output":
    """Choose the shift start times that cover the most incidents.

    With --next-week, --by, --origin and --model set the forecast. Without it, the options of
    `patrol` set the average week.
    """
    from engine import InputError, forecast
    from engine.patrol import PatrolSettings, PlanSettings, ShiftRules, analyse_patrol, plan_shifts
    from engine.patrol.plan import parse_schedule
    from engine.patrol.settings import parse_groups
    from incidentlab.commands.job import Output
    from incidentlab.fitting import forecast_demand
    from incidentlab.provenance import flags
    from incidentlab.views import plans
    from incidentlab.views.forecast_words import parse_origin
    from incidentlab.views.patrol_words import model_options

    incidents, hours = job.reading.data, listed(starts)
    if hours and not all(hour.isdecimal() for hour in hours):
        raise InputError(f'Write the start hours as 6,14,22, not "{starts}".')
    pattern = PatrolSettings(parse_groups(groups), hard_groups, criterion)
    analysis = job.fitted(analyse_patrol, incidents, pattern)
    alike = PatrolSettings(parse_groups(same_start or "auto"))
    if not isinstance(days := alike.groups, tuple):
        days = job.fitted(analyse_patrol, incidents, alike).week.day_groups if same_start else ()
    rules = ShiftRules(
        shift_hours,
        shifts,
        None if hours is None else tuple(map(int, hours)),
        most_a_day,
        fewest_a_day,
        days,
        minimum_on_duty,
    )
    settings = PlanSettings(rules, parse_schedule(present or ""))
    demand = analysis.demand(incidents)
    first_day = incidents.last_day + timedelta(1)
    basis = model_options(pattern)
    if next_week:
        areas, start = job.reading.grouped(by), parse_origin(origin)
        week = job.fitted(forecast.forecast_week, areas, forecast.ForecastSettings(start, model))
        demand = forecast_demand(job, areas, week)
        first_day = week.origin[0].item().date()
        basis = flags(next_week=True, by=by, origin=origin, model=model)
    made = job.fitted(plan_shifts, demand, settings)
    options = (*plans.plan_options(settings, present), *basis)
    source = job.provenance(options)
    return Output(
        [*plans.describe_plan(made), plans.shifts_table(made.shifts).to_string(index=False)],
        plans.plan_document(made),
        analysis.warnings,
        charts=lambda: plans.plan_charts(made),
        settings=options,
        files=lambda: {
            "shifts.xlsx": plans.plan_workbook(made, source),
            "shifts.ics": plans.plan_calendar(made, source, first_day, not next_week),
        },
    )


def brief(job: "Job", by: By = None, shift_hours: ShiftHours = 8, shifts: Shifts = 14) -> "Output":
    """Write the weekly brief, as brief.html and brief.xlsx in --out (by default, ./brief)."""
    from engine.patrol import PlanSettings, ShiftRules
    from incidentlab.brief.contents import gather_brief
    from incidentlab.brief.files import brief_html, brief_workbook
    from incidentlab.commands.job import Output

    made = gather_brief(job, by, PlanSettings(ShiftRules(shift_hours, shifts)))
    return Output(
        made.summary,
        {"summary": made.summary, "alerts": [vars(alert) for alert in made.alerts.alerts]},
        made.warnings,
        files=lambda: {"brief.html": brief_html(made), "brief.xlsx": brief_workbook(made)},
        folder=Path("brief"),
    )
