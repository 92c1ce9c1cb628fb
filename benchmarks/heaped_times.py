"""How well each treatment of heaped times recovers a known week, with heaps and without."""

from dataclasses import replace

import numpy as np

from benchmarks.patrol_weeks import WEEKS
from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.observed.faults import Account
from engine.observed.heaps import find_heaps, heaps_as_unknown
from engine.patrol import fit_week, simulate_incidents
from engine.patrol.simulate import daily_shape, weekly_shape

INCIDENTS, ROUNDED = 8000, 0.4
MIDNIGHT_PEAK = weekly_shape(daily_shape((0.5, 2, 3)), daily_shape((0.5, 1.5, 8)))
CASES = {
    "Rush hours, no heap": (WEEKS["rush hours"], 0.0),
    "A real peak at midnight, no heap": (MIDNIGHT_PEAK, 0.0),
    "Rush hours, 3% heaped": (WEEKS["rush hours"], 0.03),
    "Rush hours, 15% heaped": (WEEKS["rush hours"], 0.15),
    "A real peak at midnight, 6% heaped": (MIDNIGHT_PEAK, 0.06),
}


def heaped(pattern: FloatArray, share: float, seed: int) -> Incidents:
    """People round 40% of exact times to the hour, and a `share` of all become midnight or noon."""
    rng = np.random.default_rng(seed)
    drawn = simulate_incidents(pattern, INCIDENTS, censored=0.3, seed=seed)
    rounded = (drawn.start == drawn.end) & (rng.random(INCIDENTS) < ROUNDED)
    stamp = np.where(rng.random(INCIDENTS) < 0.75, 0, 12).astype("timedelta64[h]")
    lost = rng.random(INCIDENTS) < share
    written = np.where(
        lost, drawn.start.astype("datetime64[D]") + stamp, drawn.start.astype("datetime64[h]")
    )
    start, end = (np.where(lost | rounded, written, times) for times in (drawn.start, drawn.end))
    return replace(drawn, start=start, end=end)


def errors(pattern: FloatArray, share: float, seed: int) -> FloatArray:
    """For excess, keep and unknown: the week's mean relative error, and the bias at midnight."""
    incidents, truth = heaped(pattern, share, seed), pattern / pattern.sum() * INCIDENTS / 52
    kept = replace(incidents, account=Account(keep_heaps=True))
    fits = [
        fit_week(each).intensity
        for each in (incidents, kept, heaps_as_unknown(kept, find_heaps(kept)))
    ]
    return np.array(
        [(np.abs(fit / truth - 1).mean(), fit[::24].sum() / truth[::24].sum() - 1) for fit in fits]
    )


def main(seeds: int = 6) -> None:
    print("| True week | Excess unknown | As written | All unknown |")
    for name, case in CASES.items():
        means = np.mean([errors(*case, seed) for seed in range(seeds)], axis=0)
        print(
            f"| {name} | {' | '.join(f'{e:.1%} ({bias:+.0%})' for e, bias in means)} |", flush=True
        )
