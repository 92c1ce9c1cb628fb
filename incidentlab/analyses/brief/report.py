"""A part that the data cannot support says why, and the rest go on."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from engine import InputError
from engine.brief import compare_spans, find_alerts
from engine.brief.alerts import RECENT_DAYS
from incidentlab.analyses.brief import words
from incidentlab.analyses.brief.options import BriefOptions
from incidentlab.analyses.data import report as data
from incidentlab.analyses.data.options import CheckOptions
from incidentlab.analyses.forecast import report as forecast
from incidentlab.analyses.forecast.options import ForecastOptions
from incidentlab.analyses.patrol import report as patrol
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.plan import report as plan
from incidentlab.analyses.plan.options import PlanOptions
from incidentlab.analyses.report import File, Item, Report, Run, Section, Table
from incidentlab.documents.html import report_html
from incidentlab.exports import xlsx_file
from incidentlab.provenance import Provenance
from incidentlab.words.faults import bearing_faults, fault_notes

AREAS_FORECAST = 10


def report(run: Run, options: BriefOptions) -> Report:
    reading, roles = run.reading, run.reading.report.columns
    by = options.by or roles.get("area", (None,))[0]
    whole, areas = reading.grouped(None), reading.grouped(by)
    groups = {"All incidents": whole} | ({by[:1].upper() + by[1:]: areas} if by else {})
    if "offence" in roles and roles["offence"][0] != by:
        groups["Offence"] = reading.grouped(roles["offence"][0])
    changes = {name: compare_spans(incidents) for name, incidents in groups.items()}
    alerts = find_alerts(areas)
    alerted = words.describe_alerts(alerts, by)
    summary = [*words.describe_totals(changes["All incidents"]), alerted]
    sheets = {"Counts": words.numbers_table(changes), "Alerts": words.alerts_table(alerts)}
    faults = [f for each in groups.values() for f in bearing_faults(each, whole.first_day)]
    lately = whole.last_day - timedelta(2 * RECENT_DAYS - 1)
    notes = fault_notes([fault for fault in faults if fault.last >= lately])
    compared = min(
        (
            e.first
            for c in changes["All incidents"]
            for e in (c.before, c.last_year)
            if e and e.first
        ),
        default=lately,
    )
    older = fault_notes([fault for fault in faults if compared <= fault.last < lately])

    def week() -> list[Item]:
        part = patrol.report(
            run, PatrolOptions(hours=min(168, options.shifts * options.shift_hours))
        )
        sheets["Weekly pattern"] = part.chart("heatmap").table
        notes.extend(part.notes)
        return [
            *part.finding,
            part.chart("heatmap"),
        ]

    def ahead() -> list[Item]:
        part = forecast.report(run, ForecastOptions(by=by))
        sheets["Forecast"] = part.table("areas")
        summary.append(part.sentences[0])
        top = sheets["Forecast"].head(AREAS_FORECAST).iloc[:, :5].round(1)
        most = Table("areas", top.copy, "Areas with the most expected") if by else None
        return [part.sentences[0], part.document()["holidays"], *part.section("").items, most]

    def shifts() -> list[Item]:
        part = plan.report(run, PlanOptions(shift_hours=options.shift_hours, shifts=options.shifts))
        sheets["Shifts"] = part.table("shift-times")
        summary.append(part.sentences[0])
        return [*part.finding, *(item for item in part.items() if not isinstance(item, File))]

    parts = {"When incidents happen": week, "Next week": ahead, "Shift plan": shifts}
    aside = "; ".join(f"{reason}: {rows:,}" for reason, rows in reading.report.set_aside.items())

    def unusual() -> list[Item]:
        return [
            alerted,
            words.ALERT_METHOD if alerts.usual_days else None,
            Table("alerts", sheets["Alerts"].copy) if alerts.alerts else None,
        ]

    def quality() -> list[Item]:
        return [
            *data.report(run, CheckOptions()).finding,
            aside and f"Rows set aside. {aside[:1].upper()}{aside[1:]}.",
            *reading.report.warnings,
            *notes,
            *older,
            words.LIMITS,
        ]

    sections = [
        Section("Areas that are unusually high", unusual),
        *(
            Section(change.span, partial(words.span_parts, changes, i))
            for i, change in enumerate(changes["All incidents"])
        ),
        *(Section(title, _attempt(part).copy) for title, part in parts.items()),
        Section("Notes on the data", quality),
    ]
    title = f"Weekly brief to {whole.last_day:%A} {whole.last_day.day} {whole.last_day:%B %Y}"

    def workbook(provenance: Provenance) -> bytes:
        return xlsx_file(
            sheets, {"Brief": title, "Summary": " ".join(summary), **provenance.facts()}
        )

    brief: Report = Report(
        [title, *summary],
        sections,
        lambda: {
            "summary": summary,
            "alerts": [vars(alert) for alert in alerts.alerts],
            "city_wide": alerts.city_wide and vars(alerts.city_wide),
            "comparisons": words.comparisons_document(changes["All incidents"]),
        },
        notes,
        [
            File("brief.html", "Download the brief (HTML)", lambda made: report_html(brief, made)),
            File("brief.xlsx", "Download its numbers (xlsx)", workbook),
        ],
    )
    return brief


def _attempt(part: Callable[[], list[Item]]) -> list[Item]:
    try:
        return part()
    except InputError as error:
        return [f"Not available. {error}"]
