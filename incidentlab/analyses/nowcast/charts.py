"""The nowcast as charts."""

import numpy as np
import pandas as pd

from engine.datasets import Indicators
from engine.draws import Interval
from engine.nowcast import News, Nowcast, VintageBacktest
from engine.nowcast.backtest import FACTOR
from incidentlab.analyses.nowcast.words import estimates_table, news_table
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Line, Marker, Points
from incidentlab.charts.periods import DATE, estimate_layers
from incidentlab.words.dates import month_name
from incidentlab.words.numbers import columns

RECENT_MONTHS, MOST_SERIES = 96, 25
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _middles(months: np.ndarray) -> np.ndarray:
    return months.astype("datetime64[D]") + 14


def target_chart(fit: Nowcast) -> Chart:
    last = int(np.flatnonzero(fit.published)[-1])
    shown = slice(max(0, last - RECENT_MONTHS), None)
    x = _middles(fit.panel.months)
    ahead = Interval(*(part[last:] for part in vars(fit.target).values()))
    layers = [
        Line(
            "Published",
            x[shown],
            np.where(fit.published, fit.target.value, np.nan)[shown],
            palette.OBSERVED,
        ),
        *estimate_layers("Estimated", x[last:], ahead, palette.MODEL, "Likely range (95%)"),
        Marker(f"As of {month_name(fit.known.months[-1])}", x[len(fit.known) - 1]),
    ]
    return Chart(
        "nowcast",
        "The official series, carried up to date",
        DATE,
        Axis(f"{fit.panel.names[0]}, per month"),
        layers,
        estimates_table(fit),
    )


def edge_chart(known: Indicators, names: tuple[str, ...]) -> Chart:
    names = names[:MOST_SERIES]
    present = np.isfinite([known.series(name) for name in names])
    first = max(
        0,
        min(
            len(known) - 48,
            min(np.flatnonzero(row).max(initial=len(known)) for row in present) - 12,
        ),
    )
    row, month = np.nonzero(present[:, first:])
    gap_row, gap_month = np.nonzero(~present[:, first:])
    x = _middles(known.months[first:])
    return Chart(
        "ragged-edge",
        "Which series is known when",
        DATE,
        Axis("", {-i: name[:32] for i, name in enumerate(names)}, (0.5 - len(names), 0.5)),
        [
            Points("Published", x[month], -row, palette.MODEL),
            Points("Not available", x[gap_month], -gap_row, palette.OBSERVED, hollow=True),
        ],
        pd.DataFrame(
            present.T, pd.Index(known.months.astype(str), name="Month"), names
        ).reset_index(allow_duplicates=True),
        "The latest months are shown. A quarterly series has one value in three.",
    )


def factor_chart(fit: Nowcast) -> Chart:
    return Chart(
        "factor",
        "What the series have in common",
        DATE,
        Axis("The factor, in units of its monthly shock"),
        estimate_layers("Common factor", _middles(fit.panel.months), fit.factor, palette.MODEL),
        pd.DataFrame({"Month": fit.panel.months.astype(str), **columns(fit.factor, "Factor")}),
    )


def news_chart(news: News) -> Chart:
    table = news_table(news)
    effects = table.groupby("Series", sort=False)["Effect"].sum()
    return Chart(
        "news",
        f"What moved the estimate for {news.month} since {news.since}",
        Axis("Source of the revision", {i: name[:24] for i, name in enumerate(effects.index)}),
        Axis("Change in the estimate, in the target's units"),
        [Bars("Effect", np.arange(len(effects)), effects.to_numpy(), palette.MODEL, 0.6)],
        table,
        "The bars add up to the whole revision. A value moves the estimate only as far as it was "
        "a surprise.",
    )


def accuracy_charts(test: VintageBacktest) -> list[Chart]:
    errors = pd.DataFrame({model: test.errors(model) for model in test.estimates})
    axes = {
        "month": (
            test.as_of.astype(np.int64) % 12 + 1,
            Axis("Month of the vintage", dict(enumerate(MONTH_NAMES, 1))),
        ),
        "horizon": (test.horizon, Axis("Months after the last published one")),
    }
    styles = [*palette.SERIES, palette.Style(palette.ORANGE.colour, "dot"), palette.BASELINE]
    charts = []
    for name, (by, axis) in axes.items():
        means = errors.groupby(by).mean()
        lines = [
            Line(m, means.index.to_numpy(), means[m].to_numpy(), s, 3 if m == FACTOR else 1.4)
            for m, s in zip(means, styles, strict=False)
        ]
        table = means.rename_axis(axis.label).reset_index()
        charts.append(
            Chart(
                f"error-by-{name}",
                f"Backtest error by {name}",
                axis,
                Axis("Mean absolute error", from_zero=True),
                lines,
                table,
            )
        )
    return charts
