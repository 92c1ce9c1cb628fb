"""The whole fit against Tian's algorithms 2 and 3, written plainly, with 25 tuning steps."""

from dataclasses import replace

import numpy as np
from scipy.stats import qmc
from threadpoolctl import threadpool_limits

from benchmarks.measure import REAL_DATA, print_ratio, timed
from engine.arrays import BoolArray, FloatArray
from engine.datasets import Incidents
from engine.inputs import ReadOptions, read
from engine.observed import without_heaps
from engine.patrol import analyse_patrol, fit_week
from engine.patrol.coverage import Coverage
from engine.patrol.holdout import Gain, log_scores
from engine.patrol.hours import exposure
from engine.patrol.penalties import SEPARATE_DAYS, Penalty, merges
from engine.patrol.reference import fit_by_em, weight_matrix

TUNING_STEPS = 25
ATLANTA = "atlanta_2021_jan_aug.csv"
REAL_SETS = [
    (ATLANTA, ReadOptions()),
    *[
        (ATLANTA, ReadOptions(where=(f"offence={offence}",)))
        for offence in ("burglary", "auto theft", "larceny-from vehicle")
    ],
    ("arlington_burglary.csv", ReadOptions()),
    ("dc_2025_q1.csv", ReadOptions(timezone="America/New_York")),
]


def plain_search(incidents: Incidents) -> FloatArray:
    """Algorithm 3. Space-filling steps stand in for its Bayesian optimiser, and cost less."""
    weights = weight_matrix(incidents.start, incidents.end)
    observed = exposure(incidents)
    fits = []
    for smoothness, likeness in 10 ** (3 * qmc.Halton(2, seed=0).random(TUNING_STEPS) - 0.5):
        groups = SEPARATE_DAYS
        while len(groups) > 1:
            level = {
                merged: fit_by_em(
                    weights, observed, Penalty(smoothness, likeness, merged).precision()
                )
                for merged in merges(groups)
            }
            groups, best = min(level.items(), key=lambda item: item[1][1])
            fits.append(best)
    return np.exp(min(fits, key=lambda fit: fit[1])[0])


def part(incidents: Incidents, rows: BoolArray) -> Incidents:
    start, end = incidents.start[rows], incidents.end[rows]
    return replace(incidents, start=start, end=end, timed=None, reported=None)


def main() -> None:
    for name, options in REAL_SETS:
        incidents = read(REAL_DATA / "police" / name, options).data
        gain = analyse_patrol(incidents).holdout.over_aoristic
        print(name, *options.where, f"gain {gain.mean:.4f} ± {gain.standard_error:.4f}")

    atlanta = read(REAL_DATA / "police" / ATLANTA).data
    held = np.random.default_rng(0).random(len(atlanta)) < 0.2
    treated = without_heaps(atlanta)
    training = part(treated, ~held)
    test = Coverage.of(treated.start[held], treated.end[held])
    print(f"Atlanta, whole fit: {timed(lambda: fit_week(atlanta))[1]:.2f} s")
    print(f"Atlanta, with hold-out and heaps: {timed(lambda: analyse_patrol(atlanta))[1]:.2f} s")
    ours, seconds = timed(lambda: fit_week(training).intensity)
    with threadpool_limits(1):
        plain, plain_seconds = timed(lambda: plain_search(training))
    print_ratio("80% of Atlanta", seconds, "the plain algorithms", plain_seconds)
    observed = exposure(training)
    gain = Gain.of(log_scores(test, ours, observed) - log_scores(test, plain, observed))
    print(f"Held-out gain over the plain algorithms: {gain.mean:.4f} ± {gain.standard_error:.4f}")
