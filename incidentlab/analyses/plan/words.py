"""A shift plan as sentences, tables and JSON."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine.draws import Interval
from engine.patrol import Plan, Shift
from engine.patrol.hours import DAYS, HOURS
from engine.patrol.shifts import on_duty
from incidentlab.words.hours import clock
from incidentlab.words.numbers import bounds, plural, ranged


def _points(share: float, /) -> str:
    return f"{100 * share:+.1f} points"


def _in_a_week(score: Interval, write: Callable[[Any], str]) -> str:
    return f"{write(score.value)} ({write(score.lower)} to {write(score.upper)} in any one week)"


def describe_plan(plan: Plan) -> list[str]:
    rules, duty, tested = plan.rules, on_duty(plan.shifts), plan.held_out
    shifts = f"{plural(rules.shifts, 'shift')} of {rules.shift_hours} hours"
    write, gap = "{:.0%}".format, _points
    if rules.minimum_on_duty is not None:
        write, gap = "{:.1f}".format, "{:+.1f}".format
        said = [
            f"{shifts} put {duty.min()} to {duty.max()} officers on duty, following the "
            f"incidents; {duty.mean():.1f} on average."
        ]
        if tested:
            said.append(
                f"At an incident kept back as a test, there were "
                f"{_in_a_week(tested['plan'], write)} on duty."
            )
    else:
        hours = f"in {np.count_nonzero(duty)} of the week's 168 hours"
        said = [
            f"The best {shifts} covered {write(tested['plan'].value)} of the incidents "
            "kept back as a test, "
            f"{hours}; in any one week, expect {write(tested['plan'].lower)} to "
            f"{write(tested['plan'].upper)}."
            if tested
            else f"The best {shifts} cover {plan.coverage:.0%} of the forecast, {hours}. The "
            "history is too short to test that, and later weeks usually show less."
        ]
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
            f"For the present schedule it was {_in_a_week(tested['present'], write)}. The plan is "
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
            clock(s.start % 24),
            f"{DAYS[(s.start + s.hours) % HOURS // 24]} {clock((s.start + s.hours) % 24)}",
            s.hours,
            number,
        )
        for s, number in Counter(shifts).items()
    ]
    return pd.DataFrame(rows, columns=["Day", "Starts", "Ends", "Hours", "Shifts"])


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


def roster(plan: Plan) -> pd.DataFrame:
    table = {"Day": list(DAYS)}
    for name, shifts in {
        "Shifts": plan.shifts,
        "With heaped times treated the other way": plan.other_shifts,
    }.items():
        if shifts:
            times = [
                (
                    s.start // 24,
                    f"{clock(s.start % 24)}–{clock((s.start + s.hours) % 24)}"
                    + (f" × {n}" if n > 1 else ""),
                )
                for s, n in Counter(shifts).items()
            ]
            table[name] = [
                ", ".join(text for each, text in times if each == day) or "none" for day in range(7)
            ]
    return pd.DataFrame(table)
