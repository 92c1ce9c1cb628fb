"""The evaluation on real cities where nothing was done, and where a known share was taken away.

`python -m benchmarks.effect_placebos [SEED] [STUDY ...]` runs part of it.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.measure import REAL_DATA
from engine.arrays import FloatArray, IntArray
from engine.effect import Evaluation, Units, evaluate
from engine.effect.gather import usable
from engine.effect.ground import centres, grid
from engine.effect.parts import named_by
from engine.effect.silences import without_silences
from engine.effect.timeline import MOST_BEFORE
from engine.geography import locate
from engine.inputs import ReadOptions, read

CITIES = {
    "Chicago": ("chicago_assaults", "district", None),
    "Minneapolis": ("minneapolis_crime", "neighbourhood", None),
    "New York": ("new_york_shootings", "precinct", None),
    "Portland": ("portland_calls", None, "EPSG:2913"),
}
CELL_METRES, CUT, BUSY, SEED = 800.0, 0.3, 20, 2


@dataclass(frozen=True)
class City:
    """`counts` has shape (units, weeks), and `centres` (units, 2) in metres."""

    counts: FloatArray
    centres: FloatArray


def load(name: str) -> dict[str, City]:
    """A city by grid cell, by its own areas, and in six sectors."""
    file, column, crs = CITIES[name]
    reading = read(REAL_DATA / "places" / f"{file}.csv.gz", ReadOptions(crs=crs))
    incidents, points = reading.data, locate(reading.data)
    week = (incidents.start - np.datetime64(incidents.first_day)) // np.timedelta64(7, "D")
    weeks = incidents.days // 7
    x, y = points.x - np.nanmedian(points.x), points.y - np.nanmedian(points.y)
    codes = {
        "cells": grid(points, CELL_METRES)[0],
        "sectors": np.nan_to_num(np.arctan2(y, x) % (2 * np.pi) // (np.pi / 3)).astype(int),
    }
    if column:
        codes["areas"] = named_by(reading, column)[0]
    cities = {}
    for kind, code in codes.items():
        used = (code >= 0) & (week < weeks) & points.located
        counts = np.zeros((code.max() + 1, weeks))
        np.add.at(counts, (code[used], week[used]), 1)
        cities[kind] = City(counts, centres(points, code, len(counts)))
    return cities


Picker = Callable[[City, FloatArray, int, np.random.Generator], IntArray]


def at_random(city: City, past: FloatArray, size: int, rng: np.random.Generator) -> IntArray:
    """Any units with five incidents or more in the last year."""
    return rng.choice(np.flatnonzero(past[:, -52:].sum(axis=1) >= 5), size, replace=False)


def busy(city: City, past: FloatArray, size: int, rng: np.random.Generator) -> IntArray:
    return rng.choice(np.argsort(-past[:, -104:].sum(axis=1))[:BUSY], size, replace=False)


def spiking(city: City, past: FloatArray, size: int, rng: np.random.Generator) -> IntArray:
    """The units whose last 4, 8, 13 or 26 weeks most exceed their share of the year before."""
    weeks = rng.choice([4, 8, 13, 26])
    recent, earlier = past[:, -weeks:].sum(axis=1), past[:, -weeks - 52 : -weeks].sum(axis=1)
    usual = earlier * recent.sum() / earlier.sum()
    return np.argsort((usual - recent) / np.sqrt(usual + 3))[:size]


def adjoining(city: City, past: FloatArray, size: int, rng: np.random.Generator) -> IntArray:
    """A busy unit and its nearest neighbours, which share their ups and downs."""
    centre = city.centres[busy(city, past, 1, rng)]
    return np.argsort(((city.centres - centre) ** 2).sum(axis=1))[:size]


@dataclass(frozen=True)
class Study:
    """A `rate` study divides the counts by a population, by quarter. `alone` has no controls."""

    units: str
    pick: Picker
    size: int = 3
    cut: float = 0.0
    weeks: int = 26
    alone: bool = False
    rate: bool = False
    trials: int = 50


STUDIES = {
    "random": Study("cells", at_random, trials=200),
    "spike": Study("cells", spiking, trials=200),
    "cut": Study("cells", busy, cut=CUT, trials=200),
    "wide": Study("cells", adjoining, 25, weeks=52),
    "area-spike": Study("areas", spiking, 1),
    "area-rate": Study("areas", busy, 1, weeks=52, rate=True, trials=25),
    "sector": Study("sectors", at_random, 1, trials=25),
    "alone": Study("sectors", at_random, 1, alone=True),
}


def trial_units(city: City, study: Study, rng: np.random.Generator) -> Units:
    start = int(rng.integers(104, city.counts.shape[1] - study.weeks + 1))
    before = min(start, MOST_BEFORE["week"]) // 13 * 13
    value = city.counts[:, start - before : start + study.weeks]
    picked = np.isin(np.arange(len(value)), study.pick(city, value[:, :before], study.size, rng))
    rows = picked if study.alone else value.any(axis=1)
    value, treated = value[rows], picked[rows]
    value[treated, before:] = rng.binomial(value[treated, before:].astype(int), 1 - study.cut)
    step = 13 if study.rate else 1
    if study.rate:
        value = value.reshape(len(value), -1, step).sum(axis=2) / 3.14159
    edges = np.datetime64("2020-01-06") + 7 * step * np.arange(value.shape[1] + 1)
    names = tuple(map(str, range(len(value))))
    period, exposure = "quarter" if study.rate else "week", np.ones(value.shape)
    units = Units(
        names, period, edges, value, exposure, before // step, treated, treated & False, ~treated
    )
    return usable(
        without_silences(replace(units, side_by_side=study.alone, centres=city.centres[rows]))
    )


def trials(city: City, study: Study, count: int, seed: int) -> Iterator[Evaluation]:
    rng = np.random.default_rng(seed)
    return (evaluate(trial_units(city, study, rng), seed=seed) for _ in range(count))


def summary(results: list[Evaluation], cut: float) -> dict[str, float]:
    """Shares of the trials, then the mean expected count and the ratio of all seen to it."""
    expected = sum(r.expected for r in results)
    shares: dict[str, list] = {
        "fell": [r.verdict == "fell" for r in results],
        "rose": [r.verdict == "rose" for r in results],
        "held": [r.ratio.lower <= 1 - cut <= r.ratio.upper for r in results],
        "no answer": [r.treated.checked.poor_fit for r in results],
        "WDD fell": [bool(r.wdd and r.wdd.verdict == "fell") for r in results],
        "WDD rose": [bool(r.wdd and r.wdd.verdict == "rose") for r in results],
        "promised": [r.smallest_detectable for r in results],
    }
    return {name: float(np.mean(each)) for name, each in shares.items()} | {
        "expected": expected / len(results),
        "ratio": sum(r.observed for r in results) / expected,
    }


def main(seed: int = SEED, studies: tuple[str, ...] = ()) -> None:
    for name in CITIES:
        cities = load(name)
        for title in studies or STUDIES:
            if (study := STUDIES[title]).units in cities:
                results = list(trials(cities[study.units], study, study.trials, seed))
                figures = "  ".join(f"{k} {v:.3f}" for k, v in summary(results, study.cut).items())
                print(f"{name:12}{title:13}{results[0].method:11}{figures}", flush=True)


if __name__ == "__main__":
    seeds = [int(word) for word in sys.argv[1:] if word.isdigit()]
    main(seeds[0] if seeds else SEED, tuple(word for word in sys.argv[1:] if not word.isdigit()))
