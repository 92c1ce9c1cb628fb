"""The regression and the Gaussian process as charts."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.datasets import Counts
from engine.draws import Interval
from engine.trend import GaussianTrend, Regression
from engine.trend.latent import LINE_SPREAD, TIMESCALE_PRIORS, draw_prior
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Layer, Line, Marker
from incidentlab.charts.periods import DATE, estimate_layers, names_of, observed_points, value_axis
from incidentlab.words.numbers import columns

STYLES = {"strong": palette.of_model("gaussian_process"), "weak": palette.AMBER}
SHAPES = ("Size of departures", "Jitter between periods", "Timescale", "Extra scatter")


def regression_chart(fit: Regression, counts: Counts) -> Chart:
    index = np.r_[counts.index, counts.coming(fit.forecast.shape[1])]
    index, rows = np.unique(index, return_index=True)
    mean, predicted = (
        Interval(*(x[rows] for x in vars(each).values())) for each in (fit.mean, fit.predicted)
    )
    x, style = counts.middles(index), palette.of_model("regression")
    return Chart(
        "regression",
        "A steady percentage change, by regression",
        DATE,
        value_axis(counts),
        [
            Band("95% interval for a count", x, predicted.lower, predicted.upper, palette.GREY),
            *estimate_layers("Regression", x, mean, style, "95% band for the mean"),
            *observed_points(counts),
        ],
        pd.DataFrame(
            {
                "Period": names_of(counts, index),
                **columns(mean, "Mean"),
                **columns(predicted, "Count"),
            }
        ),
    )


def _side_by_side(
    fits: Sequence[GaussianTrend],
    draws: Callable[[GaussianTrend], np.ndarray],
    name: str,
    title: str,
    note: str,
) -> Chart:
    counts, index = fits[0].counts, fits[0].index
    layers: list[Layer] = []
    table = {"Period": names_of(counts, index)}
    for fit in fits:
        label = f"{fit.prior.capitalize()} prior"
        estimate = Interval.about_median(draws(fit))
        layers += estimate_layers(
            label, counts.middles(index), estimate, STYLES[fit.prior], "95% band"
        )
        table |= columns(estimate, label)
    layers += [
        Marker("End of the data", counts.starts(counts.index[-1:] + 1)[0]),
        *observed_points(counts),
    ]
    return Chart(name, title, DATE, value_axis(counts), layers, pd.DataFrame(table), note)


def gaussian_chart(fits: Sequence[GaussianTrend]) -> Chart:
    note = (
        "The strong prior expects short swings around the trend. The weak one allows long swings "
        "too."
    )
    return _side_by_side(
        fits,
        lambda fit: fit.mean,
        "gaussian-process",
        "A rate that may wander, by Gaussian process",
        note,
    )


def check_chart(fits: Sequence[GaussianTrend]) -> Chart:
    note = (
        "The bands hold 95% of the counts that the model would produce. About 1 point in 20 may "
        "lie outside."
    )
    return _side_by_side(
        fits,
        GaussianTrend.predicted,
        "predictive-check",
        "Could the model have produced these counts?",
        note,
    )


def departures_chart(fits: Sequence[GaussianTrend]) -> Chart:
    note = "Where the band leaves 1, the rate was clearly above or below its trend."
    chart = _side_by_side(
        fits, lambda fit: fit.departures, "departures", "Departures from the long-run trend", note
    )
    x = fits[0].counts.middles(fits[0].index[[0, -1]])
    layers = [*chart.layers[: 2 * len(fits)], Line("On trend", x, [1, 1], palette.BASELINE)]
    return replace(chart, y=Axis("Rate ÷ long-run trend", from_zero=True), layers=layers)


def priors_chart(fits: Sequence[GaussianTrend]) -> Chart:
    """Each parameter's density before and after the data."""
    panels: dict[str, list[Layer]] = {}
    frames, rng = [], np.random.default_rng(0)
    for fit in fits:
        before = np.c_[
            rng.normal(0, LINE_SPREAD, (20_000, 2)),
            np.log10(draw_prior(TIMESCALE_PRIORS[fit.prior], rng, 20_000)),
        ]
        after = np.c_[fit.line, np.log10(fit.shape)]
        for i, name in enumerate(("Intercept", "Slope", *(f"{shape} (log10)" for shape in SHAPES))):
            low, high = np.quantile(np.r_[before[:4000, i], after[:, i]], (0.004, 0.996))
            edges = np.linspace(low, high, 24)
            x = (edges[1:] + edges[:-1]) / 2
            prior, posterior = (
                np.histogram(d[:, i], edges)[0] / len(d) / (edges[1] - edges[0])
                for d in (before, after)
            )
            colour = STYLES[fit.prior].colour
            panels.setdefault(name, []).extend(
                [
                    Line(
                        f"Before the data ({fit.prior})",
                        x,
                        prior,
                        palette.Style(colour, "dot"),
                        1.3,
                    ),
                    Line(f"After ({fit.prior})", x, posterior, palette.Style(colour)),
                ]
            )
            frames.append(
                pd.DataFrame(
                    {
                        "Prior": fit.prior,
                        "Parameter": name,
                        "Value": x,
                        "Before": prior,
                        "After": posterior,
                    }
                )
            )
    return Chart(
        "priors",
        "Priors against posteriors",
        Axis("Value"),
        Axis("Density", from_zero=True),
        [],
        pd.concat(frames),
        "Where the two lines match, the data said little and the prior decides. Time is scaled "
        "so that the record spans 34 units.",
        panels,
    )
