"""The change-point models as charts."""

import numpy as np
import pandas as pd

from engine.trend import ChangePoints, Course
from engine.trend.process import Process
from incidentlab.analyses.trend.changepoint_words import forecast_interval
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Layer, Line, Marker, Points
from incidentlab.charts.periods import (
    DATE,
    estimate_layers,
    names_of,
    observed_points,
    observed_table,
    period_phrase,
    value_axis,
)
from incidentlab.words.numbers import columns

AVERAGE = "Average of the models"
STYLE = palette.of_model("changepoint_average")
MOST_BARS = 60


def fitted_chart(
    course: Course,
    draws: np.ndarray,
    medians: bool,
    events: list[Marker],
    model: Process | None = None,
) -> Chart:
    """`draws` are the forecast's."""
    counts = course.counts
    x = counts.middles(counts.index)
    coming = counts.coming(len(course.coming))
    ahead = forecast_interval(draws, medians)
    changes = [
        Marker("Rise" if change.ratio > 1 else "Fall", np.datetime64(change.date))
        for change in course.changes
    ]
    layers: list[Layer] = [
        *estimate_layers("Underlying rate", x, course.fitted, STYLE, "Likely range of the rate"),
        *estimate_layers(
            "Forecast", counts.middles(coming), ahead, palette.ORANGE, "Likely range of the count"
        ),
        *observed_points(counts),
        *changes,
        *events,
    ]
    table = observed_table(counts).assign(**columns(course.fitted, "Fitted"))
    if model:
        layers.append(Line(model.title, x, model.fitted, palette.GREEN))
        table[model.title] = model.fitted
    future = pd.DataFrame(
        {counts.period.capitalize(): names_of(counts, coming), **columns(ahead, "Forecast")}
    )
    title = f"Incidents by {counts.period}, and what comes next"
    return Chart(
        "fitted",
        title,
        DATE,
        value_axis(counts),
        layers,
        pd.concat([table, future], ignore_index=True),
        hint="The ranges are 95% intervals.",
    )


def cumulative_chart(fit: ChangePoints, model: Process | None = None) -> Chart:
    counts = fit.counts
    x = counts.starts(counts.index + 1)
    name = model.title if model else AVERAGE
    seen = counts.count.cumsum()
    fitted = ((model.fitted if model else fit.fitted.value) * counts.observed).cumsum()
    steady = counts.observed.cumsum() / counts.observed.sum() * seen[-1]
    return Chart(
        "cumulative",
        "Incidents so far, fitted against observed",
        DATE,
        Axis("Incidents since the start", from_zero=True),
        [
            Points("Observed", x, seen, palette.OBSERVED),
            Line(name, x, fitted, STYLE),
            Line("An even pace", x, steady, palette.BASELINE),
        ],
        pd.DataFrame({"Period": counts.names, "Observed": seen, "Fitted": fitted}),
    )


def dates_chart(course: Course, model: Process | None = None) -> Chart:
    counts, share = course.counts, course.p_date
    every = np.arange(len(share))
    if model:
        period = np.searchsorted(counts.starts(every), model.dates.ravel(), side="right") - 1
        share = np.bincount(period.clip(0), minlength=len(every)) / len(model.dates)
    return Chart(
        "change-dates",
        "When a break may have come",
        DATE,
        Axis(f"Probability of a break in that {counts.period}", percent=True, from_zero=True),
        [
            Bars(
                model.title if model else AVERAGE,
                counts.middles(every),
                share,
                STYLE,
                300 / counts.per_year,
            )
        ],
        pd.DataFrame({"Period": names_of(counts, every), "Probability": share}),
        "A break is dated by the first day of the new level. Low, flat bars mean that no date "
        "stands out.",
    )


def forecast_chart(fit: ChangePoints, model: Process | None = None) -> Chart:
    draws = fit.forecast(model)[:, 0]
    low, high = np.quantile(draws, (0.001, 0.995), method="inverted_cdf")
    step = int((high - low) // MOST_BARS) + 1
    edges = np.arange(low, high + 2 * step, step)
    share = np.histogram(draws, edges - 0.5)[0] / len(draws)
    when = period_phrase(fit.coming[0], fit.counts.period)
    table = {
        "Incidents, from": edges[:-1],
        "Probability": share,
        "Chance of this many or more": [(draws >= n).mean() for n in edges[:-1]],
    }
    return Chart(
        "forecast-distribution",
        f"How many incidents {when}",
        Axis("Incidents"),
        Axis("Probability", percent=True, from_zero=True),
        [
            Bars(
                model.title if model else AVERAGE,
                edges[:-1] + (step - 1) / 2,
                share,
                STYLE,
                0.85 * step,
            )
        ],
        pd.DataFrame(table),
    )
