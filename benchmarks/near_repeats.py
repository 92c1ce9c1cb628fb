"""How often Knox's test claims a pattern where there is none, and finds one that is there."""

from collections.abc import Callable
from functools import cache

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray
from engine.geography import locate
from engine.inputs import ReadOptions, read
from engine.repeats import RepeatSettings, find_repeats
from engine.repeats.events import Events, windows
from engine.repeats.knox import guarded_counts, plain_table
from engine.repeats.pattern import find_pattern
from engine.repeats.simulate import as_incidents, seasonal_days, with_repeats

Generator = np.random.Generator
Trial = tuple[FloatArray, FloatArray]
SETTINGS = RepeatSettings(permutations=199)
DAYS, MOST = 1095, 2500
FILES = {
    "minneapolis_crime.csv.gz": ("offence=Burglary Of Dwelling",),
    "new_york_shootings.csv.gz": (),
    "chicago_assaults.csv.gz": (),
}


@cache
def city(name: str) -> Trial:
    """The places and times of a real file's first three years."""
    incidents = read(REAL_DATA / "places" / name, ReadOptions(where=FILES[name])).data
    points, time = locate(incidents), windows(incidents)[0] / 86_400
    kept = points.located & (time < DAYS)
    return np.column_stack([points.x, points.y])[kept], time[kept]


def shuffled(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    """The incidents nearest to a random one, so that they stay as dense, with dates shuffled."""
    rows = np.argsort(np.hypot(*(xy - rng.choice(xy)).T))[:MOST]
    return xy[rows], rng.permutation(time[rows])


def twice(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    again = np.r_[np.arange(len(time)), np.flatnonzero(rng.random(len(time)) < 0.2)]
    return xy[again], time[again]


def sprees(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    """One incident in twenty comes with four more along its street, over the next six hours."""
    more = np.repeat(np.flatnonzero(rng.random(len(time)) < 0.05), 4)
    later = np.minimum(time[more] + rng.uniform(0, 0.25, len(more)), DAYS - 0.01)
    return np.r_[xy, xy[more] + rng.normal(0, 50, (len(more), 2))], np.r_[time, later]


def drifting(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    """The east rises sixfold as the west falls."""
    rising = seasonal_days(len(time), DAYS, rng, growth=6)
    return xy, np.where(xy[:, 0] > np.median(xy[:, 0]), rising, DAYS - rising)


def stacked(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    """For one month, sixty incidents get a default address."""
    month = rng.uniform(0, DAYS - 30) + rng.uniform(0, 30, 60)
    return np.r_[xy, np.tile(xy.mean(axis=0), (60, 1))], np.r_[time, month]


def repeating(xy: FloatArray, time: FloatArray, rng: Generator) -> Trial:
    return with_repeats(xy, time, 0.1, DAYS, rng)


CASES: dict[str, Callable[[FloatArray, FloatArray, Generator], Trial]] = {
    "Dates shuffled": lambda xy, time, rng: (xy, time),
    "A fifth of the rows twice": twice,
    "Sprees of five in a night": sprees,
    "Areas that drift": drifting,
    "A default address for a month": stacked,
    "One in ten a real repeat": repeating,
}


def claims(xy: FloatArray, time: FloatArray, dates_only: bool, rng: Generator) -> tuple[bool, bool]:
    """Whether we claim a pattern, and whether the textbook table's first cell would."""
    incidents = as_incidents(xy, time, DAYS, dates_only)
    events = Events.of(incidents, locate(incidents), np.ones(len(incidents), bool))
    rows = events[~events.stacked()]
    counts = guarded_counts(rows[~rows.same_event()], SETTINGS, rng)
    plain = plain_table(events, RepeatSettings((200,), (7,), permutations=99), rng)
    # The whole analysis is slow, and can claim a pattern only where the lenient test does.
    possible = find_pattern(counts, SETTINGS, confirmed=True).found
    strong = find_pattern(counts, SETTINGS).found
    return strong or (possible and find_repeats(incidents, SETTINGS).clustered), bool(
        plain.p[0, 0] <= 0.05
    )


def main(trials: int = 120) -> None:
    for name, case in CASES.items():
        found = []
        for trial in range(trials):
            rng = np.random.default_rng([1, trial])
            base = shuffled(*city(list(FILES)[trial % len(FILES)]), rng)
            found.append(claims(*case(*base, rng), trial % 2 == 0, rng))
        ours, textbook = np.mean(found, axis=0)
        print(f"{name}: claimed in {ours:.1%} of {trials}; textbook {textbook:.1%}", flush=True)
