"""Faults in a table of counts: a zero among busy periods is a gap, not a quiet spell."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from engine.observed import calendar
from engine.observed.calendar import Series
from engine.observed.faults import Fault

if TYPE_CHECKING:
    from engine.datasets import Counts


def accounted_counts(
    counts: "Counts", rule: Callable[[str], str]
) -> tuple["Counts", tuple[Fault, ...]]:
    """The counts without the periods that tell nothing of the rate, and why those went."""
    if counts.rate is not None or not (counts.count >= 0).all():
        return counts, ()
    index = counts.index
    edges = counts.starts(np.arange(index[-1] + 2)).astype("datetime64[D]").astype(np.int64)
    known = np.maximum(np.bincount(index, counts.observed), np.bincount(index) == 0)
    series = Series(edges, np.bincount(index, counts.count).astype(float), known)
    found = calendar.find_gaps(series)
    if not series.daily:
        # In a long period a real collapse, as in a lockdown, can leave few. Only none is sure.
        found = [fault for fault in found if fault.shortfalls[0].share == 0]
    found += calendar.find_bulk(series, found)
    found += calendar.find_thin_ends(series, found)
    done = "Those figures are left out, as unknown."
    faults = [f.undone() if rule(f.rule) == "ignore" else replace(f, done=done) for f in found]
    kept = series.clear_of(faults)[index] > 0
    return counts if kept.all() else counts.part(kept), tuple(faults)
