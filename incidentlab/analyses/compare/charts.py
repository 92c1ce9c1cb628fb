"""The comparison of forecasters as charts."""

import numpy as np
import pandas as pd

from engine.compare import Comparison, Forecast
from engine.compare.comparison import FAN
from engine.compare.registry import title_of
from engine.datasets import Counts
from engine.draws import Interval
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Layer, Line, Marker
from incidentlab.charts.periods import DATE, names_of, observed_points, observed_table, value_axis
from incidentlab.words.numbers import columns

RECENT = 30


def _fan(
    counts: Counts, first: int, forecast: Forecast, name: str, periods: int
) -> tuple[list[Layer], pd.DataFrame]:
    index, style = first + np.arange(periods), palette.of_model(name)
    x = counts.middles(index)
    shown = Interval(*(part[:periods] for part in vars(forecast.interval).values()))
    half = np.quantile(forecast.quantiles[:, :periods], (0.25, 0.75), axis=0)
    layers: list[Layer] = [
        Band("Very likely (95%)", x, shown.lower, shown.upper, style),
        Band("As likely as not (darker)", x, half[0], half[1], style),
        Line("Forecast", x, shown.value, palette.Style(style.colour)),
    ]
    return layers, pd.DataFrame(
        {"Model": title_of(name), "Period": names_of(counts, index), **columns(shown, "Forecast")}
    )


def fan_chart(result: Comparison) -> Chart:
    name, counts = result.recommended, result.counts
    layers, table = _fan(
        counts,
        result.coming(1)[0],
        result.forecasts[name][-1],
        name,
        max(FAN, result.settings.horizon),
    )
    points = observed_points(counts.part(slice(-2 * RECENT, None)))
    return Chart(
        "forecast",
        f"Incidents by {counts.period}, and the recommended forecast",
        DATE,
        value_axis(counts),
        [*layers, *points],
        table,
    )


def all_fans_chart(result: Comparison) -> Chart:
    counts = result.counts
    fans = {
        name: _fan(counts, result.coming(1)[0], result.forecasts[name][-1], name, FAN)
        for name in result.scores
    }
    recent = counts.part(slice(-12, None))
    top = 1.05 * max(
        recent.count.max(),
        np.quantile([result.forecasts[name][-1].interval.upper[:FAN].max() for name in fans], 0.8),
        1,
    )
    panels = {
        title_of(name): [*layers, *observed_points(recent)] for name, (layers, _) in fans.items()
    }
    axis = Axis(value_axis(counts).label, span=(0, top))
    return Chart(
        "all-forecasts",
        "Every model's forecast",
        DATE,
        axis,
        [],
        pd.concat(table for _, table in fans.values()),
        panels=panels,
    )


def origin_chart(result: Comparison, name: str, origin: int) -> Chart:
    counts = result.counts
    forecast = result.forecasts[name][result.origins.index(origin)]
    first = counts.index[origin - 1] + 1
    layers, table = _fan(
        counts,
        first,
        forecast,
        name,
        min(forecast.quantiles.shape[1], counts.index[-1] + 1 - first),
    )
    fitted = Line(
        "Fitted in training",
        counts.middles(counts.index[:origin]),
        forecast.fitted,
        palette.Style(palette.of_model(name).colour, "dot"),
    )
    known = (
        observed_table(counts)
        .iloc[:, :2]
        .set_axis(["Period", "Observed"], axis=1)
        .assign(Fitted=pd.Series(forecast.fitted))
    )
    return Chart(
        "fitted-at-origin",
        f"{title_of(name)}, trained up to {counts.names[origin - 1]}",
        DATE,
        value_axis(counts),
        [
            *layers,
            fitted,
            *observed_points(counts),
            Marker("Training ends", counts.starts(np.array([first]))[0]),
        ],
        known.merge(table, "left", "Period"),
        (f"Form: {forecast.detail}." if forecast.detail else ""),
    )


def errors_chart(result: Comparison, measure: str) -> Chart:
    """`measure` is "rmse" or "mape"."""
    sizes, panels, frames = np.array(result.origins), {}, []
    for name, scores in result.scores.items():
        training, test = (
            np.array([getattr(e, measure) for e in part], float)
            for part in (scores.training, scores.tests)
        )
        panels[title_of(name)] = [
            Line("Test", sizes, test, palette.ORANGE),
            Line("Training", sizes, training, palette.BLUE),
        ]
        frames.append(
            pd.DataFrame(
                {
                    "Model": title_of(name),
                    "Training periods": sizes,
                    "Training": training,
                    "Test": test,
                }
            )
        )
    table = pd.concat(frames)
    top = 1.05 * float(table[["Training", "Test"]].fillna(0).to_numpy().max()) or 1
    return Chart(
        f"{measure}-by-training-size",
        f"Training and test {measure.upper()} by training size",
        Axis("Periods used for training"),
        Axis("RMSE (incidents)" if measure == "rmse" else "MAPE (%)", span=(0, top)),
        [],
        table,
        (
            "A line is missing where a count of zero makes MAPE not applicable."
            if measure == "mape"
            else ""
        ),
        panels,
    )


def what_if_chart(result: Comparison, count: int, forecasts: dict[str, Forecast]) -> Chart:
    index, panels, frames = result.coming(FAN)[1:], {}, []
    x = result.counts.middles(index)
    for name, forecast in forecasts.items():
        before = result.forecasts[name][-1].interval.value[1:FAN]
        after = forecast.interval.value[: FAN - 1]
        panels[title_of(name)] = [
            Line("As things stand", x, before, palette.BLUE),
            Line(f"After {count:,}", x, after, palette.ORANGE),
        ]
        frames.append(
            pd.DataFrame(
                {
                    "Model": title_of(name),
                    "Period": names_of(result.counts, index),
                    "Before": before,
                    "After": after,
                }
            )
        )
    table = pd.concat(frames)
    axis = Axis(
        value_axis(result.counts).label,
        span=(0, 1.1 * table[["Before", "After"]].to_numpy().max() or 1),
    )
    return Chart(
        "what-if", f"What if the next period has {count:,}?", DATE, axis, [], table, panels=panels
    )
