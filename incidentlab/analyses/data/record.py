"""The record's faults as a timeline, a table and JSON."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from engine.datasets import Counts, Incidents, count_incidents
from engine.inputs import Reading
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Bars, Chart, Layer
from incidentlab.words.dates import span_name

KIND_NAMES = {
    "gap": "Gap",
    "part-day": "Part day",
    "bulk": "Bulk entry",
    "renamed": "Renamed",
    "merged": "Merged",
    "new": "New name",
    "unassigned": "Left blank",
    "truncated": "Cut at a row limit",
    "late-reports": "Late reports",
}
SHADES = (palette.ORANGE, palette.BLUE, palette.GREEN, palette.PURPLE, palette.AMBER, palette.SKY)
MOST_DAYS_DRAWN = 800
# A fault of one day in a long record is drawn this wide, as a share of the chart, to be seen.
THINNEST = 0.004


def describe_record(reading: Reading) -> str | None:
    if not (faults := reading.report.faults):
        return None
    kinds = ", ".join(dict.fromkeys(KIND_NAMES[fault.kind].lower() for fault in faults))
    count = "one fault" if len(faults) == 1 else f"{len(faults)} faults"
    return f"The record has {count} ({kinds})."


def faults_table(reading: Reading) -> pd.DataFrame:
    rows = [
        (KIND_NAMES[f.kind], span_name(f.first, f.last), f.found, f.done, f"{f.rule}=ignore")
        for f in reading.report.faults
    ]
    return pd.DataFrame(rows, columns=["Fault", "When", "Found", "What was done", "Rule to undo"])


def faults_document(reading: Reading) -> list[dict[str, Any]]:
    return [
        {
            "kind": fault.kind,
            "from": fault.first,
            "to": fault.last,
            "area": fault.area,
            "offence": fault.offence,
            "found": fault.found,
            "done": fault.done,
            "rule": fault.rule,
            "treated": fault.treated,
        }
        for fault in reading.report.faults
    ]


def timeline(reading: Reading) -> Chart:
    """Incidents by day, or by week in a long record, with each kind of fault shaded."""
    counts: Counts = reading.data
    if isinstance(reading.data, Incidents):
        fine = "day" if reading.data.days <= MOST_DAYS_DRAWN else "week"
        counts = count_incidents(
            reading.data, "month" if reading.data.precision == "month" else fine
        )
    opens, closes = (counts.starts(counts.index + n).astype("datetime64[h]") for n in (0, 1))
    length = float((closes - opens).astype(float).min()) / 24
    top = 1.05 * counts.count.max()
    layers: list[Layer] = [
        Bars("Recorded", opens + (closes - opens) // 2, counts.count, palette.GREY, length)
    ]
    faults, least = reading.report.faults, THINNEST * (closes[-1] - opens[0])
    for kind, style in zip(dict.fromkeys(f.kind for f in faults), cycle(SHADES), strict=False):
        days = np.array([(f.first, f.last) for f in faults if f.kind == kind], "datetime64[D]")
        first, stop = (days + np.array([0, 1])).astype("datetime64[h]").clip(opens[0], closes[-1]).T
        first = np.minimum(first, stop - least)
        # One band for a kind, which drops to nothing between its faults.
        edges = np.unique([first, stop])
        inside = ((first[:, None] <= edges[:-1]) & (edges[:-1] < stop[:, None])).any(axis=0)
        height = np.repeat(top * inside, 2)
        layers.append(Band(KIND_NAMES[kind], np.repeat(edges, 2)[1:-1], 0 * height, height, style))
    return Chart(
        "timeline",
        "The record and its faults",
        Axis("Date"),
        Axis(f"Incidents a {counts.period}", from_zero=True),
        layers,
        pd.DataFrame(
            {"From": counts.names, "Incidents": counts.count, "Share observed": counts.observed}
        ),
    )
