"""Real records cut at past dates: what the verdict said, and what the following months showed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.compare import Forecast
from engine.datasets import Counts, as_counts
from engine.inputs import read
from engine.trend import CourseSettings, fit_course
from engine.trend.average import average_forecast
from engine.trend.rates import RATES
from engine.trend.story import Change

FILES = (
    "police/seattle_robbery.csv",
    "places/chicago_assaults.csv.gz",
    "places/minneapolis_crime.csv.gz",
    "places/new_york_shootings.csv.gz",
    "places/portland_calls.csv.gz",
)
YEARS, CUTS, RECENT_DAYS, LATER_DAYS = 3, 12, 60, 56
ADDED, ADDED_DAYS = 0.6, 21


def cuts(days: Counts, how_many: int) -> Iterator[tuple[Counts, Counts]]:
    """Three years up to the end of a month, and the days after; evenly spaced over the record."""
    firsts = np.flatnonzero(days.start == days.start.astype("datetime64[M]"))
    ends = np.arange(12 * YEARS, len(firsts) - 3)
    for end in ends[np.linspace(0, len(ends) - 1, how_many).round().astype(int)]:
        past = slice(firsts[end - 12 * YEARS], firsts[end])
        yield days.part(past), days.part(slice(firsts[end], firsts[end] + LATER_DAYS))


def borne_out(change: Change, later: Counts) -> bool:
    """Whether the next eight weeks stayed nearer the new level than the old."""
    pace = later.count.sum() / later.observed.sum() * later.per_year
    return bool(abs(pace - change.after.per_year) < abs(pace - change.before.per_year))


def with_a_rise(past: Counts, rng: np.random.Generator) -> Counts:
    count = past.count.copy()
    count[-ADDED_DAYS:] += rng.binomial(count[-ADDED_DAYS:].astype(int), ADDED)
    return replace(past, count=count)


def replay(days: Counts, how_many: int = CUTS) -> tuple[Counter[str], dict[str, list]]:
    """Tallies of the verdicts, and each forecaster's CRPS and hit for the next month."""
    tally, scores, rng = Counter[str](), defaultdict(list), np.random.default_rng(0)
    for past, later in cuts(days, how_many):
        course = fit_course(past, CourseSettings(horizon=1))
        recent = [c for c in course.changes if c.date > str(past.start[-RECENT_DAYS])]
        tally.update(cuts=1, breaks=bool(course.changes), recent=len(recent))
        tally["borne out"] += sum(borne_out(change, later) for change in recent)
        risen = fit_course(with_a_rise(past, rng)).changes
        found = [c for c in risen if c.ratio > 1 and c.date > str(past.start[-RECENT_DAYS])]
        tally["found"] += len(found)
        tally["dated"] += sum(c.lower <= str(past.start[-ADDED_DAYS]) <= c.upper for c in found)

        actual = as_counts(later, "month").count[:1]
        papers = average_forecast(as_counts(past, "month"), tuple(RATES), 1, 0)[0]
        for name, draws in (("course", course.forecast()), ("paper's models", papers)):
            forecast = Forecast.of_draws(draws, actual)
            held = forecast.interval.lower[0] <= actual[0] <= forecast.interval.upper[0]
            scores[name].append((forecast.crps(actual)[0], held))
    return tally, scores


def main() -> None:
    for file in FILES:
        tally, scores = replay(as_counts(read(REAL_DATA / file).data, "day"))
        print(f"{file}: " + ", ".join(f"{name} {number}" for name, number in tally.items()))
        for name, rows in scores.items():
            crps, held = np.array(rows).T
            print(f"  Next month by the {name}: CRPS {crps.mean():.1f}, held {held.sum():.0f}")
