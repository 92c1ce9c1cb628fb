"""How long a week's plan takes, and how often the brief's alerts are false or missed."""

from datetime import date, datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import timed
from benchmarks.patrol_weeks import WEEKS
from engine.brief import find_alerts
from engine.datasets import Incidents
from engine.patrol import ShiftRules, best_shifts
from engine.patrol.settings import WEEKDAYS_AND_WEEKEND

AREAS, FIRST = 50, date(2024, 1, 1)
RULES = {
    "14 shifts of 8 hours": ShiftRules(),
    "12 of 10, alike in day groups": ShiftRules(10, 12, same_start=WEEKDAYS_AND_WEEKEND),
    "200 officer shifts, at least 4 on duty": ShiftRules(8, 200, minimum_on_duty=4),
}


def steady_city(seed: int, weeks: int, scatter: float, tripled: bool) -> Incidents:
    """Areas of 2 to 30 incidents a week, reported two days late on average. Area 0 has 10."""
    rng = np.random.default_rng(seed)
    rate = np.r_[10, rng.uniform(2, 30, AREAS - 1)][:, None] * np.ones(weeks)
    rate[0, -4:] *= 3 if tripled else 1
    counts = rng.poisson(rate * rng.gamma(1 / scatter**2, scatter**2, rate.shape))
    area, week = np.divmod(np.repeat(np.arange(rate.size), counts.ravel()), weeks)
    start = np.datetime64(FIRST, "s") + ((week + rng.random(len(week))) * 7 * 86400).astype(int)
    reported = start + rng.exponential(2 * 86400, len(week)).astype(int)
    cutoff = datetime(2024, 1, 1) + timedelta(weeks=weeks)
    details = pd.DataFrame({"area": pd.Categorical(area)})
    city = Incidents(
        start, start, FIRST, cutoff.date() - timedelta(1), None, reported, cutoff, details
    )
    return city.part(reported < np.datetime64(cutoff))


def alert_rates(cities: int, weeks: int, scatter: float) -> tuple[float, float]:
    """The share of steady cities with any alert, and of tripled areas that are caught."""
    steady, tripled = (
        [find_alerts(steady_city(seed, weeks, scatter, t)).alerts for seed in range(cities)]
        for t in (False, True)
    )
    return float(np.mean([bool(each) for each in steady])), float(
        np.mean([any(a.area == "0" for a in each) for each in tripled])
    )


def main() -> None:
    intensity = WEEKS["rush hours"] * np.random.default_rng(0).lognormal(0, 0.1, 168)
    for name, rules in RULES.items():
        print(f"{name}: {timed(partial(best_shifts, intensity, rules))[1]:.2f} s")
    for weeks in (12, 52):
        for scatter in (0.001, 0.3):
            false, caught = alert_rates(300, weeks, scatter)
            print(
                f"{weeks} weeks, weekly scatter {scatter:.0%}: any false alert {false:.1%}, "
                f"tripling caught {caught:.1%}"
            )
