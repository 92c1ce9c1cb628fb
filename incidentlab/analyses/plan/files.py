"""A shift plan as a workbook and a calendar."""

from collections import Counter
from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
from icalendar import Calendar, Event

from engine.datasets.fingerprint import fingerprint
from engine.patrol import Plan
from engine.patrol.hours import HOURS
from engine.patrol.shifts import on_duty
from incidentlab.analyses.plan.words import describe_plan, shifts_table
from incidentlab.charts.week import HOUR_NAMES
from incidentlab.exports import xlsx_file
from incidentlab.provenance import Provenance


def plan_workbook(plan: Plan, provenance: Provenance) -> bytes:
    hours = pd.DataFrame(
        {"Hour": HOUR_NAMES, "Incidents per hour": plan.intensity, "On duty": on_duty(plan.shifts)}
    )
    other = (
        {"Shifts, heaps the other way": shifts_table(plan.other_shifts)}
        if plan.other_shifts
        else {}
    )
    return xlsx_file(
        {"Shifts": shifts_table(plan.shifts), **other, "Hours": hours},
        {"Plan": " ".join(describe_plan(plan)), **provenance.facts()},
    )


def plan_calendar(plan: Plan, provenance: Provenance, first_day: date, weekly: bool) -> bytes:
    """Events in local time, on the seven days from `first_day`. No two plans share a UID."""
    facts, midnight = provenance.facts(), datetime.combine(first_day, time())
    about = "\n".join(f"{name}: {value}" for name, value in facts.items())
    simulated = " (simulated)" if provenance.reading.source.simulated else ""
    calendar = Calendar(version="2.0", prodid="-//Incident Lab//Shift plan//EN")
    for shift, number in Counter(plan.shifts).items():
        start = midnight + timedelta(hours=(shift.start - 24 * first_day.weekday()) % HOURS)
        event = Event(uid=f"{fingerprint(facts, plan.shifts, start)[:32]}@incidentlab.invalid")
        event.add("dtstamp", midnight.replace(tzinfo=UTC))
        event.add("dtstart", start)
        event.add("dtend", start + timedelta(hours=shift.hours))
        event.add("summary", f"Patrol shift{f' × {number}' if number > 1 else ''}{simulated}")
        event.add("description", "".join(c for c in about if c.isprintable() or c == "\n"))
        if weekly:
            event.add("rrule", {"freq": "weekly"})
        calendar.add_component(event)
    return calendar.to_ical()
