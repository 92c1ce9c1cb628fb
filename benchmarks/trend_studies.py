"""How often steady series are said to have changed."""

import numpy as np

from engine.datasets import Counts
from engine.trend import fit_change_points

SERIES = {
    "Poisson, mean 2": lambda rng: rng.poisson(2, 60),
    "mean 200, variance 1,000": lambda rng: rng.negative_binomial(50, 0.2, 60),
}


def steady_verdicts(name: str, series: int) -> int:
    """How many of some flat 60-month series are found steady."""
    drawn = (SERIES[name](np.random.default_rng(seed)) for seed in range(series))
    return sum(
        fit_change_points(Counts.of(each, "2020-01-01", "month")).p_constant >= 0.5
        for each in drawn
    )


def main() -> None:
    for name in SERIES:
        print(f"Flat series ({name}) found steady: {steady_verdicts(name, 60)} of 60")
