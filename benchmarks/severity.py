"""Are the tail's intervals honest, and how does Mother Jones compare with Duwe and others?"""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray
from engine.inputs import ReadOptions, read
from engine.severity import fit_severity, with_sizes
from engine.severity.tails import fit_tails
from engine.severity.threshold import threshold_change

Draw = Callable[[np.random.Generator, int], FloatArray]
THRESHOLD, INCIDENTS = 4, 150
SOURCES: dict[str, Draw] = {
    "Pareto": lambda rng, n: 3.5 * (1 + rng.pareto(1.8, n)),
    "Log-normal": lambda rng, n: rng.lognormal(1.2, 0.9, n),
    "Weibull": lambda rng, n: 3 * rng.weibull(0.7, n),
    "Lomax (not fitted)": lambda rng, n: 8 * rng.pareto(3, n),
    "Two kinds mixed (not fitted)": lambda rng, n: np.where(
        rng.random(n) < 0.85, 3.5 + rng.exponential(2, n), rng.lognormal(2.6, 0.6, n)
    ),
}


def coverage(draw: Draw, trials: int, seed: int = 0) -> tuple[float, float]:
    """How often the 95% interval holds the chance of a one-in-200 size; and the median error."""
    rng = np.random.default_rng(seed)
    sizes = draw(rng, 1_000_000).round()
    sizes = sizes[sizes >= THRESHOLD]
    large = np.quantile(sizes, 0.995, method="higher")
    truth = (sizes >= large).mean()
    held, ratios = [], []
    for _ in range(trials):
        chance = fit_tails(rng.choice(sizes, INCIDENTS), THRESHOLD, 1, rng).survival(
            np.array([large])
        )
        lower, upper = np.quantile(chance, (0.025, 0.975))
        held.append(lower <= truth <= upper)
        ratios.append(chance.mean() / truth)
    return float(np.mean(held)), float(np.median(ratios))


def false_changes(trials: int, seed: int = 0) -> float:
    rng = np.random.default_rng(seed)
    days = np.datetime64("2000-01-01") + np.arange(INCIDENTS) * 30
    drawn = (SOURCES["Pareto"](rng, INCIDENTS).round() for _ in range(trials))
    return float(np.mean([threshold_change(days, sizes) is not None for sizes in drawn]))


def duwe() -> Iterator[tuple[str, str, str]]:
    """Rows for the table of papers: the chance of 60 or more killed from 2019 to 2039."""
    file = REAL_DATA / "counts" / "mother_jones_1982_2025.csv"
    reading = read(file, ReadOptions(date_to=date(2018, 12, 31)))
    fit = fit_severity(with_sizes(reading, "fatalities"))

    def chance(**how: Any) -> str:
        draws = fit.chance(60, 21, **how)
        return "{:.0%} [{:.0%}, {:.0%}]".format(draws.mean(), *np.quantile(draws, (0.05, 0.95)))

    yield "60 or more killed before 2040, with a 90% interval", "35% [8%, 72%]", chance()
    yield "The same, if the rate stops rising", "", chance(steady=True)
    yield "The same, without the largest incident", "", chance(tails=fit.without_largest)
    for model in fit.tails.models:
        yield f"The same, {model.name} alone (weight {model.weight:.2f})", "", chance(model=model)


def main(trials: int = 200) -> None:
    for name, draw in SOURCES.items():
        held, ratio = coverage(draw, trials)
        print(
            f"{name}: held in {held:.0%} of {trials}; estimate over truth {ratio:.2f}", flush=True
        )
    print(f"A change of threshold claimed where there is none: {false_changes(5 * trials):.1%}")
    if REAL_DATA.is_dir():
        print(*duwe(), sep="\n")
