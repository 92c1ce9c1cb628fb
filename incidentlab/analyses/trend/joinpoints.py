"""The joinpoint search as sentences, charts and JSON."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.datasets import Counts, Polls
from engine.trend import Joinpoints
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Line, Marker
from incidentlab.charts.periods import (
    DATE,
    estimate_layers,
    observed_points,
    rate_points,
    value_axis,
)
from incidentlab.words.numbers import bounds, chance, columns, plural, ranged, signed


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


def describe_joinpoints(fit: Joinpoints) -> list[str]:
    count = int(fit.p_count.argmax())
    overall = f"On average the change is {ranged(fit.average_change, signed)} a year (AAPC)."
    if len(fit.p_count) == 1:
        return ["Only one straight trend was fitted, so no bend was looked for.", overall]
    if not count:
        return [
            "No evidence that the trend bends: one straight trend has probability "
            f"{chance(fit.p_count[0])}.",
            overall,
        ]
    best = fit.best[count]
    slopes = ", then ".join(signed(change) for change in best.percent_change.value)
    return [
        f"The trend most likely bends {('once', 'twice', f'{count} times')[min(count, 3) - 1]} "
        f"(probability {chance(fit.p_count[count])}; no bend: {chance(fit.p_count[0])}), near "
        f"{' and '.join(map(str, best.dates))}.",
        f"Its segments change at a yearly pace of {slopes}. {overall}",
    ]


def segments_table(fit: Joinpoints) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            {
                "Joinpoints": count,
                "Probability": fit.p_count[count],
                "BIC": best.bic,
                "Segment from": ["the start", *map(str, best.dates)],
                **columns(best.percent_change, "APC (%)"),
            }
        )
        for count, best in enumerate(fit.best)
    ]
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
