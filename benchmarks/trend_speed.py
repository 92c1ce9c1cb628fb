"""The native samplers against stanli, and the joinpoint search against EM on every model."""

from datetime import date
from functools import partial
from math import comb

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measure import REAL_DATA, print_ratio, timed
from benchmarks.papers import lei_events
from engine import trend
from engine.datasets import Incidents
from engine.inputs import read
from engine.samples import open_sample
from engine.trend.broken_line import fit_by_em
from engine.trend.joinpoint import prepare

EM_SAMPLE = 100


def stepped_events(count: int) -> Incidents:
    rng = np.random.default_rng(0)
    days = np.sort(np.r_[rng.uniform(0, 3650, count * 4 // 5), rng.uniform(2000, 3650, count // 5)])
    start = np.datetime64("2010-01-01", "s") + (days * 86400).astype(int)
    return Incidents(start, start, date(2010, 1, 1), date(2019, 12, 29))


def main() -> None:
    events = lei_events()
    one = trend.ChangePointSettings(backend="stan", rates=("wg",), change_points=(1,))
    ours = timed(lambda: trend.fit_change_points(events))[1]
    print_ratio(
        "All 18 models",
        ours,
        "stanli, one Weibull-geometric one-change model",
        timed(lambda: trend.fit_change_points(events, one))[1],
    )
    few, many = map(stepped_events, (5000, 500_000))
    print_ratio(
        "5,000 events",
        timed(lambda: trend.fit_change_points(few))[1],
        "500,000",
        timed(lambda: trend.fit_change_points(many))[1],
    )

    counts = read(open_sample("mother-jones-annual")).data
    (native, seconds), (stan, stan_seconds) = (
        timed(partial(trend.fit_gaussian_trend, counts, trend.GaussianSettings(backend=backend)))
        for backend in ("native", "stan")
    )
    each = [
        1000 * time / fit.diagnostics.effective_draws
        for fit, time in ((native, seconds), (stan, stan_seconds))
    ]
    print_ratio("Gaussian process, per 1,000 effective draws", each[0], "stanli", each[1])

    polls = read(REAL_DATA / "counts" / "polls_2020.csv").data
    rng = np.random.default_rng(0)
    fit, seconds = timed(lambda: trend.fit_joinpoints(polls))
    search = prepare(polls)
    share = np.array([comb(44, k) for k in range(5)]) / fit.models
    sample = [
        np.sort(rng.choice(search.candidates(7), k, replace=False)) / (len(search.days) - 1)
        for k in rng.choice(5, EM_SAMPLE, p=share)
    ]
    with threadpool_limits(1):
        plain = (
            timed(lambda: [fit_by_em(search.data, knots, 1e-4) for knots in sample])[1]
            / EM_SAMPLE
            * fit.models
        )
    print_ratio(
        f"{fit.models:,} joinpoint models", seconds, f"EM on each (from {EM_SAMPLE})", plain
    )
