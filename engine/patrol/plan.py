"""A shift plan, and how it and the present schedule would have done on held-out incidents."""

import re
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, TimeArray, silent
from engine.draws import Interval
from engine.errors import InputError
from engine.patrol.coverage import Coverage
from engine.patrol.hours import A_MONDAY, HOURS
from engine.patrol.later_weeks import held_out_score
from engine.patrol.settings import days_named
from engine.patrol.shifts import Shift, ShiftRules, best_shifts, covered_share, on_duty

_ENTRY = re.compile(r"([a-z, –-]+?) +(\d\d?)(?::00)? *[-–] *(\d\d?)(?::00)?(?: *[x×] *(\d{1,3}))?")


@dataclass(frozen=True, eq=False)
class Demand:
    """The `intensity` to plan for, and trials: incidents, and estimates made without them.

    Incident i was hidden from `estimates[trial[i]]`. `exposure` is how often each hour was
    observed. `other` is the intensity with heaped times treated the other way.
    """

    intensity: FloatArray
    estimates: FloatArray
    start: TimeArray
    end: TimeArray
    trial: IntArray
    exposure: FloatArray
    other: FloatArray | None = None


@dataclass(frozen=True)
class PlanSettings:
    rules: ShiftRules
    present: tuple[Shift, ...] = ()


@dataclass(frozen=True, eq=False)
class Plan:
    """`coverage` is the share of the intensity in covered hours.

    `held_out` scores "plan", and with a present schedule also "present" and their "difference". A
    score is the share of incidents covered or, for staffing, the officers on duty at an incident.
    The intervals of "plan" and "present" are for one later week. Those of "difference", and of
    "average", which is the plan again, are for the long run.
    `other_shifts` is the plan with heaped times treated the other way, if it differs.
    """

    TITLE = "Shift plan"
    VERSION = 2

    rules: ShiftRules
    shifts: tuple[Shift, ...]
    intensity: FloatArray
    coverage: float
    held_out: dict[str, Interval]
    other_shifts: tuple[Shift, ...] | None


def parse_schedule(text: str) -> tuple[Shift, ...]:
    """Read "Mon-Fri 08-16; Sat,Sun 20-04 x2"."""
    shifts = []
    for entry in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        found = _ENTRY.fullmatch(entry.lower())
        if not found or max(int(found[2]), int(found[3])) > 24:
            raise InputError(
                f'Write the shift "{entry}" as days and whole hours: Mon-Fri 08-16, or Sat,Sun '
                "20-04 x2."
            )
        start = int(found[2])
        hours = (int(found[3]) - int(found[2]) - 1) % 24 + 1
        days = [day for part in found[1].split(",") for day in days_named(part)]
        shifts += [Shift((24 * day + start) % HOURS, hours) for day in days] * int(found[4] or 1)
    return tuple(shifts)


def _within(score: Interval, most: float) -> Interval:
    return Interval(score.value, np.maximum(score.lower, 0), np.minimum(score.upper, most))


def plan_shifts(
    demand: Demand, settings: PlanSettings, seed: int = 0, progress: Progress = silent
) -> Plan:
    rules, coverage = settings.rules, Coverage.of(demand.start, demand.end)
    shifts = best_shifts(demand.intensity, rules)

    def served(schedule: tuple[Shift, ...]) -> FloatArray:
        """For each incident, spread evenly over its window, in an average week."""
        duty = on_duty(schedule) if rules.minimum_on_duty is not None else on_duty(schedule) > 0
        return coverage.mass(duty / demand.exposure)[coverage.window_of]

    scores = {"plan": np.zeros(len(demand.trial))}
    for number, estimate in enumerate(demand.estimates):
        progress(number / len(demand.estimates), "Testing the plan on held-out incidents")
        scores["plan"] += (demand.trial == number) * served(best_shifts(estimate, rules))
    if settings.present:
        scores["present"] = served(settings.present)
        scores["difference"] = scores["plan"] - scores["present"]
    weight = coverage.mass(1 / demand.exposure)[coverage.window_of]
    week = (demand.start - A_MONDAY) // np.timedelta64(7, "D")
    most = 1.0 if rules.minimum_on_duty is None else np.inf
    held_out = {}
    for name, score in scores.items() if len(weight) > 1 else ():
        average, in_a_week = held_out_score(score, weight, week)
        held_out[name] = average if name == "difference" else _within(in_a_week, most)
        if name == "plan":
            held_out["average"] = _within(average, most)
    other = shifts if demand.other is None else best_shifts(demand.other, rules)
    differs = (on_duty(other) != on_duty(shifts)).any() and not (
        rules.minimum_on_duty is None and on_duty(shifts).all()
    )
    return Plan(
        rules,
        shifts,
        demand.intensity,
        covered_share(shifts, demand.intensity),
        held_out,
        other if differs else None,
    )
