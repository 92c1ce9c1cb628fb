"""How often the verdict on a rate is right, on simulated series whose history is known."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Counts, Incidents
from engine.inputs import Source, read
from engine.trend import Course, fit_course

Random = np.random.Generator
LAST_DAY = np.datetime64("2025-11-30")
SERIES: dict[str, Callable[[Random], np.ndarray]] = {
    "Poisson, mean 2": lambda rng: rng.poisson(2, 60),
    "mean 200, variance 1,000": lambda rng: rng.negative_binomial(50, 0.2, 60),
}


@dataclass(frozen=True)
class Case:
    """A way to simulate a record, and whether what was said of it is right."""

    make: Callable[[Random], Counts | Incidents]
    right: Callable[[Course], bool]


def daily(counts: np.ndarray) -> Counts:
    return Counts.of(counts, str(LAST_DAY - len(counts) + 1), "day")


def monthly(counts: np.ndarray) -> Counts:
    return Counts.of(counts, str(np.datetime64("2025-12") - len(counts)) + "-01", "month")


def stepped(length: int, level: float, ratio: float, latest: int) -> FloatArray:
    return level * np.where(np.arange(length) >= length - latest, ratio, 1)


def season(length: int, per_year: float) -> FloatArray:
    return np.exp(0.2 * np.sin(2 * np.pi * np.arange(length) / per_year))


def autoregression(shocks: FloatArray, memory: float) -> FloatArray:
    path = shocks.copy()
    path[0] /= np.sqrt(1 - memory**2) or 1
    for i in range(1, len(path)):
        path[i] += memory * path[i - 1]
    return path


def short_export(rng: Random) -> Incidents:
    """November at 200 a day, without the 12th and 13th, exported at 06:00 on the 30th."""
    minutes = np.sort(rng.integers(0, 29 * 1440 + 360, rng.poisson(200 * 29.25)))
    stamps = np.datetime64("2025-11-01T00:00") + minutes[~np.isin(minutes // 1440, (11, 12))]
    rows = "".join(f"{i},{stamp}\n" for i, stamp in enumerate(stamps))
    return read(Source("simulated.csv", f"id,occurred\n{rows}".encode())).data


def one_change(day: str, ratio: float) -> Callable[[Course], bool]:
    """One change, whose range holds the day, and whose size is within 15% of the truth."""

    def right(course: Course) -> bool:
        return len(course.changes) == 1 and all(
            change.lower <= day <= change.upper and abs(np.log(change.ratio / ratio)) < 0.15
            for change in course.changes
        )

    return right


def fell_then_rose(course: Course) -> bool:
    moves = np.sign(np.diff([level.per_year for level in course.levels]))
    return course.verdict == "gradual" and list(moves) == [-1, 1]


def unbroken(course: Course) -> bool:
    return course.verdict != "break"


def steady(course: Course) -> bool:
    return course.verdict == "steady"


def wandering(memory: float, months: int, level: float, freedom: float = 1e6) -> Case:
    """Shocks of about 8% a month to the level; with little `freedom`, they have heavy tails."""

    def make(rng: Random) -> Counts:
        shocks = 0.08 * rng.standard_t(freedom, months)
        return monthly(rng.poisson(level * np.exp(autoregression(shocks, memory))))

    return Case(make, unbroken)


def one_odd_month(rng: Random) -> Counts:
    mean = np.full(26, 900.0)
    mean[rng.integers(2, 23)] *= 2
    return monthly(rng.poisson(mean))


_DAYS = (date(2025, 12, 1) - date(2023, 12, 1)).days
CASES = {
    "Two years at 30 a day, the last month doubled": Case(
        lambda rng: daily(rng.poisson(stepped(_DAYS, 30, 2, 30))), one_change("2025-11-01", 2)
    ),
    "The same as a table of months": Case(
        lambda rng: monthly(rng.poisson(stepped(24, 900, 2, 1))), one_change("2025-11-01", 2)
    ),
    "Three years at 20 a day, up 60% for three weeks": Case(
        lambda rng: daily(rng.poisson(stepped(1096, 20, 1.6, 21))), one_change("2025-11-10", 1.6)
    ),
    "The same with a season": Case(
        lambda rng: daily(rng.poisson(stepped(1096, 20, 1.6, 21) * season(1096, 365.25))),
        one_change("2025-11-10", 1.6),
    ),
    "Six years, from 12 a day to 7.2 and back": Case(
        lambda rng: daily(rng.poisson(7.2 + 4.8 * np.abs(np.linspace(-1, 1, 2192)))),
        fell_then_rose,
    ),
    "One month, with two days missing and a part day": Case(short_export, steady),
    "A step of 30% at 400 a month": Case(
        lambda rng: monthly(rng.poisson(stepped(60, 400, 1.3, 23))), one_change("2024-01-01", 1.3)
    ),
    "The same with a season, and variance four times the mean": Case(
        lambda rng: monthly(
            rng.poisson(rng.gamma(stepped(60, 400, 1.3, 23) * season(60, 12) / 3, 3))
        ),
        one_change("2024-01-01", 1.3),
    ),
    "One doubled month in mid-record: no season, no break": Case(
        one_odd_month, lambda course: unbroken(course) and not course.seasonal
    ),
    **{
        f"Flat for 60 months, {name}": Case(lambda rng, draw=draw: monthly(draw(rng)), steady)  # type: ignore[misc]
        for name, draw in SERIES.items()
    },
    "Wandering, AR(1) 0.7, ten years at 400 a month": wandering(0.7, 120, 400),
    "Wandering, AR(1) 0.9": wandering(0.9, 120, 400),
    "Wandering, random walk": wandering(1, 120, 400),
    "Wandering, AR(1) 0.9, four years at 100 a month": wandering(0.9, 48, 100),
    "Wandering, AR(1) 0.9, shocks with heavy tails (t, 4)": wandering(0.9, 120, 400, 4),
}


def times_right(name: str, series: int) -> int:
    case = CASES[name]
    return sum(
        case.right(fit_course(case.make(np.random.default_rng(seed)))) for seed in range(series)
    )


def steady_verdicts(name: str, series: int) -> int:
    """How many of some flat 60-month series are found steady."""
    return times_right(f"Flat for 60 months, {name}", series)


def main(series: int = 40) -> None:
    print(f"| Simulated record | Right, of {series} |\n|---|---|")
    for name in CASES:
        print(f"| {name} | {times_right(name, series)} |", flush=True)
