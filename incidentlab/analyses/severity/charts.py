"""Severity as charts."""

import numpy as np
import pandas as pd

from engine.draws import Interval
from incidentlab.analyses.size_words import BASE_RATE
from incidentlab.analyses.sizes import Question, number, round_sizes
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Chart, Layer, Line, Points
from incidentlab.words.numbers import columns

STYLES = (palette.BLUE, palette.GREEN, palette.ORANGE)
MOST_POINTS, MOST_INCIDENTS = 150, 2000


def _size_axis(question: Question, least: float, top: float) -> Axis:
    marks = round_sizes(least, top, 10)
    label = (question.people or question.column).capitalize()
    return Axis(
        f"{label} in one incident" if question.people else question.column,
        {float(size): number(size) for size in marks},
        (0.9 * least, 1.1 * top),
        log=True,
    )


def tail_chart(question: Question, by_model: bool = False) -> Chart:
    """The record's tail under the weighed curve, or under each of the three."""
    fit, step = question.fit, question.fit.tails.step
    top = max(2 * fit.sizes[-1], question.at_least)
    sizes = np.unique(np.round(np.geomspace(fit.tails.start, top, 60) / step)) * step
    mixed = Interval.about_mean(fit.exceedance(sizes))
    curves = {model.name: fit.exceedance(sizes, model).mean(axis=0) for model in fit.tails.models}
    seen = np.cumsum(fit.times[::-1])[::-1] / fit.times.sum()
    # Every large size is drawn, and the thousands of small ones are thinned.
    shown = len(seen) - np.unique(np.geomspace(1, len(seen), MOST_POINTS).round().astype(int))
    powers = range(int(np.ceil(np.log10(fit.times.sum()))) + 2)
    floor = 10.0 ** -powers[-1]
    lower, value, upper = np.maximum([mixed.lower, mixed.value, mixed.upper], floor / 10)
    layers: list[Layer] = [
        Band("Likely range", sizes, lower, upper, palette.MODEL),
        Line("Best estimate", sizes, value, palette.MODEL),
    ]
    if by_model:
        layers = [
            Line(
                f"{model.name.capitalize()} ({model.weight:.0%} of the answer)",
                sizes,
                np.maximum(curves[model.name], floor / 10),
                style,
            )
            for model, style in zip(fit.tails.models, STYLES, strict=True)
        ]
    layers.append(Points("On record", fit.sizes[shown], seen[shown], palette.OBSERVED))
    return Chart(
        "tail-curves" if by_model else "severity-tail",
        "The three curves over the record" if by_model else "How many incidents reach each size",
        _size_axis(question, max(fit.threshold, fit.tails.start / 20), top),
        Axis(
            "Incidents this large or larger",
            {10.0**-power: f"1 in {10**power:,}" if power else "All" for power in powers},
            (floor, 1.3),
            log=True,
        ),
        layers,
        pd.DataFrame({"Size": sizes, **columns(mixed, "Share this large or larger"), **curves}),
        "Where the curves part, the data cannot say which is right."
        if by_model
        else f"The curve carries the record on to sizes that are rare or not yet seen. {BASE_RATE}",
    )


def sizes_chart(question: Question) -> Chart:
    fit, incidents = question.fit, question.incidents
    size = incidents.details["size"].to_numpy(float)
    rows = np.flatnonzero(size > 0)
    drawn = np.sort(rows[np.argsort(-size[rows], kind="stable")[:MOST_INCIDENTS]])
    day, counted = incidents.start.astype("datetime64[D]"), size[drawn] >= fit.threshold
    layers: list[Layer] = [
        Points("Counted", day[drawn[counted]], size[drawn[counted]], palette.MODEL)
    ]
    if not counted.all():
        under = drawn[~counted]
        layers.append(
            Points("Under the threshold", day[under], size[under], palette.OBSERVED, True)
        )
    return Chart(
        "sizes-over-time",
        "Each incident's size, by date",
        Axis("Date"),
        _size_axis(question, size[drawn].min(), 1.2 * fit.sizes[-1]),
        layers,
        pd.DataFrame({"Date": day[rows], question.column: size[rows]}),
        f"Only the largest {MOST_INCIDENTS:,} are drawn." if len(rows) > MOST_INCIDENTS else "",
    )
