"""Next week's forecast as charts."""

import numpy as np
import pandas as pd

from engine.datasets import Incidents
from engine.forecast import MODELS, Network, WeekForecast
from engine.patrol.hours import DAY_NAMES, HOURS, busiest_hours
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Layer, Line, Marker, Points
from incidentlab.charts.holidays import holiday_marks
from incidentlab.charts.periods import DATE, estimate_layers
from incidentlab.charts.week import HOUR_NAMES, week_heatmap
from incidentlab.words.numbers import columns

EXPECTED = (
    "These are shares of the forecast itself. The backtest shows what past forecasts really "
    "covered."
)


def _where(forecast: WeekForecast, row: int) -> str:
    return f": {forecast.names[row]}" if row >= 0 else ""


def history_chart(forecast: WeekForecast, row: int, incidents: Incidents, calendar: str) -> Chart:
    known = forecast.recent_known
    counts = forecast.recent[row]
    ahead = forecast.daily(row)
    days = forecast.origin[0] + (24 * np.arange(-len(known), 7) + 12).astype("timedelta64[h]")
    past, whole = days[: len(known)], known >= 0.9
    layers: list[Layer] = [Points("Known so far", past[whole], counts[whole], palette.OBSERVED)]
    if not whole.all():
        layers.append(
            Points(
                "Only partly known",
                past[~whole],
                counts[~whole],
                palette.OBSERVED,
                hollow=True,
            )
        )
    layers += [
        *estimate_layers("Forecast", days[-7:], ahead, palette.MODEL, "Likely range"),
        Marker("Forecast starts", forecast.origin[0].astype("datetime64[m]")),
        *holiday_marks(incidents, calendar, days),
    ]
    frames = [
        pd.DataFrame({"Known": counts, "Share reported": known}),
        pd.DataFrame(columns(ahead, "Forecast")),
    ]
    table = pd.concat(frames, ignore_index=True)
    table.insert(0, "24 hours from", (days - 12).astype("datetime64[m]").astype(str))
    return Chart(
        "forecast-daily",
        f"Recent days and the forecast{_where(forecast, row)}",
        DATE,
        Axis("Incidents per day", from_zero=True),
        layers,
        table,
    )


def hourly_chart(forecast: WeekForecast, row: int = -1) -> Chart:
    hourly = forecast.hourly(row)
    times = forecast.times.astype("datetime64[m]")
    return Chart(
        "forecast-hourly",
        f"Next week, hour by hour{_where(forecast, row)}",
        DATE,
        Axis("Incidents per hour", from_zero=True),
        estimate_layers(
            MODELS[forecast.model], times, hourly, palette.MODEL, "95% interval for the count"
        ),
        pd.DataFrame({"Hour": times.astype(str), **columns(hourly, "Forecast")}),
    )


def forecast_heatmap(forecast: WeekForecast, hours: int, row: int = -1) -> Chart:
    week = forecast.from_monday(row)
    chosen = np.isin(np.arange(HOURS), busiest_hours(week, hours))
    table = pd.DataFrame({"Hour": HOUR_NAMES, "Expected": week, "Patrol hour": chosen})
    return week_heatmap(
        "heatmap",
        f"Next week's busiest hours{_where(forecast, row)}",
        week,
        chosen,
        f"The best {hours} patrol hours",
        table,
    )


def forecast_arcs(forecast: WeekForecast, hours: int, row: int = -1) -> list[Chart]:
    week = forecast.from_monday(row) / forecast.mean[row].sum()
    x, share = np.arange(HOURS + 1), np.r_[0, np.sort(week)[::-1].cumsum()]
    daily = dict(
        zip(
            DAY_NAMES,
            np.pad(np.sort(week.reshape(7, 24))[:, ::-1].cumsum(axis=1), ((0, 0), (1, 0))),
            strict=True,
        )
    )
    return [
        Chart(
            "arc",
            f"Expected incidents in the best hours (ARC){_where(forecast, row)}",
            Axis("Patrol hours a week", {h: str(h) for h in range(0, HOURS + 1, 24)}, (0, HOURS)),
            Axis("Share of expected incidents", span=(0, 1), percent=True),
            [
                Line("Forecast", x, share, palette.MODEL),
                Line("Even patrol", x, x / HOURS, palette.BASELINE),
                Marker(f"{hours} hours: {share[hours]:.0%}", hours),
            ],
            pd.DataFrame({"Patrol hours": x, "Share": share}),
            EXPECTED,
        ),
        Chart(
            "arc-by-day",
            "Where do extra hours cover the most?",
            Axis("Patrol hours on that day", {h: str(h) for h in range(0, 25, 4)}, (0, 24)),
            Axis("Share of the week's expected incidents", percent=True, from_zero=True),
            [
                Line(day, x[:25], curve, style)
                for (day, curve), style in zip(daily.items(), palette.SERIES, strict=True)
            ],
            pd.DataFrame({"Patrol hours": x[:25], **daily}),
            f"An extra hour covers the most on the day whose curve is steepest there. {EXPECTED}",
        ),
    ]


def loss_chart(network: Network) -> Chart:
    rounds = np.arange(1, len(network.curve) + 1)
    change = network.curve - network.curve[0]
    best = int(network.curve[:, 1].argmin()) + 1
    return Chart(
        "loss",
        "How the network's training went",
        Axis("Round of EM"),
        Axis("Loss per incident, less the first round's"),
        [
            Line("Training weeks", rounds, change[:, 0], palette.BLUE),
            Line("Held-out week", rounds, change[:, 1], palette.ORANGE),
            Marker("Weights kept", best),
        ],
        pd.DataFrame(
            {"Round": rounds, "Training": network.curve[:, 0], "Held out": network.curve[:, 1]}
        ),
        "Lower is better."
        + (
            f" Training went on from the network of {network.continued_from}:00."
            if network.continued_from
            else ""
        ),
    )
