"""A shift plan as sentences, a chart, a workbook and a calendar."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

from engine.patrol import Plan, PlanSettings, Shift
from engine.patrol.hours import DAYS, HOURS
from engine.patrol.shifts import on_duty
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Layer, Line
from incidentlab.exports import xlsx_file
from incidentlab.provenance import Provenance, flags
from incidentlab.views.numbers import bounds, plural, ranged
from incidentlab.views.patrol_charts import HOUR_NAMES, HOUR_OF_WEEK, week_heatmap


def plan_options(settings: PlanSettings, present: str | None) -> tuple[str, ...]:
    rules = settings.rules
    return flags(
        shift_hours=rules.shift_hours,
        shifts=rules.shifts,
        starts=rules.start_hours and ",".join(map(str, rules.start_hours)),
        most_a_day=rules.most_a_day,
        fewest_a_day=rules.fewest_a_day or None,
        same_start="/".join(",".join(DAYS[day] for day in group) for group in rules.same_start),
        minimum_on_duty=rules.minimum_on_duty,
        present=present,
    )


def _points(share: float, /) -> str:
    return f"{100 * share:+.1f} points"


def describe_plan(plan: Plan) -> list[str]:
    rules, duty, tested = plan.rules, on_duty(plan.shifts), plan.held_out
    shifts = f"{plural(rules.shifts, 'shift')} of {rules.shift_hours} hours"
    if rules.minimum_on_duty is None:
        said = [
            f"The best {shifts} cover {plan.coverage:.1%} of expected incidents, in "
            f"{np.count_nonzero(duty)} of the week's 168 hours."
        ]
        write = "{:.1%}".format
        measure = "such a plan covered"
        gap = _points
    else:
        said = [
            f"{shifts} put {duty.min()} to {duty.max()} officers on duty, following the "
            f"incidents; {duty.mean():.1f} on average."
        ]
        write = "{:.1f}".format
        measure = "the average number on duty was"
        gap = "{:+.1f}".format
    if tested:
        said.append(
            f"On held-out incidents, each spread evenly over its time window, {measure} "
            f"{ranged(tested['plan'], write)}."
        )
    if "present" in tested:
        difference = tested["difference"]
        verdict = (
            "better"
            if difference.lower > 0
            else "worse"
            if difference.upper < 0
            else "not clearly different"
        )
        said.append(
            f"For the present schedule it was {ranged(tested['present'], write)}. The plan is "
            f"{verdict}: {ranged(difference, gap)}."
        )
    if plan.other_shifts:
        moved = int((duty > on_duty(plan.other_shifts)).sum())
        said.append(
            'Some times are heaped on values that often mean "unknown". Treating those the other '
            f"way moves {plural(moved, 'hour')} of this plan; both are shown."
        )
    return said


def shifts_table(shifts: Sequence[Shift]) -> pd.DataFrame:
    rows = [
        (
            DAYS[s.start // 24],
            f"{s.start % 24:02}:00",
            f"{DAYS[(s.start + s.hours) % HOURS // 24]} {(s.start + s.hours) % 24:02}:00",
            s.hours,
            number,
        )
        for s, number in Counter(shifts).items()
    ]
    return pd.DataFrame(rows, columns=["Day", "Starts", "Ends", "Hours", "Shifts"])


def plan_charts(plan: Plan) -> list[Chart]:
    versions = {"plan": ("The shift plan", plan.shifts)}
    if plan.other_shifts:
        versions["plan-heaps"] = (
            "The plan with heaped times treated the other way",
            plan.other_shifts,
        )
    charts = []
    for name, (title, shifts) in versions.items():
        duty, table = on_duty(shifts), shifts_table(shifts)
        if plan.rules.minimum_on_duty is None:
            charts.append(week_heatmap(name, title, plan.intensity, duty > 0, "On shift", table))
            continue
        x = np.arange(HOURS) + 0.5
        even = plan.intensity / plan.intensity.mean() * duty.mean()
        layers: list[Layer] = [
            Bars("On duty", x, duty, palette.SKY, 1),
            Line("In proportion to incidents", x, even, palette.ORANGE, 2, HOUR_NAMES),
        ]
        charts.append(
            Chart(
                name, title, HOUR_OF_WEEK, Axis("Officers on duty", from_zero=True), layers, table
            )
        )
    return charts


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


def plan_calendar(
    plan: Plan, provenance: Provenance, first_day: date, weekly: bool = True
) -> bytes:
    """RFC 5545 events in local time, on the seven days from `first_day`."""
    about = "\n".join(f"{name}: {value}" for name, value in provenance.facts().items())
    for mark, escaped in (("\\", "\\\\"), (";", "\\;"), (",", "\\,"), ("\n", "\\n")):
        about = about.replace(mark, escaped)
    about = "".join(filter(str.isprintable, about))
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Incident Lab//Shift plan//EN"]
    for shift, number in Counter(plan.shifts).items():
        start = datetime.combine(first_day, time()) + timedelta(
            hours=(shift.start - 24 * first_day.weekday()) % HOURS
        )
        lines += [
            "BEGIN:VEVENT",
            f"UID:{start:%Y%m%dT%H}-{shift.hours}-{provenance.reading.source.sha256[:16]}@incidentlab.invalid",
            f"DTSTAMP:{first_day:%Y%m%d}T000000Z",
            f"DTSTART:{start:%Y%m%dT%H%M%S}",
            f"DTEND:{start + timedelta(hours=shift.hours):%Y%m%dT%H%M%S}",
            *(["RRULE:FREQ=WEEKLY"] if weekly else []),
            "SUMMARY:Patrol shift"
            + (f" × {number}" if number > 1 else "")
            + (" (simulated)" if provenance.reading.source.simulated else ""),
            f"DESCRIPTION:{about}",
            "END:VEVENT",
        ]
    return "".join(map(_folded, [*lines, "END:VCALENDAR"])).encode()


def _folded(line: str) -> str:
    """No line may pass 75 bytes."""
    pieces = [""]
    for character in line:
        if len((pieces[-1] + character).encode()) > 74:
            pieces.append("")
        pieces[-1] += character
    return "\r\n ".join(pieces) + "\r\n"


def plan_document(plan: Plan) -> dict[str, Any]:
    def listed(shifts: Sequence[Shift]) -> list[dict[str, Any]]:
        return [
            {"day": DAYS[s.start // 24], "start_hour": s.start % 24, "hours": s.hours}
            for s in shifts
        ]

    return {
        "shifts": listed(plan.shifts),
        "coverage": plan.coverage,
        "on_duty": on_duty(plan.shifts),
        "held_out": {name: bounds(score) for name, score in plan.held_out.items()},
        "other_heap_treatment": plan.other_shifts and listed(plan.other_shifts),
    }
