"""The regression and the Gaussian process in plain sentences and JSON; and all methods compared."""

from typing import Any

import numpy as np

from engine.datasets import Counts
from engine.draws import Interval
from engine.trend import Course, GaussianTrend, Joinpoints, Regression
from incidentlab.analyses.trend.sizes import change_size, describe_pace, times
from incidentlab.words.numbers import bounds, chance, ranged, signed

CLEAR, LIKELY = 0.975, 0.9
STRAIGHT = (
    "The figures below are for one straight trend through the whole record, which hides a turn or "
    "a sudden change."
)

HINTS = {
    "Probability": "How likely this is, given the data, among the models tried.",
    "Log evidence": (
        "How well the model predicts the data, allowing for its freedom. Higher is better."
    ),
    "Its error": "The Monte Carlo standard error of the log evidence.",
    "DIC": "Deviance information criterion. Lower is better.",
    "DIC is sound": "No where the posterior has several modes, which makes DIC meaningless.",
    "RSS": "The sum of squared differences between observed and fitted counts.",
    "Effective draws": "How many independent draws the sample is worth. Under 100 is poor.",
    "R-hat": "Agreement between chains. Above 1.05 is poor.",
    "BIC": (
        "Bayesian information criterion: misfit plus a charge for each joinpoint. Lower is better."
    ),
    "APC (%)": "Annual percent change, for half a year or more. It takes the dates as known.",
}


def describe_regression(fit: Regression, counts: Counts) -> str:
    form = "Negative-binomial" if fit.extra else "Poisson"
    pace = describe_pace(fit.growth, fit.total_change, counts.index[-1] / counts.per_year)
    return f"{form} regression puts the change along a straight trend at {pace}."


def describe_gaussian(fit: GaussianTrend, population_growth: float | None) -> str:
    if not fit.counts.count.any():
        return "With no incidents, the Gaussian process can say nothing about a trend."
    rate = "rate per person" if fit.counts.population else "rate"
    said = (
        f"With the {fit.prior} prior, the probability that the long-run {rate} is rising is "
        f"{chance(fit.p_increase)}. Its change over the record is "
        f"{ranged(Interval.about_median(fit.growth_percent), change_size)}."
    )
    if population_growth is None or fit.counts.population:
        return said
    return (
        f"{said} The probability that this outruns the population's {signed(population_growth)} "
        f"is {chance(p_beyond(fit, population_growth) or 0)}."
    )


def p_beyond(fit: GaussianTrend, population_growth: float | None) -> float | None:
    """The probability that incidents grew faster than the population."""
    if fit.counts.population:
        return fit.p_increase
    return (
        None
        if population_growth is None
        else float((fit.growth_percent > population_growth).mean())
    )


def describe_ratio(fit: GaussianTrend, later: str, earlier: str) -> str:
    ratio = fit.ratio(later, earlier)
    return (
        f"With the {fit.prior} prior, the rate in {later} over that in {earlier} is "
        f"{ranged(Interval.about_median(ratio), times)}, and above 1 with probability "
        f"{chance((ratio > 1).mean())}."
    )


def describe_checks(fit: GaussianTrend) -> str:
    counts, sampler = fit.counts, fit.diagnostics
    whole = ~counts.unfinished
    band = Interval.about_mean(fit.predicted()[:, : len(counts)][:, whole])
    inside = ((band.lower <= counts.count[whole]) & (counts.count[whole] <= band.upper)).sum()
    chains = (
        f", R-hat {sampler.r_hat:.3f}, {sampler.divergences} divergences" if sampler.r_hat else ""
    )
    return (
        f"With the {fit.prior} prior, {inside} of {whole.sum()} whole periods lie within the 95% "
        f"range of counts that the model would produce. Back end {sampler.backend}: "
        f"{sampler.effective_draws:,.0f} effective draws{chains}; P(increase) has a Monte Carlo "
        f"error of about {_error(fit):.1%}."
    )


def _error(fit: GaussianTrend) -> float:
    return float(
        np.sqrt(max(fit.p_increase * (1 - fit.p_increase), 1e-3) / fit.diagnostics.effective_draws)
    )


def describe_agreement(
    course: Course, regression: Regression, gaussian: GaussianTrend, bends: Joinpoints
) -> str:
    """What each method says of the whole record's direction."""

    def verdict(rising: float, falling: float) -> str:
        direction, sure = ("rise", rising) if rising > falling else ("fall", falling)
        return (
            f"a {direction}"
            if sure >= CLEAR
            else f"a likely {direction}"
            if sure >= LIKELY
            else "no clear direction"
        )

    growth = course.growth
    up = regression.p_value / 2 if regression.growth.value < 0 else 1 - regression.p_value / 2
    verdicts = {
        "change points": verdict((growth > 1 + 1e-9).mean(), (growth < 1 - 1e-9).mean()),
        "regression": verdict(up, 1 - up),
        "the Gaussian process": verdict(gaussian.p_increase, 1 - gaussian.p_increase),
        "joinpoints": verdict(bends.p_increase, 1 - bends.p_increase),
    }
    groups = {
        said: [name for name in verdicts if verdicts[name] == said] for said in verdicts.values()
    }
    listed = "; ".join(f"{said} ({', '.join(names)})" for said, names in groups.items())
    if len(groups) == 1:
        return f"From start to end, all four methods find {next(iter(groups))}."
    same = len({said.split()[-1] for said in groups}) == 1
    return (
        f"From start to end, the methods {'agree in direction' if same else 'disagree'}: {listed}."
    )


def trend_document(
    regression: Regression, fit: GaussianTrend, population_growth: float | None
) -> dict[str, Any]:
    growth = Interval.about_median(fit.growth_percent)
    return {
        "poisson": {
            "intercept": regression.intercept,
            "slope": regression.slope,
            "rss": regression.rss,
        },
        "regression": {
            "form": "negative binomial" if regression.extra else "poisson",
            "percent_per_year": bounds(regression.growth, "estimate"),
            "p_value": regression.p_value,
            "forecast": bounds(Interval.about_mean(regression.forecast)),
        },
        "p_increase": fit.p_increase,
        "p_increase_error": _error(fit),
        "total_growth_percent": growth.value,
        "total_growth_interval": [growth.lower, growth.upper],
        "p_beyond_population": p_beyond(fit, population_growth),
        "rate": {
            "periods": fit.counts.starts(fit.index),
            **bounds(Interval.about_median(fit.mean), "median"),
        },
        "period": fit.counts.period,
        "prior": fit.prior,
        "backend": fit.diagnostics.backend,
        "diagnostics": vars(fit.diagnostics),
    }
