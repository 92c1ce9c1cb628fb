"""How many incidents the whole country should expect."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, Progress, silent
from engine.datasets import Counts
from engine.draws import draw_counts
from engine.errors import InputError
from engine.quantiles import poisson
from engine.trend.changepoints import ChangePointSettings, weigh_processes
from engine.trend.timeline import FEWEST_PERIODS

DRAWS = 15_000
FURTHEST_YEARS = 20


@dataclass(frozen=True, eq=False)
class National:
    """Draws of the `total` count over `years` years from `year`, and of its `expected` value."""

    TITLE = "National forecast"
    VERSION = 1

    year: int
    years: int
    total: FloatArray
    expected: FloatArray
    basis: str

    @classmethod
    def typed(cls, mean: float, year: int, years: int = 1) -> "National":
        """A Poisson count with a yearly `mean` that is taken as known."""
        if not 0 < mean < 1e8:
            raise InputError("The national number must be above zero, and under 100 million.")
        total = poisson((np.arange(DRAWS) + 0.5) / DRAWS, mean * years)
        return cls(year, years, total, np.full(DRAWS, mean * years), "the number typed")

    @property
    def mean(self) -> float:
        return float(self.expected.mean())


@dataclass(frozen=True)
class NationalSettings:
    year: int
    years: int = 1


def forecast_national(
    counts: Counts, settings: NationalSettings, seed: int = 0, progress: Progress = silent
) -> National:
    """From yearly counts. A year within them gets its fitted rate."""
    first = counts.start[0].item().year
    wanted = settings.year - first + np.arange(settings.years)
    last = counts.index[-1]
    if wanted[0] < 0 or wanted[-1] > last + FURTHEST_YEARS:
        raise InputError(f"Choose years from {first} to {first + last + FURTHEST_YEARS}.")
    rng = np.random.default_rng(seed)
    if len(counts) < FEWEST_PERIODS:
        expected = rng.gamma(
            counts.count.sum() + 0.5, settings.years / counts.observed.sum(), DRAWS
        )
        basis = f"a steady rate, since change points need {FEWEST_PERIODS} years"
        return National(settings.year, settings.years, draw_counts(rng, expected), expected, basis)
    fit = weigh_processes(
        counts, ChangePointSettings(horizon=max(wanted[-1] - last + 1, 1)), seed, progress
    )
    ahead = fit.averaged("expected")[:, wanted[wanted > last] - counts.coming(1)[0]].sum(axis=1)
    level, low, high = (
        np.interp(wanted[wanted <= last], counts.index, part).sum()
        for part in vars(fit.fitted).values()
    )
    # Years within the data: a gamma with the fitted rate's mean and spread.
    shape = (3.92 * level / (high - low)) ** 2 if high > low else 1e12
    expected = (
        np.resize(rng.permutation(ahead), DRAWS) + rng.gamma(shape, level / shape, DRAWS) + 1e-12
    )
    total = draw_counts(rng, expected, (fit.noise.dispersion - 1) / expected)
    return National(
        settings.year, settings.years, total, expected, "the average of the change-point models"
    )
