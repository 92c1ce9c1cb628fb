"""Do the intervals of the self-exciting models hold a known triggered share?

Several cases break the models' assumptions on purpose: other delays and distances, real places,
areas that drift, rows entered twice, and rates that jump.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray
from engine.geography import locate
from engine.inputs import ReadOptions, read
from engine.repeats import RepeatSettings
from engine.repeats.contagion import fit_contagion
from engine.repeats.events import Events
from engine.repeats.hawkes import fit_hawkes
from engine.repeats.share import TriggeredShare
from engine.repeats.simulate import as_incidents, seasonal_days, town, with_repeats

Generator = np.random.Generator
Case = Callable[[float, Generator], TriggeredShare]
SHARES, INCIDENTS, DAYS = (0.0, 0.2, 0.5), 1500, 730


@cache
def real_places() -> FloatArray:
    options = ReadOptions(where=("offence=Burglary Of Dwelling",))
    points = locate(read(REAL_DATA / "places" / "minneapolis_crime.csv.gz", options).data)
    return np.column_stack([points.x, points.y])[points.near_the_rest]


def in_place(
    xy: FloatArray, time: FloatArray, rng: Generator, dates_only: bool = False
) -> TriggeredShare:
    incidents = as_incidents(xy, time, DAYS, dates_only)
    events = Events.of(incidents, locate(incidents), np.ones(len(incidents), bool))
    return fit_hawkes(events, np.ones(DAYS), RepeatSettings(), rng)


def in_time(time: FloatArray, days: int) -> TriggeredShare:
    counts = np.bincount(time.astype(int), minlength=days).astype(float)
    return fit_contagion(counts, np.ones(days), scored=False)


def seasonal_town(share: float, rng: Generator) -> TriggeredShare:
    count = int(INCIDENTS * (1 - share))
    time = seasonal_days(count, DAYS, rng, growth=2, season=0.4)
    return in_place(*with_repeats(town(count, rng), time, share, DAYS, rng), rng)


def real_addresses(share: float, rng: Generator) -> TriggeredShare:
    """Dates alone, heavy-tailed delays and steps, and three repeats in ten at the same address."""

    def steps(count: int) -> FloatArray:
        length = rng.exponential(120, count) * (rng.random(count) > 0.3)
        angle = rng.uniform(0, 2 * np.pi, count)
        return length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])

    count = int(INCIDENTS * (1 - share))
    xy, time = with_repeats(
        rng.permutation(real_places())[:count],
        seasonal_days(count, DAYS, rng, season=0.3),
        share,
        DAYS,
        rng,
        lambda count: rng.lognormal(np.log(6), 0.9, count),
        steps,
    )
    return in_place(xy, time, rng, dates_only=True)


def drifting_and_doubled(share: float, rng: Generator) -> TriggeredShare:
    """The west falls as the east rises, and a fifth of the rows are entered again within hours."""
    count = int(INCIDENTS * (1 - share))
    xy = town(count, rng, 5000)
    rising = seasonal_days(count, DAYS, rng, growth=6)
    time = np.where(xy[:, 0] > 2500, rising, DAYS - rising)
    xy, time = with_repeats(xy, time, share, DAYS, rng)
    again = rng.random(len(time)) < 0.2
    later = np.minimum(time[again] + rng.uniform(0, 0.1, again.sum()), DAYS - 1e-3)
    return in_place(
        np.r_[xy, xy[again] + rng.normal(0, 25, (again.sum(), 2))], np.r_[time, later], rng
    )


def _followed(
    time: FloatArray, share: float, days: int, delay: float, rng: Generator
) -> FloatArray:
    nowhere = np.zeros((len(time), 2))
    return with_repeats(nowhere, time, share, days, rng, lambda n: rng.exponential(delay, n))[1]


def seasonal_series(share: float, rng: Generator) -> TriggeredShare:
    time = seasonal_days(int(3000 * (1 - share)), 1826, rng, growth=3, season=0.4)
    return in_time(_followed(time, share, 1826, 3, rng), 1826)


def rare_series(share: float, rng: Generator) -> TriggeredShare:
    time = seasonal_days(int(300 * (1 - share)), 10_957, rng, growth=6)
    return in_time(_followed(time, share, 10_957, 13, rng), 10_957)


def jumping_series(share: float, rng: Generator) -> TriggeredShare:
    """The rate jumps by half, and a fifth of the rows are entered twice."""
    count = int(3000 * (1 - share))
    time = np.r_[rng.uniform(0, 1826, count * 5 // 6), rng.uniform(1100, 1826, count // 6)]
    time = _followed(time, share, 1826, 5, rng)
    return in_time(np.r_[time, time[rng.random(len(time)) < 0.2]], 1826)


CASES: dict[str, Case] = {
    "A town with a trend and a season": seasonal_town,
    "Real addresses, dates alone, other kernels": real_addresses,
    "Drifting areas, a fifth of rows again": drifting_and_doubled,
    "Time alone: a trend and a season": seasonal_series,
    "Time alone: 300 in 30 years": rare_series,
    "Time alone: a jump, a fifth of rows twice": jumping_series,
}


def study(case: Case, share: float, trials: int, seed: int = 0) -> FloatArray:
    """Each trial's value, lower and upper bound."""
    fits = [case(share, np.random.default_rng([seed, trial])) for trial in range(trials)]
    return np.array([(fit.value, fit.lower, fit.upper) for fit in fits])


def main(trials: int = 40, seed: int = 1) -> None:
    for name, case in CASES.items():
        if case is real_addresses and not REAL_DATA.is_dir():
            continue
        for share in SHARES:
            value, lower, upper = study(case, share, trials, seed).T
            held = ((lower <= share) & (share <= upper)).sum()
            print(
                f"{name}, share {share}: held in {held} of {trials}; mean estimate "
                f"{value.mean():.3f} ({lower.mean():.3f} to {upper.mean():.3f})",
                flush=True,
            )
