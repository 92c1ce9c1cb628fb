"""The brief's numbers in full, for its workbook and its JSON."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from incidentlab.analyses.standing.groups import Group, Span, Then


def _earlier(change: Span) -> dict[str, Then | None]:
    return {"Period before": change.before, "Last year": change.last_year}


def comparisons_document(changes: Sequence[Span]) -> list[dict[str, Any]]:
    """The whole dataset's comparisons. Whatever cannot be given is None."""

    def number(values: Any) -> float | None:
        return float(values[0]) if values is not None and np.isfinite(values[0]) else None

    def whole(values: Any) -> int | None:
        return None if (value := number(values)) is None else int(value)

    rows = []
    for change in changes:
        likely = getattr(change, "likely", None)
        for against, earlier in _earlier(change).items():
            ratio = earlier.ratio if earlier and number(earlier.ratio.value) is not None else None
            rows.append(
                {
                    "span": change.span,
                    "against": against.lower(),
                    "observed": whole(change.count),
                    "likely": number(likely.value if likely else change.count),
                    "likely_lower": number(likely and likely.lower),
                    "likely_upper": number(likely and likely.upper),
                    "earlier": whole(earlier.count) if earlier else None,
                    "ratio": number(ratio and ratio.value),
                    "lower": number(ratio and ratio.lower),
                    "upper": number(ratio and ratio.upper),
                    "provisional": getattr(change, "provisional", False),
                }
            )
    return rows


def numbers_table(groups: Sequence[Group]) -> pd.DataFrame:
    frames = []
    for group in groups:
        for change in group.spans:
            table: dict = {
                "Span": change.span,
                "From": str(change.first),
                "Group": group.title,
                "Name": change.names,
                "Incidents": change.count,
                "Share reported": getattr(change, "known", 1.0),
            }
            for name, earlier in _earlier(change).items():
                parts = (
                    [earlier.count, *(100 * (part - 1) for part in vars(earlier.ratio).values())]
                    if earlier
                    else [np.nan] * 4
                )
                table |= zip(
                    (name, f"{name}: change (%)", f"{name}: lower 95%", f"{name}: upper 95%"),
                    parts,
                    strict=True,
                )
            frames.append(pd.DataFrame(table).astype({"Incidents": float}))
    return pd.concat(frames).replace(np.inf, np.nan)


def alerts_table(group: Group) -> pd.DataFrame:
    rows = [
        (a.area, a.observed, round(a.expected, 1), round(a.observed / max(a.expected, 0.5), 1))
        for a in group.alerts or ()
    ]
    return pd.DataFrame(rows, columns=["Area", "Incidents", "Expected", "Times expected"])
