"""Simulated weeks with peaks a few hours wide, and how well they are recovered."""

import numpy as np

from engine.arrays import FloatArray
from engine.patrol import fit_week, simulate_incidents
from engine.patrol.settings import WEEKDAYS_AND_WEEKEND
from engine.patrol.simulate import daily_shape, weekly_shape

WEEKS = {
    "rush hours": weekly_shape(
        daily_shape((8, 1.5, 3), (18, 2, 5)), daily_shape((1, 2, 5), (14, 2.5, 2))
    ),
    "noon and night": weekly_shape(daily_shape((13, 2, 6)), daily_shape((22, 2, 6))),
}


def recovery(pattern: FloatArray, incidents: int, seeds: int) -> dict[str, float]:
    """Means over seeds: relative errors, the band's coverage, and how often groups are found."""
    truth = pattern / pattern.sum() * incidents / 52
    fits = [fit_week(simulate_incidents(pattern, incidents, seed=seed)) for seed in range(seeds)]
    return {
        "error": float(np.mean([np.abs(fit.intensity / truth - 1) for fit in fits])),
        "aoristic error": float(np.mean([np.abs(fit.aoristic / truth - 1) for fit in fits])),
        "coverage": float(np.mean([(fit.lower <= truth) & (truth <= fit.upper) for fit in fits])),
        "groups found": float(np.mean([fit.day_groups == WEEKDAYS_AND_WEEKEND for fit in fits])),
    }


def main() -> None:
    for name, pattern in WEEKS.items():
        for incidents in (1000, 5000):
            scores = recovery(pattern, incidents, seeds=20)
            scores["error saved"] = 1 - scores["error"] / scores["aoristic error"]
            print(name, incidents, ", ".join(f"{k} {v:.1%}" for k, v in scores.items()))
