"""A reading as words, tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine.datasets import (
    Counts,
    Dataset,
    Incidents,
    Indicators,
    Polls,
    RegionPanel,
)
from engine.datasets.cells import CountCells
from engine.inputs import Reading
from engine.inputs.options import RULES
from incidentlab.charts.periods import observed_table
from incidentlab.words.dates import month_name, span_name
from incidentlab.words.numbers import plural

ROLE_NAMES = {
    "start": "Start date",
    "start_time": "Start time",
    "end": "End date",
    "end_time": "End time",
    "reported": "Report date",
    "reported_time": "Report time",
    "id": "Incident id",
    "area": "Area",
    "offence": "Offence",
    "state": "State",
    "place": "Kind of place",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "x": "X (easting)",
    "y": "Y (northing)",
    "address": "Street address",
    "withdrawn": "Withdrawn or unfounded",
    "period": "Period",
    "count": "Count",
    "population": "Population or exposure",
    "rate": "Rate",
    "standard_error": "Standard error",
    "sample_size": "Sample size",
    "percent": "Percentage",
    "region": "State",
    "year": "Year",
    "years_covered": "Years in each count",
    "month": "Month",
    "series": "Series name",
    "value": "Value",
}


def describe_reading(reading: Reading) -> str:
    report, data = reading.report, reading.data
    period = span_name(report.first, report.last)
    period = f"on {period}" if report.first == report.last else f"from {period}"
    if not isinstance(data, Incidents):
        return f"{_contents(data)} {period}, in {report.rows_used:,} of {report.rows_read:,} rows."
    return (
        f"{plural(report.rows_used, 'incident')} {period}, "
        f"out of {plural(report.rows_read, 'row')}. "
        f"{_timing(data)}"
    )


def _timing(incidents: Incidents) -> str:
    if incidents.precision == "month":
        return "Only the month is known, so there is no pattern of days or hours."
    if not incidents.has_clock.any():
        return "None has a time of day, so there is no pattern of hours."
    windows = incidents.window_hours
    if not (windows > 0).any():
        return "All have an exact time."
    return (
        f"{np.mean(windows > 0):.0%} are known only within a window of time, "
        f"typically {np.median(windows[windows > 0]):.1f} hours long."
    )


def _contents(data: Counts | CountCells | Polls | RegionPanel | Indicators) -> str:
    if isinstance(data, CountCells):
        return f"{len(data):,} counts by {data.period}"
    if isinstance(data, Counts):
        return f"{'Counts' if data.rate is None else 'Rates'} for {len(data):,} {data.period}s"
    if isinstance(data, RegionPanel):
        return f"Yearly counts for {len(data.regions)} states"
    return (
        f"{len(data):,} polls" if isinstance(data, Polls) else f"{len(data.names)} monthly series"
    )


def reading_document(reading: Reading) -> dict[str, Any]:
    report, data = reading.report, reading.data
    exact = int((data.window_hours == 0).sum()) if isinstance(data, Incidents) else 0
    return {
        "kind": report.kind,
        "rows_read": report.rows_read,
        "rows_used": report.rows_used,
        "set_aside": report.set_aside,
        "exact": exact,
        "censored": report.rows_used - exact if isinstance(data, Incidents) else 0,
        "first": report.first,
        "last": report.last,
        "located": report.located,
        "precision": _precision(data),
        **({"total": report.total} if isinstance(data, Counts | CountCells) else {}),
        "columns": report.columns,
        "doubts": [
            {"role": d.role, "chosen": d.chosen.columns, "runner_up": d.runner_up.columns}
            for d in report.doubts
        ],
        "rules": {
            name: {"choice": reading.options.rule(name), "rows": rows}
            for name, rows in report.touched.items()
        },
    }


def _precision(data: Dataset) -> str | None:
    """A table of days or of months has a precision too; other tables have none."""
    if isinstance(data, Incidents):
        return data.precision
    return data.period if isinstance(data, Counts) and data.period in ("day", "month") else None


def row_account(reading: Reading) -> pd.DataFrame:
    report = reading.report
    aside = {f"Set aside: {reason}": rows for reason, rows in report.set_aside.items()}
    account = {"Used": report.rows_used, **aside, "All rows read": report.rows_read}
    return pd.DataFrame(account.items(), columns=["What became of them", "Rows"])


def preview(data: Dataset, rows: int = 200) -> pd.DataFrame:
    """The first rows as understood. Times are text, which no browser can shift."""
    if isinstance(data, Incidents):
        return _first_incidents(data, rows)
    if isinstance(data, CountCells):
        cells = pd.DataFrame({"Period": data.start[:rows].astype(str), "Count": data.count[:rows]})
        return cells.join(data.labels.head(rows).reset_index(drop=True).rename(columns=ROLE_NAMES))
    if isinstance(data, Indicators):
        return pd.DataFrame(
            data.values, pd.Index(data.months.astype(str), name="Month"), data.names
        )
    if isinstance(data, RegionPanel):
        columns = {"Count": data.count, **data.variables}
        states = pd.Index(np.repeat(data.regions, len(data.years)), name="State")
        return pd.DataFrame(
            {name: values.ravel() for name, values in columns.items()}, states
        ).head(rows)
    return observed_table(data).head(rows)


def _first_incidents(incidents: Incidents, rows: int) -> pd.DataFrame:
    start, end = (
        pd.Series(t[:rows]).dt.strftime("%a %Y-%m-%d %H:%M")
        for t in (incidents.start, incidents.end)
    )
    times = pd.DataFrame(
        {"From": start, "To": end, "Hours": incidents.window_hours[:rows].round(2)}
    )
    if incidents.precision == "month":
        times = pd.DataFrame({"Month": list(map(month_name, incidents.start[:rows]))})
    return times.join(incidents.details.head(rows).rename(columns=ROLE_NAMES))


def columns_table(reading: Reading) -> pd.DataFrame:
    rows = [(role, " + ".join(headers)) for role, headers in reading.report.columns.items()]
    return pd.DataFrame(rows, columns=["Role", "Column"])


def rules_table(reading: Reading) -> pd.DataFrame:
    rows = [
        (RULES[name].situation, RULES[name].choices[reading.options.rule(name)], touched)
        for name, touched in reading.report.touched.items()
        if touched
    ]
    return pd.DataFrame(rows, columns=["Situation", "What was done", "Rows"])
