"""Incidents known only to the month, as the tally that a brief for a table of counts takes."""

import numpy as np

from engine.brief.tabled import Tally
from engine.datasets import Incidents
from engine.observed import completeness

# A month with less of an area on record than this is unknown there.
LEAST_SEEN = 0.5


def monthly_tally(incidents: Incidents) -> Tally:
    """By the incidents' areas. Where a fault left part of a month, its count is made up."""
    names, area = incidents.areas()
    days = np.datetime64(incidents.first_day) + np.arange(incidents.days)
    months, firsts, month = np.unique(
        days.astype("datetime64[M]"), return_index=True, return_inverse=True
    )
    cell = month[incidents.day_index] * len(names) + area
    count = np.bincount(cell, minlength=len(months) * len(names)).reshape(len(months), -1)
    lengths = np.bincount(month).astype(float)
    seen = (np.add.reduceat(completeness(incidents), firsts, axis=1) / lengths).T
    whole = np.where(seen >= LEAST_SEEN, np.round(count / np.maximum(seen, LEAST_SEEN)), np.nan)
    return Tally("month", months.astype("datetime64[D]"), lengths, names, whole)
