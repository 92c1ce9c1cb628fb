"""The course of a rate as an analyst would tell it, in the record's own counts."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.datasets.periods import PER_YEAR
from engine.draws import Interval
from engine.observed import Fault
from engine.trend import Course
from engine.trend.noise import SEASON, TOO_SHORT
from engine.trend.story import Change
from engine.trend.timeline import SEASON_YEARS, Level
from incidentlab.analyses.trend.sizes import date_name, times
from incidentlab.charts.periods import period_phrase
from incidentlab.words.dates import day_name, month_name, span_name
from incidentlab.words.faults import fault_notes
from incidentlab.words.numbers import chance, figure, plural, ranged

# A pace is told by the shortest of these periods that holds at least this many incidents.
ENOUGH = {"day": 3, "week": 5, "month": 3, "year": 0}
PEOPLE = {1e5: "100,000", 1e6: "million", 1e8: "100 million"}
CERTAIN, MOVED_SINCE, SOON_DAYS, NEAR_DAYS, LONG_GAP_DAYS = 0.9, 0.15, 45, 7, 14
ERRATIC, WEIGHTY = 0.25, 0.03
KINDS = {
    "steady": "a steady rate",
    "wandering": "a level that drifts up and down",
    "gradual": "a gradual trend",
    "break": "a sudden change",
}


def _day(text: str) -> np.datetime64:
    return np.datetime64(text, "D")


def _days(first: str, last: str) -> int:
    return int((_day(last) - _day(first)).astype(int)) + 1


def _scale(course: Course) -> tuple[float, str]:
    """What turns incidents a year into the pace that is told, and that pace's unit."""
    counts, usual = course.counts, course.usual.per_year
    if counts.population:
        people = counts.population.at(counts.middles(counts.index)).mean()
        among = next((n for n in PEOPLE if usual / people * n >= 0.5), max(PEOPLE))
        return among / people, f"a year per {PEOPLE[among]} people"
    period = next(
        period
        for period, enough in ENOUGH.items()
        if PER_YEAR[period] <= PER_YEAR[course.unit] and usual / PER_YEAR[period] >= enough
    )
    return 1 / PER_YEAR[period], f"a {period}"


def _paces(course: Course, *levels: Level) -> list[str]:
    """With a third digit where two would not tell neighbours apart."""
    values = [float(f"{level.per_year * _scale(course)[0]:.3g}") for level in levels]
    short = [figure(value) for value in values]
    alike = any(short[i] == short[i + 1] for i in range(len(short) - 1))
    return [figure(value, 3) for value in values] if alike else short


def _during(level: Level) -> str:
    """When a stretch of the record was, no more exactly than its length deserves."""
    first, last, days = _day(level.first), _day(level.last), _days(level.first, level.last)
    if days > 500:
        return f"in {level.first[:4]}–{level.last[:4]}"
    if days > 330:
        whole = level.first[:4] == level.last[:4]
        return f"in {level.last[:4]}" if whole else f"in the year to {month_name(last)}"
    middle = first + days // 2
    if level.first[:7] == level.last[:7] and days > 20:
        return f"in {month_name(middle)}"
    return f"around {month_name(middle) if days > 20 else day_name(middle)}"


def _when(change: Change, unit: str) -> str:
    name = date_name(change.date, unit, _days(change.lower, change.upper))
    if change.lower != change.upper:
        return f"around {name}"
    return f"{ {'day': 'on', 'week': 'in the week from'}.get(unit, 'in') } {name}"


def _from_to(course: Course, change: Change) -> str:
    (before, after), unit = _paces(course, change.before, change.after), _scale(course)[1]
    if change.year_earlier:
        return f"to about {after} {unit}, from {before} at the same time a year earlier"
    return f"from about {before} to {after} {unit}"


def _sudden(course: Course) -> str:
    first, *rest = course.changes
    hedge = "" if course.chances["break"] >= CERTAIN else "probably "
    said = (
        f"The rate {hedge}{'rose' if first.ratio > 1 else 'fell'} suddenly "
        f"{_when(first, course.unit)}, {_from_to(course, first)}"
    )
    for then in rest:
        said += (
            f"; then it {'rose' if then.ratio > 1 else 'fell'} {_when(then, course.unit)}, "
            f"{_from_to(course, then)}"
        )
    return f"{said}."


def _since(course: Course) -> str | None:
    """The date's range, and what has happened since, in so far as they add anything."""
    said, last = [], course.changes[-1]
    for change in course.changes:
        spread = _days(change.lower, change.upper)
        low, high = (date_name(day, course.unit, spread) for day in (change.lower, change.upper))
        if low != high:
            kind = "rise" if change.ratio > 1 else "fall"
            said.append(f"The {kind} very likely came between {low} and {high}.")
    moved = abs(course.latest.per_year - last.after.per_year) > MOVED_SINCE * last.after.per_year
    if _days(last.date, course.usual.last) <= max(SOON_DAYS, 370 / PER_YEAR[course.unit]):
        said.append("It is too soon to say whether it will last; the forecast assumes so.")
    elif moved and course.latest.first >= last.date and course.latest.count >= 50:
        pace = _paces(course, course.latest)[0]
        said.append(f"The rate was about {pace} {_during(course.latest)}.")
    return " ".join(said) or None


def _route(course: Course, manner: str) -> str:
    """Such as "fell gradually, from about 12 a day in 2020 to 7.5 in 2022, then rose to…"."""
    levels, paces = course.levels, _paces(course, *course.levels)
    verbs = ["rose" if step > 0 else "fell" for step in np.diff([e.per_year for e in levels])]
    ends = [f"to {pace} {_during(level)}" for pace, level in zip(paces, levels, strict=True)]
    start = f"from about {paces[0]} {_scale(course)[1]} {_during(levels[0])}"
    later = "".join(f", then {verb} {end}" for verb, end in zip(verbs[1:], ends[2:], strict=True))
    return f"{verbs[0]}{manner} {start} {ends[1]}{later}"


def _erratic(course: Course) -> bool:
    """Whether periods differ by a large share of their level, beyond what chance gives."""
    return bool(np.median(course.dispersion) - 1 > ERRATIC**2 * course.fitted.value.mean())


def describe_course(course: Course) -> list[str | None]:
    """The answer first. Every level in it is a plain count."""
    if not course.usual.count:
        return ["There are no incidents in these periods, so there is no evidence of a change."]
    if course.changes:
        return [_sudden(course), _since(course)]
    usual = f"{_paces(course, course.usual)[0]} {_scale(course)[1]}"
    season = ", apart from the time of year" if course.seasonal else ""
    doubt = next(
        (
            f"The rate may have {'risen' if change.ratio > 1 else 'fallen'} suddenly "
            f"{_when(change, course.unit)}, {_from_to(course, change)}, but that is not certain."
            for change in course.possible[::-1]
        ),
        None,
    )
    told = len(course.levels) == 2 or (course.levels and course.explained >= 0.5)
    if doubt and course.chances["break"] >= 0.5 and course.explained < 0.5:
        return [doubt, "Chance, or a slow drift, could also explain it."]
    if course.verdict == "steady" and _erratic(course):
        return [f"No evidence of a lasting change: counts vary widely around {usual}.", doubt]
    if course.verdict == "steady":
        return [f"No evidence of a change{season}: the rate has held at about {usual}.", doubt]
    if course.verdict == "gradual" and course.levels:
        return [f"The rate {_route(course, ' gradually,')}.", doubt]
    if told:
        return [f"The rate drifts, with no sudden change: it {_route(course, '')}.", doubt]
    return [f"The rate drifts up and down around {usual}, with no clear direction.", doubt]


def course_notes(course: Course, faults: Sequence[Fault]) -> list[str]:
    """Only what bears on the answer."""
    notes, changes = [], (*course.changes, *course.possible)
    years = _days(course.usual.first, course.usual.last) / 365.25
    if years < SEASON_YEARS and (changes or (course.levels and course.verdict != "steady")):
        notes.append(TOO_SHORT)
    for level in course.odd:
        usual = course.usual.per_year * _days(level.first, level.last) / 365.25
        if level.last >= str(_day(course.usual.last) - NEAR_DAYS):
            notes.append(f"{_odd(level)} It may yet prove the start of a change.")
        elif abs(level.count - usual) > WEIGHTY * course.usual.count:
            notes.append(_odd(level))
    return notes + fault_notes([fault for fault in faults if _bears(fault, course)])


def _bears(fault: Fault, course: Course) -> bool:
    """A fault beside a change may be that change, and a long or late gap may hide one."""
    first, last = np.datetime64(fault.first), np.datetime64(fault.last)
    if fault.kind == "gap" and not fault.column:
        long = _days(str(first), str(last)) >= LONG_GAP_DAYS
        if long or last > _day(course.usual.last) - SOON_DAYS:
            return True
    beside = any(
        _day(change.lower) - NEAR_DAYS <= edge <= _day(change.upper) + NEAR_DAYS
        for change in (*course.changes, *course.possible)
        for edge in (first, last)
    )
    return fault.kind == "truncated" or (beside and fault.kind in ("gap", "bulk", "new"))


def _odd(level: Level) -> str:
    return (
        f"{span_name(_day(level.first), _day(level.last))} stands apart, with "
        f"{plural(round(level.count), 'incident')}, and is left out as a one-off."
    )


def describe_certainty(course: Course) -> list[str | None]:
    shares = ", ".join(f"{kind} {chance(course.chances[key])}" for key, kind in KINDS.items())
    said: list[str | None] = [f"Probabilities: {shares}."]
    for change in (*course.changes, *course.possible):
        ratio = Interval(*np.array([change.ratio, change.ratio_lower, change.ratio_upper]))
        counted = " and ".join(
            f"{level.count:,.0f} for {span_name(_day(level.first), _day(level.last))}"
            for level in (change.before, change.after)
        )
        said.append(
            f"The step of {date_name(change.date, course.unit)} multiplies the rate by "
            f"{ranged(ratio, times)}, with season and drift taken out. The plain counts are "
            f"{counted}; their pace allows for days not fully recorded, and for one-offs."
        )
    if course.verdict != "steady":
        said.append(
            "The rate in the last tenth of the record, over that in the first, is "
            f"{ranged(Interval.about_median(course.growth), times)}."
        )
    if course.seasonal:
        said.append(SEASON)
    if (scatter := np.median(course.dispersion)) > 1.3:
        said.append(
            f"The counts' variance is {scatter:.1f} times their mean, which is allowed for."
        )
    if len(course.odd) > 3:
        return [
            *said,
            f"{len(course.odd)} short stretches stand apart, and are left out as one-offs.",
        ]
    return [*said, *(_odd(level) for level in course.odd)]


def coming_name(course: Course) -> str:
    return period_phrase(course.coming[0], course.counts.period)


def course_document(course: Course) -> dict[str, Any]:
    return {
        "finding": describe_course(course)[0],
        "verdict": course.verdict,
        "changes": [asdict(change) for change in course.changes],
        "possible_changes": [asdict(change) for change in course.possible],
        "levels": [asdict(level) for level in course.levels],
        "p_verdict": course.chances,
    }
