"""Warnings about incidents that were read correctly but could still mislead."""

import numpy as np

from engine.datasets import Incidents
from engine.datasets.heaps import Heap


def heap_warning(heaps: tuple[Heap, ...], treated: bool) -> str:
    listed = "; ".join(
        f"{heap.count:,} start on {heap.stamp}, against about {heap.expected:,.0f} expected"
        for heap in heaps
    )
    remedy = (
        "They are treated as unknown."
        if treated
        else "They are used as written. To treat them as unknown, change that reading rule on the "
        "Data page or pass --heaped unknown."
    )
    return f'Times are heaped on values that often stand for "unknown": {listed}. {remedy}'


def coverage_warnings(incidents: Incidents) -> list[str]:
    """Holes in the calendar, and last days that are not fully reported."""
    daily = incidents.daily_counts()
    warnings = []

    busy = np.flatnonzero(daily)
    gaps = np.diff(busy) - 1
    if len(gaps) and gaps.max() >= 7 and gaps.max() * daily.mean() > 30:
        hole = np.datetime64(incidents.first_day) + busy[gaps.argmax()] + 1
        warnings.append(
            f"No incident starts in the {gaps.max():,} days from {hole}. They count as days with "
            "none; if the export skipped them, every rate is too low."
        )

    if days := incidents.provisional_days():
        warnings.append(
            f"The last {days} days have {daily[-days:].sum():,} incidents, fewer than the weeks "
            "before. That fall is provisional: some may not have been reported yet."
        )
    return warnings
