"""Next week's forecast in plain sentences, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine.datasets import Incidents
from engine.forecast import MODELS, WeekForecast, WeeklyBacktest
from engine.observed.heaps import find_heaps
from engine.patrol.hours import DAY_NAMES, busiest_hours
from incidentlab.words.dates import day_name
from incidentlab.words.hours import heaped_peak, hour_name
from incidentlab.words.numbers import amount, bounds, figure, gain_words, plural

HINTS = {
    "Usual week": "The area's average over the history, up to a year.",
    "Log score": "The log of the chance given to each incident's time. Higher is better.",
    "Over pooled": "The gain in log score over the pooled aoristic baseline.",
    "Paired error": "The standard error of that gain. A gain under twice this may be chance.",
    "Weekly error": "The mean absolute error of an area's weekly total.",
    "Coverage": "How often the 95% interval held an area's weekly total.",
    "Coverage, total": "How often it held the weekly total of all areas together.",
}


def describe_week(forecast: WeekForecast, incidents: Incidents, row: int = -1) -> list[str]:
    where = f" in {forecast.names[row]}" if row >= 0 else ""
    weekly = forecast.weekly
    usual, origin = forecast.usual[row], forecast.origin[0].item()
    said = (
        f"Expect about {amount(weekly.value[row])} incidents{where} (likely "
        f"{amount(weekly.lower[row])} to {amount(weekly.upper[row])}) in the week from "
        f"{origin:%A} {day_name(origin.date())}{f' at {origin:%H:%M}' * bool(origin.hour)}, "
        f"against {figure(usual)} in a usual week."
    )
    hour = int(forecast.from_monday(row).argmax())
    kept = find_heaps(incidents) if incidents.account and incidents.account.keep_heaps else ()
    peak = f"The busiest hour should be {hour_name(hour)}. {heaped_peak(hour, kept)}".strip()
    shown = forecast.model != "flat" and incidents.has_clock.any()
    return [said, forecast.holidays, peak if shown else ""]


def describe_extra_hours(forecast: WeekForecast, hours: int, row: int = -1) -> str:
    week = forecast.from_monday(row)
    ranked = busiest_hours(week, min(hours + 8, len(week)))
    said = (
        f"The best {hours} hours hold {week[ranked[:hours]].sum() / week.sum():.0%} of the "
        "expected incidents."
    )
    if not len(extra := ranked[hours:]):
        return said
    days = ", ".join(
        f"{n} on {DAY_NAMES[day]}" for day, n in enumerate(np.bincount(extra // 24)) if n
    )
    return (
        f"{said} The next {len(extra)} would add {week[extra].sum() / week.sum():.1%}, and cover "
        f"the most if placed so: {days}."
    )


def areas_table(forecast: WeekForecast) -> pd.DataFrame:
    weekly, usual = forecast.weekly, forecast.usual[:-1]
    table = {
        "Area": forecast.names,
        "Expected": weekly.value[:-1],
        "Lower 95%": weekly.lower[:-1].astype(int),
        "Upper 95%": weekly.upper[:-1].astype(int),
        "Usual week": usual,
        "Change": weekly.value[:-1] - usual,
        "Change (%)": 100 * (weekly.value[:-1] / np.where(usual > 0, usual, np.nan) - 1),
    }
    return pd.DataFrame(table).sort_values("Expected", ascending=False)


def backtest_table(test: WeeklyBacktest, hours: int) -> pd.DataFrame:
    rows = [
        (
            MODELS[model],
            s.log_score,
            s.standard_error,
            s.over_pooled.mean,
            s.over_pooled.standard_error,
            s.error,
            s.coverage,
            s.total_coverage,
            s.arc[hours],
        )
        for model, s in sorted(test.scores.items(), key=lambda item: -item[1].log_score)
    ]
    names = [
        "Model",
        "Log score",
        "Its error",
        "Over pooled",
        "Paired error",
        "Weekly error",
        "Coverage",
        "Coverage, total",
        f"Share in {hours} hours",
    ]
    return pd.DataFrame(rows, columns=names)


def describe_backtest(test: WeeklyBacktest, model: str) -> str:
    model = model if model in test.scores else "structured"
    score = test.scores[model]
    said = (
        f"Over {plural(len(test.origins), 'past week')} and {test.incidents:,} incidents, the "
        f"{MODELS[model]} model"
    )
    verdicts = [
        f"{gain_words(gain)} {name}"
        for name, gain in (("a flat week", score.over_flat), ("pooled aoristic", score.over_pooled))
    ]
    best = min(test.scores, key=lambda name: test.scores[name].error)
    totals = (
        (
            f" For weekly totals, {MODELS[best]} erred less ({test.scores[best].error:.2f} against "
            f"{score.error:.2f})."
        )
        if test.scores[best].error < 0.99 * score.error
        else ""
    )
    return (
        f"{said} predicted the hours {verdicts[0]}, and {verdicts[1]}. Its 95% intervals held "
        f"{score.coverage:.0%} of weekly totals.{totals}"
    )


def forecast_document(forecast: WeekForecast) -> dict[str, Any]:
    weekly = forecast.weekly

    def series(row: int) -> dict[str, Any]:
        return {
            **bounds(forecast.hourly(row)),
            "week": {key: part[row] for key, part in bounds(weekly).items()},
            "usual_week": forecast.usual[row],
        }

    return {
        "origin": forecast.origin[0].astype("datetime64[s]"),
        "model": forecast.model,
        "choice": forecast.choice or None,
        "holidays": forecast.holidays or None,
        "series": {name: series(row) for row, name in enumerate(forecast.names)},
        "total": series(-1),
    }
