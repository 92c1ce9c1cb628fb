"""The joinpoint search as sentences, charts and JSON."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.datasets import Counts, Polls
from engine.draws import Interval
from engine.trend import Joinpoints
from incidentlab.analyses.trend.sizes import date_name, describe_pace, movement
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Line, Marker
from incidentlab.charts.periods import (
    DATE,
    estimate_layers,
    observed_points,
    rate_points,
    value_axis,
)
from incidentlab.words.numbers import bounds, chance, columns, plural


def parse_events(texts: list[str]) -> list[Marker]:
    """From texts such as "2020-03-13 Lockdown"."""
    markers = []
    for text in filter(None, map(str.strip, texts)):
        try:
            markers.append(
                Marker(
                    text[10:].strip(" =:,")[:40] or text[:10],
                    np.datetime64(date.fromisoformat(text[:10])),
                )
            )
        except ValueError as error:
            raise InputError(
                f'Write the event "{text}" as a date and a name: 2020-03-13 Lockdown.'
            ) from error
    return markers


def _years(fit: Joinpoints) -> float:
    return float((fit.days[-1] - fit.days[0]).astype(float)) / 365.25


def describe_joinpoints(fit: Joinpoints, data: Counts | Polls) -> list[str]:
    count, period = int(fit.p_count.argmax()), getattr(data, "period", "day")
    best = fit.best[count]
    moves = ", then ".join(map(movement, best.ratios))
    if len(fit.p_count) == 1 or not count:
        found = "No evidence that the trend bends" if len(fit.p_count) > 1 else "No bend was sought"
        if 0.025 < fit.p_increase < 0.975:
            return [f"{found}, and it has no clear direction."]
        return [f"{found}: over the record it {moves}."]
    dates = [date_name(str(day), period) for day in best.dates]
    near = " and ".join(filter(None, (", ".join(dates[:-1]), dates[-1])))
    return [
        f"The trend most likely bends {('once', 'twice', f'{count} times')[min(count, 3) - 1]}, "
        f"near {near}.",
        f"Along the best line it {moves}.",
    ]


def describe_bend_chances(fit: Joinpoints) -> str:
    shares = ", ".join(f"{count}: {chance(p)}" for count, p in enumerate(fit.p_count))
    return (
        f"The probability of each number of bends is {shares}. The average change (AAPC) is "
        f"{describe_pace(fit.average_change, fit.total_change, _years(fit))}."
    )


def segments_table(fit: Joinpoints) -> pd.DataFrame:
    """A segment of under half a year gets no yearly pace, which would be absurdly large."""
    frames = []
    for count, best in enumerate(fit.best):
        days = np.diff(np.r_[fit.days[0], best.dates, fit.days[-1]]).astype(float)
        shown = (np.where(days > 180, each, np.nan) for each in vars(best.percent_change).values())
        rows = {
            "Joinpoints": count,
            "Probability": fit.p_count[count],
            "BIC": best.bic,
            "Segment from": ["the start", *map(str, best.dates)],
            "The trend": list(map(movement, best.ratios)),
            **columns(Interval(*shown), "APC (%)"),
        }
        frames.append(pd.DataFrame(rows))
    return pd.concat(frames, ignore_index=True)


def joinpoint_chart(fit: Joinpoints, data: Counts | Polls, events: list[Marker]) -> Chart:
    count = int(fit.p_count.argmax())
    axis, points = (
        rate_points(data)
        if isinstance(data, Counts) and data.rate is not None
        else (value_axis(data), observed_points(data))
    )
    best = Line(
        f"Best line with {plural(count, 'joinpoint')}",
        fit.days,
        fit.best[count].curve,
        palette.ORANGE,
    )
    return Chart(
        "joinpoints",
        "Where the trend bends",
        DATE,
        axis,
        [
            *estimate_layers("Average of the models", fit.days, fit.curve, palette.MODEL),
            best,
            *points,
            *events,
        ],
        pd.DataFrame(
            {"Date": fit.days.astype(str), **columns(fit.curve, "Average"), best.name: best.y}
        ),
        f"{fit.models:,} models were weighed. A bend near an event does not show that the event "
        "caused it.",
    )


def bend_dates_chart(fit: Joinpoints, events: list[Marker]) -> Chart:
    spacing = np.diff(fit.candidates).astype(float).min() if len(fit.candidates) > 1 else 7
    return Chart(
        "joinpoint-dates",
        "When the trend may have bent",
        DATE,
        Axis("Probability of a joinpoint", percent=True, from_zero=True),
        [
            Bars("Average of the models", fit.candidates, fit.p_date, palette.MODEL, 0.8 * spacing),
            *events,
        ],
        pd.DataFrame({"Date": fit.candidates.astype(str), "Probability": fit.p_date}),
    )


def joinpoint_document(fit: Joinpoints) -> dict[str, Any]:
    best = [
        {
            "joinpoints": count,
            "bic": line.bic,
            "dates": line.dates,
            "positions": line.positions,
            "percent_change": line.percent_change.value,
            "percent_change_lower": line.percent_change.lower,
            "percent_change_upper": line.percent_change.upper,
        }
        for count, line in enumerate(fit.best)
    ]
    return {
        "p_count": dict(enumerate(fit.p_count)),
        "best": best,
        "average_percent_change": bounds(fit.average_change, "median"),
        "p_date": dict(zip(fit.candidates, fit.p_date, strict=True)),
        "models_searched": fit.models,
    }
