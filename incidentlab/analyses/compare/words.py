"""The comparison of forecasters in plain sentences, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.compare import Comparison, Forecast
from engine.compare.registry import ENSEMBLE, title_of
from engine.draws import Interval
from incidentlab.charts.periods import period_phrase
from incidentlab.words.numbers import amount, figure, plural, ranged

HINTS = {
    "RMSE": "Root mean squared error of the forecast mean, in incidents.",
    "MAE": "Mean absolute error, in incidents.",
    "MAPE (%)": "Mean absolute percentage error. Not applicable if a period had no incident.",
    "CRPS": "The error of the whole forecast distribution, in incidents. Lower is better.",
    "Coverage": "How often the 95% interval held the real count.",
    "Skill": (
        "The share of the best baseline's CRPS saved, with its 95% interval. Below 0 is worse."
    ),
    "Training RMSE": "The error on the periods that the model was fitted to.",
    "Lower, uncut": "The lower bound before it is cut at zero, as the paper reports it.",
    "Means by seed": "The range of five networks trained from different random starts.",
}


def parse_order(text: str | None) -> tuple[int, ...] | None:
    try:
        return tuple(int(part) for part in text.strip("() ").split(",")) if text else None
    except ValueError as error:
        raise InputError(
            f'Write the ARIMA order as p,d,q (such as 1,1,1), not "{text}".'
        ) from error


def _tests(result: Comparison) -> str:
    return f"{plural(len(result.origins), 'test')} on past {result.counts.period}s"


def describe_comparison(result: Comparison) -> list[str | None]:
    """The forecast, where it comes from, and whether a simple rule would do as well."""
    counts, chosen, simple = result.counts, result.recommended, result.best_baseline
    value, lower, upper = (
        amount(round(x[0]) if x[0] >= 10 or i else x[0])
        for i, x in enumerate(vars(result.forecasts[chosen][-1].interval).values())
    )
    when = period_phrase(counts.starts(result.coming(1))[0], counts.period)
    source = (
        f"a blend of {len(result.weights)} forecasting methods"
        if chosen == ENSEMBLE
        else f'the method "{title_of(chosen)}"'
    )
    said = f"This comes from {source}."
    if simple and chosen != simple and (skill := result.skill(chosen)):
        verdict = (
            "clearly better than"
            if skill.lower > 0
            else "not clearly better than"
            if skill.value >= 0
            else "worse than"
        )
        said += (
            f" In {_tests(result)} it was {verdict} the best simple rule, "
            f"{title_of(simple).lower()}."
        )
    return [f"Expect about {value} incidents {when}, and very likely {lower} to {upper}.", said]


def describe_evidence(result: Comparison) -> list[str]:
    chosen, best = result.recommended, next(iter(result.scores))
    said = [f"Recommended model: {title_of(chosen)}. The range is its 95% interval."]
    if len(result.scores) == 1:
        return said
    tied = sum(not result.gap(name, best).lower > 0 for name in result.scores if name != best)
    tests = _tests(result)
    if tied:
        said.append(
            f"The evidence does not single out one model: in {tests}, {title_of(best)} scored "
            f"best, but {tied} of the other {len(result.scores) - 1} cannot be told from it."
            + (
                " The ensemble, which blends them all, is the safer choice."
                if chosen == ENSEMBLE
                else ""
            )
        )
    else:
        said.append(
            f"The evidence separates the models: in {tests}, {title_of(best)} clearly beat all "
            "the others."
        )
    if result.best_baseline and (skill := result.skill(chosen)) and chosen != result.best_baseline:
        error = Interval(1 - skill.value, 1 - skill.upper, 1 - skill.lower)
        said.append(
            f"The recommended model's CRPS is {ranged(error, '{:.0%}'.format)} of that of the "
            f"best baseline, {title_of(result.best_baseline)}."
        )
    return said


def comparison_warnings(result: Comparison) -> list[str]:
    """Only what bears on the recommended forecast."""
    if (coverage := result.scores[result.recommended].coverage) >= 0.8:
        return []
    return [
        f"In the tests, only {coverage:.0%} of counts fell in this method's likely range, so take "
        "the range as too narrow."
    ]


def describe_rivals(result: Comparison) -> tuple[str, ...]:
    warnings = []
    if names := result.overfitted:
        warnings.append(
            f"Low training error, high test error: {'; '.join(map(title_of, names))}. They fit "
            "noise, so trust them less than their close fit suggests."
        )
    left_out = {name: why for name, why in result.left_out.items() if "no seasons" not in why}
    if left_out:
        warnings.append(
            "Left out. " + " ".join(f"{title_of(name)}: {why}." for name, why in left_out.items())
        )
    return tuple(warnings)


def describe_what_if(result: Comparison, count: int, forecasts: dict[str, Forecast]) -> str:
    model = result.recommended if result.recommended in forecasts else next(iter(forecasts))
    counts = result.counts
    first, second = (period_phrase(day, counts.period) for day in counts.starts(result.coming(2)))
    return (
        f"With {count:,} {first}, the number expected {second} ({title_of(model)}) moves from "
        f"{figure(result.forecasts[model][-1].interval.value[1])} to "
        f"{ranged(forecasts[model].interval, amount, 0)}."
    )


def leaderboard(result: Comparison) -> list[dict[str, Any]]:
    return [
        {
            "model": name,
            **vars(scores.test),
            "crps": scores.crps.mean(),
            "coverage": scores.coverage,
            "skill": (skill := result.skill(name)) and skill.value,
            "skill_lower": skill and skill.lower,
            "skill_upper": skill and skill.upper,
            "training_rmse": scores.training_rmse,
        }
        for name, scores in result.scores.items()
    ]


def leaderboard_table(result: Comparison) -> pd.DataFrame:
    names = (
        "Model",
        "RMSE",
        "MAE",
        "MAPE (%)",
        "CRPS",
        "Coverage",
        "Skill",
        "Skill from",
        "Skill to",
        "Training RMSE",
    )
    rows = [(title_of(row.pop("model")), *row.values()) for row in leaderboard(result)]
    return pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[1:], float))


def forecasts_table(result: Comparison) -> pd.DataFrame:
    rows = []
    for name in result.scores:
        forecast = result.forecasts[name][-1]
        seeds = (
            ""
            if forecast.seeds is None
            else f"{figure(forecast.seeds[:, 0].min())} to {figure(forecast.seeds[:, 0].max())}"
        )
        bounds = [part[0] for part in vars(forecast.interval).values()]
        uncut = bounds[1] if forecast.raw_lower is None else forecast.raw_lower[0]
        rows.append(
            (
                title_of(name),
                *bounds,
                uncut,
                result.weights.get(name, np.nan),
                seeds,
                forecast.detail,
            )
        )
    return pd.DataFrame(
        rows,
        columns=[
            "Model",
            "Mean",
            "Lower 95%",
            "Upper 95%",
            "Lower, uncut",
            "Share of the ensemble",
            "Means by seed",
            "Form",
        ],
    )


def forecast_document(forecast: Forecast, periods: np.ndarray) -> dict[str, Any]:
    parts = dict(zip(("mean", "lower", "upper"), vars(forecast.interval).values(), strict=True))
    parts |= {"raw_lower": forecast.raw_lower, "mean_by_seed": forecast.seeds}
    return {
        "periods": periods,
        "form": forecast.detail,
        **{k: v[..., : len(periods)] for k, v in parts.items() if v is not None},
    }


def compare_document(result: Comparison, periods: int) -> dict[str, Any]:
    coming = result.counts.starts(result.coming(periods))
    return {
        "leaderboard": leaderboard(result),
        "forecasts": {
            name: forecast_document(result.forecasts[name][-1], coming) for name in result.scores
        },
        "recommended": result.recommended,
        "best_baseline": result.best_baseline,
        "ensemble_weights": result.weights,
        "left_out": result.left_out,
        "training_ends": [result.counts.start[origin - 1] for origin in result.origins],
        "period": result.counts.period,
    }
