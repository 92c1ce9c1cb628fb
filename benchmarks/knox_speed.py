"""999 permutations on 50,000 incidents, beside a loop over all pairs that is timed on a subset."""

import time

import numpy as np

from benchmarks.measure import peak_megabytes, print_ratio
from engine.arrays import FloatArray, IntArray
from engine.repeats import RepeatSettings, find_repeats
from engine.repeats.simulate import as_incidents, seasonal_days, town

INCIDENTS, SUBSET, DAYS, SHUFFLES_TIMED = 50_000, 2000, 1826, 5


def plain_loop(xy: FloatArray, days: FloatArray, settings: RepeatSettings) -> IntArray:
    """One Knox table, from each incident's distance and delay to every later row."""
    width = len(settings.days) + 1
    table = np.zeros((len(settings.distances) + 1) * width, np.int64)
    for i in range(len(days) - 1):
        steps = np.abs(xy[i + 1 :] - xy[i])
        metres = steps.sum(axis=1) if settings.metric == "manhattan" else np.hypot(*steps.T)
        row = np.searchsorted(settings.distances, metres, side="right")
        column = np.searchsorted(settings.days, np.abs(days[i + 1 :] - days[i]), side="right")
        table += np.bincount(row * width + column, minlength=len(table))
    return table.reshape(-1, width)


def main() -> None:
    rng, settings = np.random.default_rng(0), RepeatSettings()
    xy, days = town(INCIDENTS, rng, 15_000), seasonal_days(INCIDENTS, DAYS, rng)
    started = time.process_time()
    for _ in range(SHUFFLES_TIMED):
        plain_loop(xy[:SUBSET], rng.permutation(days[:SUBSET]), settings)
    loop = (time.process_time() - started) / SHUFFLES_TIMED * 1000 * (INCIDENTS / SUBSET) ** 2
    started = time.process_time()
    near = find_repeats(as_incidents(xy, days, DAYS), settings).near
    assert near is not None
    print_ratio(
        f"The whole analysis, with {near.plain.pairs[:-1].sum():,} near pairs (processor time)",
        time.process_time() - started,
        "the loop, scaled up",
        loop,
    )
    print(f"Peak memory: {peak_megabytes()}")
