"""A part that the data cannot support says why, and the rest go on."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import cache, partial
from importlib import import_module
from typing import Any

import pandas as pd

from engine import InputError
from engine.brief.alerts import RECENT_DAYS
from incidentlab.analyses.brief import numbers, tables
from incidentlab.analyses.brief.house_style import house_style
from incidentlab.analyses.brief.options import SECTIONS, BriefOptions
from incidentlab.analyses.brief.parts import Parts
from incidentlab.analyses.data import report as data
from incidentlab.analyses.data.options import CheckOptions
from incidentlab.analyses.report import File, Item, Report, Run, Section
from incidentlab.analyses.standing import words
from incidentlab.analyses.standing.groups import Standing, standing_of
from incidentlab.exports import xlsx_file
from incidentlab.provenance import Provenance
from incidentlab.words.dates import day_name
from incidentlab.words.faults import bearing_faults, fault_notes

NO_DAYS = (
    "These data have no days or times, so this brief has no patrol hours, shift plan or forecast "
    "for next week. An export with a date and time for each incident gives those."
)
# Each document's name, button, module and function. Their libraries load only when asked for.
DOCUMENTS = (
    ("brief.pdf", "Download the brief (PDF)", "pdf", "report_pdf"),
    ("brief.pptx", "Slides (PowerPoint)", "deck", "report_deck"),
    ("brief.html", "Web page (HTML)", "html", "report_html"),
)


def report(run: Run, options: BriefOptions) -> Report:
    style, now = house_style(run, options), standing_of(run.reading, options.by)
    whole, watched, parts = now.whole, now.areas or now.whole, Parts(run, options, now)
    recent, older = _faults(now)
    day = whole.last_day
    title = (
        f"Weekly brief to {day:%A} {day_name(day)}"
        if whole.incidents
        else f"Brief to {day_name(day)}"
    )

    @cache
    def summary() -> list[str]:
        return [*words.describe_totals(whole), words.describe_alerts(watched), *parts.summary()]

    def quality() -> list[Item]:
        aside = "; ".join(f"{why}: {rows:,}" for why, rows in run.reading.report.set_aside.items())
        return [
            *data.report(run, CheckOptions()).finding,
            aside and f"Rows set aside. {aside[:1].upper()}{aside[1:]}.",
            *dict.fromkeys((*run.reading.report.warnings, *recent, *parts.notes(), *older)),
            None if whole.incidents else NO_DAYS,
            words.LIMITS,
        ]

    builders: dict[str, Callable[[], list[Item]] | None] = {
        "offences": partial(tables.offence_tables, run, now, style),
        "areas": partial(tables.area_tables, now.areas) if now.areas else None,
        "chains": parts.chains if whole.incidents and parts.located else None,
        "forecast": parts.next_week if whole.incidents else None,
        "shifts": parts.shifts if parts.timed else None,
        "notes": quality,
    }
    if builders["chains"] and "chains" in style.sections:
        parts.expect_chains()
    chosen = [
        (SECTIONS[key], build) for key, build in builders.items() if build and key in style.sections
    ]
    sections = [
        Section("", partial(parts.page_one, style.comment)),
        *(
            Section(name, partial(_attempt, build), new_page=not i)
            for i, (name, build) in enumerate(chosen)
        ),
    ]

    def document() -> dict[str, Any]:
        city = watched.found and watched.found.city_wide
        return {
            "summary": summary(),
            "alerts": [vars(alert) for alert in watched.alerts or ()],
            "city_wide": city and vars(city),
            "comparisons": numbers.comparisons_document(whole.spans),
        }

    def workbook(provenance: Provenance) -> bytes:
        sheets: dict[str, pd.DataFrame] = {
            "Counts": numbers.numbers_table([whole, *now.parts]),
            "Alerts": numbers.alerts_table(watched),
        }
        about = {"Brief": title, "Summary": " ".join(summary()), **provenance.facts()}
        return xlsx_file(sheets | parts.sheets(), about)

    shown = Report(
        [title, *words.describe_totals(whole, [whole.main])],
        sections,
        document,
        [*recent, *parts.notes()],
    )
    pages = tables.area_pages(run, now.areas, list(style.area_pages)) if now.areas else []
    printed = replace(shown, sections=[*sections, *pages])

    def written(module: str, function: str, provenance: Provenance) -> bytes:
        write = getattr(import_module(f"incidentlab.documents.{module}"), function)
        return write(printed, provenance, letterhead=style.letterhead)

    files = [
        File(name, label, partial(written, where, how)) for name, label, where, how in DOCUMENTS
    ]
    return replace(shown, downloads=[*files, File("brief.xlsx", "Its numbers (xlsx)", workbook)])


def _faults(now: Standing) -> tuple[list[str], list[str]]:
    """Those in the last two spans of 28 days, and those in other periods that are compared."""
    groups = [group.incidents for group in (now.whole, *now.parts) if group.incidents]
    faults = [fault for each in groups for fault in bearing_faults(each, each.first_day)]
    lately = now.whole.last_day - timedelta(2 * RECENT_DAYS - 1)
    earlier = [then for span in now.whole.spans for then in (span.before, span.last_year)]
    compared = min(filter(None, (getattr(then, "first", None) for then in earlier)), default=lately)
    return (
        fault_notes([fault for fault in faults if fault.last >= lately]),
        fault_notes([fault for fault in faults if compared <= fault.last < lately]),
    )


def _attempt(part: Callable[[], list[Item]]) -> list[Item]:
    try:
        return part()
    except InputError as error:
        return [f"Not available. {error}"]
