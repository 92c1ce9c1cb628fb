"""The live chains as tables and JSON."""

from typing import Any

import numpy as np
import pandas as pd

from engine.inputs import Reading
from engine.repeats import Chain, Repeats
from incidentlab.words.dates import day_name, span_name
from incidentlab.words.numbers import figure

HINTS = {
    "Incidents": "Rows on one street on one night count once.",
    "Usual there": "What the same streets have had in as many days, going by up to two years.",
    "Live until": "The last day on which a new incident nearby would join the chain.",
}
DETAILS = ("offence", "area", "address")


def _commonest(reading: Reading, chain: Chain, detail: str) -> str | None:
    details = reading.data.details
    if detail not in details:
        return None
    values = details[detail].iloc[chain.rows].dropna()
    return str(values.astype(str).mode().iloc[0]) if len(values) else None


def position(found: Repeats, xy: np.ndarray) -> dict[str, Any]:
    """Degrees where the data have them, and otherwise the file's own grid in metres."""
    assert found.near
    if not found.near.plane:
        return {"x": xy[..., 0].round(), "y": xy[..., 1].round()}
    longitude, latitude = found.near.plane.to_degrees(xy[..., 0], xy[..., 1])
    return {"latitude": latitude.round(5), "longitude": longitude.round(5)}


def _ids(reading: Reading) -> np.ndarray | None:
    header = reading.report.columns.get("id")
    return reading.column(header[0]).to_numpy() if header else None


def chains_table(found: Repeats, reading: Reading) -> pd.DataFrame:
    rows = []
    for number, chain in enumerate(found.chains, 1):
        offence, area, address = (_commonest(reading, chain, detail) for detail in DETAILS)
        middle = ", ".join(f"{each:.10g}" for each in position(found, chain.xy.mean(0)).values())
        rows.append(
            {
                "Chain": number,
                "Offence": offence,
                "Area": area,
                "Incidents": chain.events,
                "Usual there": None if chain.usual is None else figure(max(chain.usual, 0.1), 1),
                "When": span_name(chain.first, chain.last),
                "Live until": day_name(chain.live_until),
                "Around": address or middle,
            }
        )
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def incidents_table(found: Repeats, reading: Reading) -> pd.DataFrame:
    chains, data, ids = found.chains, reading.data, _ids(reading)
    rows = np.concatenate([chain.rows for chain in chains])
    table = {"Chain": np.repeat(np.arange(len(chains)) + 1, [len(chain.rows) for chain in chains])}
    table |= {} if ids is None else {"Incident": ids[rows]}
    table |= {"From": data.start[rows], "To": data.end[rows]}
    known = {name: data.details[name].to_numpy()[rows] for name in DETAILS if name in data.details}
    known |= position(found, np.concatenate([chain.xy for chain in chains]))
    return pd.DataFrame(table | {name.capitalize(): values for name, values in known.items()})


def document(found: Repeats, reading: Reading) -> list[dict[str, Any]]:
    ids = _ids(reading) if found.chains else None
    return [
        {
            "incidents": len(chain.rows),
            "events": chain.events,
            "usual": chain.usual,
            "first": chain.first,
            "last": chain.last,
            "live_until": chain.live_until,
            **{detail: _commonest(reading, chain, detail) for detail in DETAILS},
            **position(found, chain.xy.mean(axis=0)),
            "ids": None if ids is None else ids[chain.rows],
        }
        for chain in found.chains
    ]
