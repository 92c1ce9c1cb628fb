"""Gathering the brief. A part that the data cannot support says why, and the rest go on."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import pandas as pd

from engine import InputError
from engine.brief import Alerts, compare_spans, find_alerts
from engine.brief.alerts import RECENT_DAYS
from engine.forecast import ForecastSettings, forecast_week
from engine.patrol import PatrolSettings, PlanSettings, analyse_patrol, plan_shifts
from incidentlab.brief import tables
from incidentlab.charts.chart import Chart
from incidentlab.fitting import Runner
from incidentlab.provenance import Provenance, flags
from incidentlab.views import forecast_charts, forecast_words, patrol_charts, patrol_words, plans
from incidentlab.views.numbers import figure
from incidentlab.views.reading import describe_reading

AREAS_FORECAST = 10


@dataclass(frozen=True)
class Section:
    title: str
    text: list[str]
    charts: list[Chart] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class Brief:
    """`numbers` are the workbook's sheets."""

    title: str
    summary: list[str]
    sections: list[Section]
    numbers: dict[str, pd.DataFrame]
    alerts: Alerts
    warnings: tuple[str, ...]
    provenance: Provenance


def gather_brief(runner: Runner, by: str | None, plan: PlanSettings) -> Brief:
    reading = runner.reading
    roles = reading.report.columns
    by = by or roles.get("area", (None,))[0]
    whole, areas = reading.grouped(None), reading.grouped(by)
    groups = {"All incidents": whole} | ({by[:1].upper() + by[1:]: areas} if by else {})
    if "offence" in roles and roles["offence"][0] != by:
        groups["Offence"] = reading.grouped(roles["offence"][0])
    changes = {name: compare_spans(incidents) for name, incidents in groups.items()}
    alerts = find_alerts(areas)
    hours = min(168, plan.rules.shifts * plan.rules.shift_hours)
    summary = [*tables.describe_totals(changes["All incidents"]), describe_alerts(alerts, by)]
    numbers = {"Counts": tables.numbers_table(changes), "Alerts": tables.alerts_table(alerts)}
    warnings: list[str] = []

    analysed = cache(lambda: runner.fitted(analyse_patrol, reading.data, PatrolSettings()))

    def week() -> Section:
        analysis = analysed()
        charts = patrol_charts.heatmaps(analysis, hours)
        numbers["Weekly pattern"] = charts[0].table
        warnings.extend(analysis.warnings)
        return Section(
            "",
            [
                patrol_words.describe_peak(analysis),
                patrol_words.describe_heaps(analysis, hours) or "",
            ],
            charts,
        )

    def ahead() -> Section:
        forecast = runner.fitted(forecast_week, areas, ForecastSettings())
        numbers["Forecast"] = forecast_words.areas_table(forecast)
        said = forecast_words.describe_week(forecast, areas)[0]
        summary.append(said)
        top = numbers["Forecast"].head(AREAS_FORECAST).iloc[:, :5].round(1)
        return Section(
            "",
            [said],
            [forecast_charts.history_chart(forecast)],
            {"Areas with the most expected": top} if by else {},
        )

    def shifts() -> Section:
        made = runner.fitted(plan_shifts, analysed().demand(reading.data), plan)
        numbers["Shifts"] = plans.shifts_table(made.shifts)
        summary.append(plans.describe_plan(made)[0])
        return Section(
            "",
            plans.describe_plan(made),
            plans.plan_charts(made),
            {"Shifts by day": tables.roster(made)},
        )

    sections = [
        Section(
            "Areas that are unusually high",
            [summary[-1], *([ALERT_METHOD] if alerts.usual_days else [])],
            tables={"": numbers["Alerts"]} if alerts.alerts else {},
        ),
        *(
            Section(span, *tables.span_parts(changes, i))
            for i, span in enumerate(change.span for change in changes["All incidents"])
        ),
        _attempt("When incidents happen", week),
        _attempt("Next week", ahead),
        _attempt("Shift plan", shifts),
    ]
    aside = "; ".join(f"{reason}: {rows:,}" for reason, rows in reading.report.set_aside.items())
    quality = [
        describe_reading(reading),
        (f"Rows set aside. {aside[:1].upper()}{aside[1:]}." if aside else ""),
        *reading.report.warnings,
        *warnings,
        LIMITS,
    ]
    provenance = runner.provenance(
        flags(by=by, shift_hours=plan.rules.shift_hours, shifts=plan.rules.shifts)
    )
    title = f"Weekly brief to {whole.last_day:%A} {whole.last_day.day} {whole.last_day:%B %Y}"
    return Brief(
        title,
        summary,
        [*sections, Section("Notes on the data", quality)],
        numbers,
        alerts,
        tuple(warnings),
        provenance,
    )


ALERT_METHOD = (
    f"Each area's last {RECENT_DAYS} days are set against its earlier weeks and any rise "
    "elsewhere. The test allows for week-to-week scatter, the number of areas, and reports still "
    "to come."
)
LIMITS = (
    "These are reported incidents. They reflect reporting and policing as well as crime, and do "
    "not show that a patrol prevents anything."
)


def describe_alerts(found: Alerts, by: str | None) -> str:
    if not found.usual_days:
        return f"The history is too short for alerts, which need {2 * RECENT_DAYS} days."
    if not found.alerts:
        return (
            f"{f'None of the {found.areas} areas is' if by else 'The total is not'} "
            f"unusually high over the last {RECENT_DAYS} days."
        )
    listed = "; ".join(
        f"{f'{by} {a.area}' if by else 'the total'}, with {a.observed:,} against about "
        f"{figure(a.expected)} expected"
        for a in found.alerts[:6]
    )
    return (
        f"Unusually high over the last {RECENT_DAYS} days: "
        f"{listed}{'; and more' if len(found.alerts) > 6 else ''}."
    )


def _attempt(title: str, part: Callable[[], Section]) -> Section:
    try:
        return replace(part(), title=title)
    except InputError as error:
        return Section(title, [f"Not available. {error}"])
