"""Placeholder times: records systems fill an unknown time with midnight, noon or the 1st."""

from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.observed.faults import Account

if TYPE_CHECKING:
    from engine.datasets import Incidents

PLACEHOLDER_MINUTES = {"00:00": 0, "00:01": 1, "12:00": 720}
FIRST_OF_MONTH = "the 1st of the month"
HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
# The cubic through the two hours on either side, which follows a real peak or trough.
NEIGHBOURS = {-2: -1 / 6, -1: 4 / 6, 1: 4 / 6, 2: -1 / 6}


@dataclass(frozen=True)
class Heap:
    """`count` incidents start at `stamp`, where comparable times have about `expected`."""

    stamp: str
    count: int
    expected: float


def find_heaps(incidents: "Incidents") -> tuple[Heap, ...]:
    """The placeholder stamps that hold far more starts than their neighbours do.

    A stamp that is heaped in the whole file needs less proof in a part of it.
    """
    if incidents.precision == "month":
        return ()
    known = incidents.account.heaps if incidents.account else ()
    heaps = heaped_minutes(
        _minute_of_day(incidents)[incidents.has_clock & ~_in_bulk(incidents)], known
    )
    firsts, exposure = _firsts(incidents.first_day, incidents.days), incidents.daily_exposure()
    on_first = int(incidents.daily_counts()[firsts].sum())
    if firsts.any() and exposure[~firsts].any() and on_first < len(incidents):
        expected = (len(incidents) - on_first) * exposure[firsts].sum() / exposure[~firsts].sum()
        if _stands_out(on_first, expected, ratio=1.25):
            heaps += (Heap(FIRST_OF_MONTH, on_first, float(expected)),)
    return heaps


def heaped_minutes(minute_of_day: IntArray, known: tuple[str, ...] = ()) -> tuple[Heap, ...]:
    minutes = np.bincount(minute_of_day, minlength=1440)
    # Where times are given only as bands or shifts, each one's first minute is bound to be full.
    commonest = np.sort(minutes)[::-1]
    if commonest[:12].sum() > 0.99 * len(minute_of_day) and commonest[2] > 0.2 * commonest[0] > 2:
        return ()
    heaps = []
    for stamp, minute in PLACEHOLDER_MINUTES.items():
        # People round every time to the hour, so the yardstick is the same minute nearby.
        before, after = (minutes[(minute + way * np.array([60, 120])) % 1440] for way in (-1, 1))
        count, expected = int(minutes[minute]), float(max(before.mean(), after.mean()))
        likely = stamp in known and count - expected > np.sqrt(expected + 1)
        if likely or _stands_out(count, expected, ratio=1.4):
            heaps.append(Heap(stamp, count, expected))
    return tuple(heaps)


def on_heaps(incidents: "Incidents", heaps: tuple[Heap, ...]) -> tuple[BoolArray, BoolArray]:
    """Which incidents have a doubtful time of day, and which a doubtful day of the month.

    A start on the 1st is doubtful only if its time is a placeholder or missing too.
    """
    minute = _minute_of_day(incidents)
    stamps = {heap.stamp for heap in heaps}
    heaped = [at for stamp, at in PLACEHOLDER_MINUTES.items() if stamp in stamps]
    no_day = np.zeros(len(incidents), bool)
    if FIRST_OF_MONTH in stamps:
        vague = np.isin(minute, list(PLACEHOLDER_MINUTES.values())) | ~incidents.has_clock
        no_day = _firsts(incidents.first_day, incidents.days)[incidents.day_index] & vague
    return np.isin(minute, heaped) & incidents.has_clock, no_day


def without_heaps(incidents: "Incidents") -> "Incidents":
    """The incidents for a model of hours: each heap's excess has an unknown time.

    So has every incident on a day of bulk entries. Nothing tells which incidents on a heap are
    the excess, so they are taken evenly through the record.
    """
    account = incidents.account or Account()
    no_time, no_day = _in_bulk(incidents), np.zeros(len(incidents), bool)
    heaps = () if account.keep_heaps or incidents.as_written else find_heaps(incidents)
    for heap in heaps:
        if heap.stamp == FIRST_OF_MONTH:
            rows = np.flatnonzero(on_heaps(incidents, (heap,))[1])
            no_day[_evenly(incidents, rows, heap.count - heap.expected)] = True
        else:
            no_time[_excess_at(incidents, PLACEHOLDER_MINUTES[heap.stamp])] = True
    if not (no_time.any() or no_day.any()):
        return incidents
    day = incidents.start.astype("datetime64[D]")
    # A window's own end is still good, however doubtful its start.
    ends = incidents.end - incidents.start > HOUR
    end = np.where(no_time & ~ends, np.maximum(incidents.end, day + DAY), incidents.end)
    return replace(
        _widened(replace(incidents, end=end), no_time, no_day),
        account=replace(account, keep_heaps=True),
    )


def heaps_as_unknown(incidents: "Incidents", heaps: tuple[Heap, ...]) -> "Incidents":
    """Widen every doubtful incident's window to its whole day, or its whole month."""
    no_time, no_day = on_heaps(incidents, heaps)
    next_day = incidents.start.astype("datetime64[D]") + DAY
    end = np.where(no_time, np.maximum(incidents.end, next_day), incidents.end)
    return replace(_widened(replace(incidents, end=end), no_time, no_day), as_written=incidents)


def other_treatment(incidents: "Incidents") -> "Incidents | None":
    """Where heaps are all kept or all unknown, the incidents with them treated the other way."""
    if written := incidents.as_written:
        account = replace(incidents.account or Account(), keep_heaps=True)
        return replace(written, details=incidents.details, account=account)
    kept = incidents.account and incidents.account.keep_heaps
    return heaps_as_unknown(incidents, heaps) if kept and (heaps := find_heaps(incidents)) else None


def _widened(incidents: "Incidents", no_time: BoolArray, no_day: BoolArray) -> "Incidents":
    day = incidents.start.astype("datetime64[D]")
    end = incidents.end.copy()
    end[no_day] = np.maximum(end[no_day], day[no_day].astype("datetime64[M]") + 1)
    doubtful = no_time | no_day
    start = np.where(doubtful, day, incidents.start)
    return replace(incidents, start=start, end=end, timed=incidents.has_clock & ~doubtful)


def _excess_at(incidents: "Incidents", minute: int) -> IntArray:
    """Rows beyond what the same minute of the hours nearby suggests, weekday by weekday.

    Windows and instants are heaped to different degrees, so each is set against its own kind.
    """
    minutes = incidents.start.astype("datetime64[m]").astype(np.int64)
    alike = np.flatnonzero(
        incidents.has_clock & ~_in_bulk(incidents) & (minutes % 60 == minute % 60)
    )
    long = incidents.end[alike] - incidents.start[alike] > HOUR
    stamps = 24 * np.arange(7) + minute // 60
    chosen = []
    for rows in (alike[long], alike[~long]):
        hour = minutes[rows] // 60 % 168
        counts = np.bincount(hour, minlength=168)
        near = {shift: counts[(stamps + shift) % 168] for shift in NEIGHBOURS}
        genuine = max(0, sum(weight * near[shift].sum() for shift, weight in NEIGHBOURS.items()))
        by_day: FloatArray = 2 * (near[-1] + near[1]) + near[-2] + near[2] + 3.0
        excess = (counts[stamps] - genuine * by_day / by_day.sum()).clip(0)
        excess *= max(0, counts[stamps].sum() - genuine) / max(excess.sum(), 1e-9)
        chosen += [
            _evenly(incidents, rows[hour == at], n) for at, n in zip(stamps, excess, strict=True)
        ]
    return np.concatenate(chosen)


def _in_bulk(incidents: "Incidents") -> BoolArray:
    days = [
        (fault.first - incidents.first_day).days
        for fault in incidents.faults
        if fault.kind == "bulk" and fault.treated
    ]
    return np.isin(incidents.day_index, days)


def _evenly(incidents: "Incidents", rows: IntArray, wanted: float) -> IntArray:
    rows = rows[np.lexsort((incidents.end[rows], incidents.start[rows]))]
    count = min(len(rows), round(wanted))
    return rows[((np.arange(count) + 0.5) * len(rows) / max(count, 1)).astype(np.int64)]


def _stands_out(count: float, expected: float, ratio: float) -> bool:
    return count >= 10 and count > ratio * expected and count - expected > 4 * np.sqrt(expected + 1)


def _minute_of_day(incidents: "Incidents") -> IntArray:
    return incidents.start.astype("datetime64[m]").astype(np.int64) % 1440


def _firsts(first_day: date, days: int) -> BoolArray:
    calendar = np.datetime64(first_day) + np.arange(days)
    return calendar == calendar.astype("datetime64[M]")
