"""Placeholder times: records systems fill an unknown time with midnight, noon or the 1st."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import BoolArray
from engine.datasets.incidents import DAY, Incidents

PLACEHOLDER_MINUTES = {"00:00": 0, "00:01": 1, "12:00": 720}
FIRST_OF_MONTH = "the 1st of the month"


@dataclass(frozen=True)
class Heap:
    """`count` incidents start at `stamp`, where comparable times have about `expected`."""

    stamp: str
    count: int
    expected: float


def find_heaps(incidents: Incidents) -> tuple[Heap, ...]:
    """The placeholder stamps that hold far more starts than their neighbours do."""
    minutes = np.bincount(_minute_of_day(incidents)[incidents.has_clock], minlength=1440)
    heaps = []
    for stamp, minute in PLACEHOLDER_MINUTES.items():
        # People round every time to the hour, so the yardstick is the same minute nearby.
        before, after = (minutes[(minute + way * np.array([60, 120])) % 1440] for way in (-1, 1))
        expected = float(max(before.mean(), after.mean()))
        if _stands_out(minutes[minute], expected, ratio=1.4):
            heaps.append(Heap(stamp, int(minutes[minute]), expected))

    calendar = np.datetime64(incidents.first_day) + np.arange(incidents.days)
    firsts = int((calendar == calendar.astype("datetime64[M]")).sum())
    on_first = int(_on_first(incidents).sum())
    if 0 < firsts < incidents.days and on_first < len(incidents):
        expected = (len(incidents) - on_first) * firsts / (incidents.days - firsts)
        if _stands_out(on_first, expected, ratio=1.25):
            heaps.append(Heap(FIRST_OF_MONTH, on_first, expected))
    return tuple(heaps)


def on_heaps(incidents: Incidents, heaps: tuple[Heap, ...]) -> tuple[BoolArray, BoolArray]:
    """Which incidents have a doubtful time of day, and which a doubtful day of the month.

    A start on the 1st is doubtful only if its time is a placeholder or missing too.
    """
    minute = _minute_of_day(incidents)
    stamps = {heap.stamp for heap in heaps}
    heaped = [at for stamp, at in PLACEHOLDER_MINUTES.items() if stamp in stamps]
    vague = np.isin(minute, list(PLACEHOLDER_MINUTES.values())) | ~incidents.has_clock
    return (
        np.isin(minute, heaped) & incidents.has_clock,
        _on_first(incidents) & vague & (FIRST_OF_MONTH in stamps),
    )


def heaps_as_unknown(incidents: Incidents, heaps: tuple[Heap, ...]) -> Incidents:
    """Widen each doubtful incident's window to its whole day, or its whole month."""
    no_time, no_day = on_heaps(incidents, heaps)
    day = incidents.start.astype("datetime64[D]")
    next_month = (day.astype("datetime64[M]") + 1).astype("datetime64[D]")
    doubtful = no_time | no_day
    widened = np.maximum(incidents.end, np.where(no_day, next_month, day + DAY))
    return replace(
        incidents,
        start=np.where(doubtful, day, incidents.start),
        end=np.where(doubtful, widened, incidents.end),
        timed=incidents.has_clock & ~doubtful,
        as_written=incidents,
    )


def other_treatment(incidents: Incidents) -> Incidents | None:
    """The incidents with heaped times treated the other way, if any are heaped."""
    if written := incidents.as_written:
        return replace(written, details=incidents.details)
    return heaps_as_unknown(incidents, heaps) if (heaps := find_heaps(incidents)) else None


def _stands_out(count: float, expected: float, ratio: float) -> bool:
    return count >= 10 and count > ratio * expected and count - expected > 4 * np.sqrt(expected + 1)


def _minute_of_day(incidents: Incidents) -> np.ndarray:
    return incidents.start.astype("datetime64[m]").astype(np.int64) % 1440


def _on_first(incidents: Incidents) -> BoolArray:
    day = incidents.start.astype("datetime64[D]")
    return day == day.astype("datetime64[M]")
