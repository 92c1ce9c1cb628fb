"""Severity as tables and JSON."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from incidentlab.analyses.size_words import size_verdict
from incidentlab.analyses.sizes import Question, answer, listed_sizes
from incidentlab.words.numbers import bounds, likely

HINTS = {
    "Weight": "The curve's part in the answer.",
    "Held-out score": "The mean log chance given to an incident left out. Higher is better.",
    "Error of its gap": "The standard error of the gap between this score and the best.",
}


def models(question: Question) -> pd.DataFrame:
    rows = [
        {
            "Curve": model.name.capitalize(),
            "Weight": f"{model.weight:.0%}",
            "Held-out score": model.held_out,
            "Error of its gap": model.error,
            "Its own answer": likely(question.chance(model=model)),
        }
        for model in question.fit.tails.models
    ]
    return pd.DataFrame(rows)


def document(question: Question) -> dict[str, Any]:
    fit = question.fit
    return answer(question) | {
        "threshold": fit.threshold,
        "incidents": fit.times.sum(),
        "tail_start": fit.tails.start,
        "at_a_steady_rate": bounds(question.chance(steady=True), "value"),
        "models": [
            {
                "name": model.name,
                "weight": model.weight,
                "held_out_score": model.held_out,
                "p_at_least_one": bounds(question.chance(model=model), "value"),
            }
            for model in fit.tails.models
        ],
        "return_periods": [
            {"at_least": size, **bounds(fit.return_period(size), "years")}
            for size in listed_sizes(question)
        ],
        "size_trend": {"verdict": size_verdict(fit), **asdict(fit.trend)},
        "threshold_change": fit.change and asdict(fit.change),
    }
