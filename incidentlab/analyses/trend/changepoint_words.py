"""The change-point models in plain sentences, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine.draws import Interval
from engine.trend import ChangePoints, Course
from engine.trend.process import Process
from incidentlab.analyses.trend.course_words import coming_name, course_document
from incidentlab.words.numbers import amount, bounds, chance


def date_range(dates: np.ndarray) -> dict[str, str]:
    days = Interval.about_median(dates.astype(np.int64))
    return {key: str(np.datetime64(int(day), "D")) for key, day in bounds(days, "median").items()}


def forecast_interval(draws: np.ndarray, medians: bool) -> Interval:
    return (Interval.about_median if medians else Interval.about_mean)(draws)


def describe_forecast(
    course: Course, draws: np.ndarray, medians: bool, at_least: int | None = None
) -> str:
    value, lower, upper = (amount(x[0]) for x in vars(forecast_interval(draws, medians)).values())
    said = (
        f"Expect about {value} incidents {coming_name(course)}, and very likely {lower} to {upper}"
    )
    said += f", with the {course.so_far:,.0f} seen so far." if course.so_far else "."
    if at_least is not None:
        said += (
            f" The chance of {at_least:,} or more is {chance((draws[:, 0] >= at_least).mean())}."
        )
    return said


def models_table(fit: ChangePoints) -> pd.DataFrame:
    rows = [
        {
            "Model": model.title,
            "Probability": model.probability,
            "Log evidence": model.log_evidence,
            "Its error": model.evidence_error,
            "DIC": model.dic,
            "DIC is sound": model.dic_sound,
            "RSS": model.rss,
            "Effective draws": round(model.diagnostics.effective_draws),
            "R-hat": model.diagnostics.r_hat,
            "Back end": model.diagnostics.backend,
        }
        for model in sorted(fit.models, key=lambda m: -m.probability)
    ]
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def parameters_table(model: Process) -> pd.DataFrame:
    rows = [
        (name, draws.mean(), *np.quantile(draws, (0.025, 0.5, 0.975)))
        for name, draws in model.named_draws().items()
    ]
    return pd.DataFrame(
        rows, columns=["Parameter (time in days)", "Mean", "Lower 95%", "Median", "Upper 95%"]
    )


def draws_table(fit: ChangePoints) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            {
                "rate": m.rate,
                "change_points": m.change_points,
                "draw": range(len(m.times)),
                **m.named_draws(),
            }
        )
        for m in fit.models
    ]
    return pd.concat(frames, ignore_index=True)


def changepoints_document(fit: ChangePoints, course: Course) -> dict[str, Any]:
    def forecast(model: Process | None) -> dict[str, Any]:
        draws = fit.forecast(model)
        return {**bounds(Interval.about_mean(draws)), "median": np.median(draws, axis=0)}

    models = [
        {
            "rate": model.rate,
            "change_points": model.change_points,
            "log_evidence": model.log_evidence,
            "log_evidence_error": model.evidence_error,
            "probability": model.probability,
            "dic": model.dic,
            "dic_sound": model.dic_sound,
            "rss": model.rss,
            "parameters": {name: draws.mean() for name, draws in model.named_draws().items()},
            "dates": [date_range(dates) for dates in model.dates.T],
            "forecast": forecast(model),
            "diagnostics": vars(model.diagnostics),
        }
        for model in fit.models
    ]
    return {
        **course_document(course),
        "models": models,
        "p_count": {str(changes): fit.p_changes(changes) for changes in range(3)},
        "p_constant": fit.p_constant,
        "p_increase": (course.growth > 1 + 1e-9).mean(),
        "growth_ratio": bounds(Interval.about_median(course.growth), "median"),
        "forecast": {"periods": fit.coming, **forecast(None)},
        "period": fit.counts.period,
        "binned": fit.binned,
        "dispersion": fit.noise.dispersion,
        "backend": fit.models[0].diagnostics.backend,
    }
