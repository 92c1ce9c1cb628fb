"""Each paper's results beside ours, as the Markdown table in docs/papers.md."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import REAL_DATA
from benchmarks.severity import duwe
from engine import compare, risk, trend
from engine.datasets import Incidents, Polls
from engine.inputs import read
from engine.nowcast import fit_nowcast
from engine.risk.places import PAPER_SITES, paper_site_chance
from engine.samples import open_sample
from engine.trend.broken_line import design, fit_exactly
from engine.trend.joinpoint import prepare

Row = tuple[str, str, str]
# Tian's Table 2.1: the true joinpoints, and the percentage of runs that chose their number.
RECOVERY = {(): 100, (175,): 89, (84, 112): 95, (77, 175, 238): 28}


def lei_events() -> Incidents:
    """Events 1 to 171 of Table A.2, on which the paper's fit rests."""
    events = read(open_sample("violence-project")).data
    return replace(
        events.part(np.arange(len(events)) < 171), last_day=events.start[170].item().date()
    )


def recovered(polls: Polls, days: tuple[int, ...], runs: int) -> int:
    """How many polls simulated from a fitted line make its number of joinpoints the likeliest."""
    seen, rng = prepare(polls).data, np.random.default_rng(0)
    knots = (np.array([days], float) - 1) / (len(seen.time) - 1)
    assert seen.share is not None
    share = seen.share @ np.exp(design(seen.time, knots)[0] @ fit_exactly(seen, knots)[1][0])
    right = 0
    for _ in range(runs):
        size = rng.poisson(polls.size)
        fit = trend.fit_joinpoints(
            replace(polls, size=size.astype(float), count=rng.binomial(size, share).astype(float)),
        )
        right += int(fit.p_count.argmax()) == len(days)
    return right


def tian() -> Iterator[Row]:
    polls = read(REAL_DATA / "counts" / "polls_2020.csv").data
    fit = trend.fit_joinpoints(polls)
    yield (
        "Best two joinpoints in the 2020 polls",
        "30 March, 27 April",
        ", ".join(map(str, fit.best[2].dates)),
    )
    yield (
        "BIC with 0 to 3 joinpoints",
        "665.53, 655.62, 645.51, 646.74",
        ", ".join(f"{line.bic:.2f}" for line in fit.best[:4]),
    )
    for days, percent in RECOVERY.items():
        yield (
            f"Table 2.1: runs of 100 that find a true joinpoint count of {len(days)}",
            str(percent),
            str(recovered(polls, days, 100)),
        )


def lei() -> Iterator[Row]:
    annual = read(open_sample("violence-project-annual")).data
    line = trend.fit_regression(annual)
    yield (
        "Poisson regression's forecast for 2020",
        "7.1 [2, 13]",
        f"{line.mean.value[54]:.1f} [{line.predicted.lower[54]:.0f}, "
        f"{line.predicted.upper[54]:.0f}]",
    )
    draws = trend.fit_change_points(
        lei_events(), trend.ChangePointSettings(priors="paper", rates=("wg",), change_points=(0,))
    ).forecast()[:, 1]
    low, high = np.quantile(draws, (0.025, 0.975))
    yield (
        "Weibull-geometric forecast for 2020",
        "6.0 [2, 12]",
        f"{draws.mean():.1f} [{low:.0f}, {high:.0f}]",
    )
    for model, paper in {
        "arima_paper": "[3.33, 8.66]",
        "hybrid_3": "[3.74, 8.22]",
        "hybrid_5": "[4.21, 9.15]",
        "hybrid_7": "[1.71, 9.19]",
        "hybrid_10": "[2.96, 9.46]",
    }.items():
        interval = (
            compare.run_backtest(annual, compare.BacktestSettings(model)).forecasts[0].interval
        )
        yield (
            f"{compare.FORECASTERS[model].title}: interval for 2020",
            paper,
            f"[{interval.lower[0]:.2f}, {interval.upper[0]:.2f}]",
        )
    fit = risk.fit_states(read(open_sample("states")).data)
    national = risk.National.typed(6.05, 2021)
    states = risk.StateRisk.of(national, fit.models["population"]).chance.value
    rows = [fit.regions.index(code) for code in ("CA", "IA")]
    yield (
        "At least one in California; in Iowa",
        "0.5162; 0.0579",
        f"{states[rows[0]]:.4f}; {states[rows[1]]:.4f}",
    )
    shares = risk.PAPER_PLACES["K-12 school"], PAPER_SITES["CA"][1].shares["by people"]
    thinned = risk.StateRisk.of(
        national, fit.models["population"], shares[0] * shares[1]
    ).chance.value[rows[0]]
    yield (
        "California's largest school, by people",
        "3.1e-05",
        f"{paper_site_chance(states[rows[0]], *shares):.1e} by its formula; {thinned:.1e} by "
        "thinning",
    )


def sanders() -> Iterator[Row]:
    fit = trend.fit_gaussian_trend(read(open_sample("mother-jones-annual")).data)
    ratio = fit.ratio("2014", "2011")
    yield "Probability of an increase", "97%", f"{fit.p_increase:.0%}"
    yield "Growth from 1982 to 2016", "360%", f"{np.median(fit.growth_percent):.0f}%"
    yield (
        "Probability that it outran the population",
        "94%",
        f"{(fit.growth_percent > 38).mean():.0%}",
    )
    yield (
        "2014 above 2011: probability; mean ratio",
        "58%; 1.3",
        f"{(ratio > 1).mean():.0%}; {ratio.mean():.1f}",
    )


def ramallo() -> Iterator[Row]:
    fit = fit_nowcast(read(REAL_DATA / "counts" / "homicide_model_input_2021_12.csv").data)
    paper = {
        "homicides": 0.34,
        "the quarterly rate": 0.07,
        "archive deaths": 0.20,
        "media": 0.16,
        "three cities": 0.21,
        "background checks": 0.10,
    }
    for (name, theirs), ours in zip(paper.items(), fit.fit.loadings, strict=True):
        yield f"Loading of {name}", f"{theirs:.2f}", f"{ours:.2f}"
    yield "Variance explained", "59.8%", f"{fit.r_squared:.1%}"
    yield "The same, in published months only", "", f"{fit.explained[0]:.1%}"


def main() -> None:
    print("| Paper | Result | Theirs | Ours |\n|---|---|---|---|")
    for paper, rows in {
        "Tian": tian,
        "Lei": lei,
        "Sanders and Lei": sanders,
        "Ramallo": ramallo,
        "Duwe": duwe,
    }.items():
        for row in rows():
            print("|", " | ".join((paper, *row)), "|", flush=True)
