"""The comparison of forecasters in plain sentences, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.compare import Comparison, Forecast
from engine.compare.registry import ENSEMBLE, title_of
from engine.draws import Interval
from incidentlab.charts.periods import names_of, period_phrase
from incidentlab.words.numbers import amount, figure, ranged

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


def describe_comparison(result: Comparison) -> list[str]:
    counts = result.counts
    chosen = result.recommended
    best = next(iter(result.scores))
    when = period_phrase(names_of(counts, result.coming(1))[0], counts.period)
    forecast = ranged(result.forecasts[chosen][-1].interval, amount, 0)
    said = [f"Expect about {forecast} incidents in {when}. Recommended model: {title_of(chosen)}."]
    if len(result.scores) == 1:
        return said
    tied = sum(not result.gap(name, best).lower > 0 for name in result.scores if name != best)
    tests = f"{len(result.origins)} tests on past {counts.period}s"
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
        verdict = (
            "clearly beats"
            if skill.lower > 0
            else "does not clearly beat"
            if skill.value >= 0
            else "scored worse than"
        )
        error = Interval(1 - skill.value, 1 - skill.upper, 1 - skill.lower)
        said.append(
            f"The recommended model {verdict} the best simple baseline, "
            f"{title_of(result.best_baseline)}: "
            f"its error is {ranged(error, '{:.0%}'.format)} of that one's."
        )
    return said


def comparison_warnings(result: Comparison) -> tuple[str, ...]:
    warnings = []
    if names := result.overfitted:
        warnings.append(
            f"Low training error, high test error: {'; '.join(map(title_of, names))}. They fit "
            "noise, so trust them less than their close fit suggests."
        )
    if (coverage := result.scores[result.recommended].coverage) < 0.8:
        warnings.append(
            f"In the tests the recommended model's 95% intervals held only {coverage:.0%} of "
            "counts."
        )
    left_out = {name: why for name, why in result.left_out.items() if "no seasons" not in why}
    if left_out:
        warnings.append(
            "Left out. " + " ".join(f"{title_of(name)}: {why}." for name, why in left_out.items())
        )
    return tuple(warnings)


def describe_what_if(result: Comparison, count: int, forecasts: dict[str, Forecast]) -> str:
    model = result.recommended if result.recommended in forecasts else next(iter(forecasts))
    first, second = names_of(result.counts, result.coming(2))
    return (
        f"If {first} has {count:,}, the forecast for {second} ({title_of(model)}) moves from "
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
