"""What one answer to a doubt makes of a file, in a sentence and a few rows."""

import numpy as np
import pandas as pd

from engine.inputs import Reading
from incidentlab.analyses.data.words import ROLE_NAMES, describe_reading, preview

ROWS_SHOWN = 4


def answer_summary(reading: Reading, role: str) -> str:
    data = reading.data
    if role in ("area", "offence"):
        if role not in data.details:
            return f"The {len(data):,} incidents are not divided by {role}."
        values = data.details[role]
        return f"{values.nunique():,} {role}s; {values.isna().mean():.0%} of incidents have none."
    said = describe_reading(reading)
    if role == "start" and data.has_clock.any():
        hours = data.start[data.has_clock].astype("datetime64[h]").astype(np.int64) % 24
        said += f" The busiest hour begins at {np.bincount(hours).argmax():02}:00."
    return said


def answer_preview(reading: Reading, role: str) -> pd.DataFrame:
    if role in reading.data.details:
        commonest = reading.data.details[role].value_counts().head(ROWS_SHOWN)
        return pd.DataFrame({ROLE_NAMES[role]: commonest.index, "Incidents": commonest.to_numpy()})
    rows = preview(reading.data, ROWS_SHOWN)
    rows = rows[rows.columns.intersection(["Month", "From", "To"])]
    if "id" in reading.report.columns:
        rows.insert(0, ROLE_NAMES["id"], reading.column("id").head(ROWS_SHOWN))
    return rows
