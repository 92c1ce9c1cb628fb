"""Counts and polls over time: the layers and tables that many charts share."""

import numpy as np
import pandas as pd

from engine.arrays import TimeArray
from engine.datasets import Counts, Polls
from engine.datasets.periods import period_names
from engine.draws import Interval
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Bars, Chart, Layer, Line, Points
from incidentlab.words.dates import day_name, month_name

DATE = Axis("Date")
FEW_PERIODS = 6


def value_axis(data: Counts | Polls) -> Axis:
    if isinstance(data, Polls):
        return Axis("Share of those asked", percent=True)
    return Axis(f"Incidents per {data.period}", from_zero=True)


def names_of(counts: Counts, index: np.ndarray) -> list[str]:
    return period_names(counts.starts(index), counts.period)


def period_phrase(start: np.datetime64, period: str) -> str:
    """The period that starts on a day, with its preposition: "in March 2025"."""
    year, month = str(start)[:4], int(str(start)[5:7])
    if period == "quarter":
        return (
            f"in the {('first', 'second', 'third', 'fourth')[(month - 1) // 3]} quarter of {year}"
        )
    if period in ("day", "week"):
        return f"{'on' if period == 'day' else 'in the week from'} {day_name(start)}"
    return f"in {year if period == 'year' else month_name(start)}"


def estimate_layers(
    name: str, x: TimeArray, estimate: Interval, style: palette.Style, band: str = "95% band"
) -> list[Layer]:
    return [
        Band(band, x, estimate.lower, estimate.upper, style),
        Line(name, x, estimate.value, style),
    ]


def observed_points(data: Counts | Polls) -> list[Layer]:
    """Counts at the middle of their periods; unfinished ones hollow, scaled to a whole period."""
    if isinstance(data, Polls):
        return [
            Points(
                "Polls",
                data.start + (data.end - data.start) // 2,
                data.count / data.size,
                palette.OBSERVED,
            )
        ]
    middle = data.middles(data.index)
    whole = ~data.unfinished
    part = data.unfinished & (data.observed >= 0.2)
    layers: list[Layer] = [Points("Observed", middle[whole], data.count[whole], palette.OBSERVED)]
    if part.any():
        scaled = data.count[part] / data.observed[part]
        layers.append(
            Points("Unfinished, scaled up", middle[part], scaled, palette.OBSERVED, hollow=True)
        )
    return layers


def observed_table(data: Counts | Polls) -> pd.DataFrame:
    if isinstance(data, Polls):
        days = {"Start": data.start.astype(str), "End": data.end.astype(str)}
        return pd.DataFrame({**days, "Sample size": data.size, "Count": data.count})
    rates = {} if data.rate is None else {"Rate": data.rate, "Standard error": data.standard_error}
    return pd.DataFrame(
        {
            data.period.capitalize(): data.names,
            "Incidents": data.count,
            **rates,
            "Share of the period observed": data.observed,
            "Provisional": data.provisional,
        }
    )


def rate_points(counts: Counts) -> tuple[Axis, list[Layer]]:
    assert counts.rate is not None
    return Axis("Rate, in the table's units"), [
        Points("Observed", counts.middles(counts.index), counts.rate, palette.OBSERVED)
    ]


def observed_chart(data: Counts | Polls) -> Chart:
    if isinstance(data, Polls):
        return Chart(
            "polls",
            "The polls",
            DATE,
            value_axis(data),
            observed_points(data),
            observed_table(data),
        )
    if data.rate is not None:
        return Chart(
            "rates", f"Rates by {data.period}", DATE, *rate_points(data), observed_table(data)
        )
    across, layers = DATE, observed_points(data)
    if len(data) <= FEW_PERIODS and not data.unfinished.any():
        # An axis of dates over a few months would be marked in days.
        places = data.index.astype(float)
        across = Axis(data.period.capitalize(), dict(zip(places.tolist(), data.names, strict=True)))
        layers = [Bars("Observed", places, data.count, palette.MODEL)]
    return Chart(
        "counts",
        f"Incidents by {data.period}",
        across,
        value_axis(data),
        layers,
        observed_table(data),
        (
            "A period that is less than a fifth observed is left out."
            if data.observed.min() < 0.2
            else ""
        ),
    )
