"""Two areas, offences or periods, side by side."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine import InputError
from engine.datasets import Incidents, as_counts
from engine.inputs import Reading
from engine.inputs.narrowing import between, only
from incidentlab.analyses.patrol import report as patrol
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.report import Figure, Item, Row, Run, Section, Within
from incidentlab.analyses.standing.items import block_counts
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Line
from incidentlab.words.dates import span_name
from incidentlab.words.numbers import figure

EXTRA_PATROL = 40
PLAIN = "These are counts on record. They say nothing of why the two differ."


def small_heatmap(run: Run, name: str = "heatmap") -> Chart:
    drawn = patrol.report(run, PatrolOptions(hours=EXTRA_PATROL)).chart("heatmap")
    axis = replace(drawn.x, ticks={hour: f"{hour:02}:00" for hour in range(0, 25, 6)})
    return replace(drawn, name=name, x=axis, small=True)


def side_by_side(run: Run, chosen: list[str]) -> list[Item]:
    if len(set(chosen)) != 2:
        raise InputError("Choose two different areas, offences or periods to set side by side.")
    sides = [_side(run.reading, text) for text in chosen]
    aligned = any("=" not in text for text in chosen)
    levels = {name: _levels(reading) for name, reading in sides}
    unit = str(next(iter(levels.values())).name)
    lines = [
        Line(
            name,
            np.arange(len(level)) + 1 if aligned else level.index.to_numpy("datetime64[D]"),
            level.to_numpy(),
            style,
        )
        for (name, level), style in zip(levels.items(), palette.SERIES, strict=False)
    ]
    x = Axis(f"{unit.capitalize()} of the period" if aligned else "Date")
    table = pd.DataFrame(levels).rename_axis("From").reset_index().astype({"From": str})
    y = Axis(f"Incidents a {unit}", from_zero=True)
    columns = [
        Section(name, partial(_column, Within(run, reading), number, levels[name]))
        for number, (name, reading) in enumerate(sides, 1)
    ]
    return [Row(columns), Chart("side-by-side", f"Incidents a {unit}", x, y, lines, table, PLAIN)]


def _side(reading: Reading, text: str) -> tuple[str, Reading]:
    header, sign, value = text.partition("=")
    if sign:
        return value, only(reading, header, value)
    try:
        first, last = map(date.fromisoformat, text.split(".."))
    except ValueError as error:
        raise InputError(
            f'Write "{text}" as COLUMN=VALUE, or as 2024-01-01..2024-03-31.'
        ) from error
    return span_name(first, last), between(reading, first, last)


def _levels(reading: Reading) -> pd.Series:
    """By week, or by the table's own period, which is the series' name."""
    data = reading.data
    if isinstance(data, Incidents) and data.precision != "month":
        return block_counts(data, 7).set_index("From")["Level"].rename("week")
    counts = as_counts(data, "month" if isinstance(data, Incidents) else data.period)
    return pd.Series(
        np.where(counts.unfinished, np.nan, counts.count), counts.start, name=counts.period
    )


def _column(run: Any, number: int, level: pd.Series) -> list[Item]:
    report, data = run.reading.report, run.reading.data
    total = report.rows_used if report.total is None else report.total
    usual = f"{figure(level.mean())} a {level.name}" if level.notna().any() else ""
    timed = isinstance(data, Incidents) and data.has_clock.any()
    return [
        Figure(f"Incidents, {('first', 'second')[number - 1]}", f"{total:,.0f}", usual),
        Section("", lambda: [small_heatmap(run, f"heatmap-{number}")]) if timed else None,
    ]
