"""The Knox tables as rows and as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from engine.repeats import Repeats, RepeatSettings
from engine.repeats.analysis import NearRepeats
from engine.repeats.knox import KnoxTable
from incidentlab.analyses.repeats.words import distance, duration

HINTS = {
    "Expected": "Pairs that shuffled dates give, on average.",
    "Ratio": "Pairs seen over pairs expected.",
    "Shuffle p": "The share of shuffles with as many pairs or more.",
}


def distance_bands(settings: RepeatSettings) -> list[str]:
    names = _bands(settings.distances, distance)
    return ["Same address", *names[1:]] if settings.distances[0] <= 1 else names


def time_bands(settings: RepeatSettings) -> list[str]:
    return _bands(settings.days, duration)


def _bands(edges: Sequence[float], write: Callable[[float], str]) -> list[str]:
    """With the open band last."""

    def between(low: float, high: float) -> str:
        number, unit = write(low).split()
        shared = write(high).split()[1].startswith(unit)
        return f"{number if shared else write(low)} to under {write(high)}"

    middle = [between(low, high) for low, high in pairwise(edges)]
    return [f"Under {write(edges[0])}", *middle, f"{write(edges[-1])} or more"]


def _rows(table: KnoxTable, settings: RepeatSettings) -> pd.DataFrame:
    row, column = np.indices(table.pairs.shape).reshape(2, -1)
    return pd.DataFrame(
        {
            "Distance": np.array(distance_bands(settings))[row],
            "Time": np.array(time_bands(settings))[column],
            "Pairs": table.pairs.ravel(),
            "Expected": table.expected.ravel(),
            "Ratio": table.ratio.ravel(),
            "Shuffle p": table.p.ravel(),
        }
    )


def knox_table(near: NearRepeats, settings: RepeatSettings) -> pd.DataFrame:
    return _rows(near.plain, settings)


def guarded_table(near: NearRepeats, settings: RepeatSettings) -> pd.DataFrame:
    night = {"Distance": distance_bands(settings)[:-1], "Time": "Same night"}
    apart = pd.DataFrame(night | {"Pairs": near.same_night})
    return pd.concat([_rows(near.guarded, settings), apart], ignore_index=True)


def document(found: Repeats) -> dict[str, Any]:
    """An open band ends in null. A cell's `guarded` figures are those that the verdict rests on."""
    triggered, near = found.triggered, found.near
    known = {
        "verdict": "clustered" if found.clustered else "none",
        "time_only": near is None,
        "triggered_share": {
            "value": triggered.value,
            "lower": triggered.lower,
            "upper": triggered.upper,
            "median_days": triggered.days,
            "median_metres": triggered.metres,
            "held_out": triggered.held_out and asdict(triggered.held_out),
        },
    }
    if not near:
        return known | {"cells": [], "pattern": None, "guards": None, "zones": None}
    metres, days = (
        list(pairwise((0, *edges, None)))
        for edges in (found.settings.distances, found.settings.days)
    )
    cells = [
        {"metres": metres[row], "days": days[column], **_cell(near.plain, row, column)}
        | {
            "guarded": _cell(near.guarded, row, column)
            if metres[row][1] and days[column][1]
            else None
        }
        for row, column in np.ndindex(near.plain.pairs.shape)
    ]
    zones, test = near.zones, near.zones.backtest
    return known | {
        "cells": cells,
        "pattern": asdict(near.pattern),
        "guards": {
            "incidents": near.incidents,
            "events": near.events,
            "same_event_rows": near.same_event_rows,
            "same_night_pairs": near.same_night,
            "stacked_addresses": near.stacks,
            "stacked_rows": near.stacked_rows,
        },
        "zones": {
            "metres": zones.metres,
            "days": zones.days,
            "count": len(zones.centres),
            "square_km": zones.square_km,
            "backtest": test
            and {
                "weeks": len(test.zones),
                "incidents": test.incidents.sum(),
                "zones_caught": test.zones.sum(),
                "hot_spots_caught": test.hot_spots.sum(),
                "square_km": test.square_km.mean(),
            },
        },
    }


def _cell(table: KnoxTable, row: int, column: int) -> dict[str, Any]:
    return {name: getattr(table, name)[row, column] for name in ("pairs", "expected", "ratio", "p")}
