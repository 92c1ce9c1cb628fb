"""What was known at a forecast's origin, and how complete each hour of it was."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.datasets import Incidents
from engine.datasets.incidents import DAY, HOUR
from engine.errors import InputError
from engine.forecast.windows import Windows
from engine.observed.delays import FEWEST_DELAYS
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS, second_of_week

FEWEST_WEEKS, MOST_WEEKS, FEWEST_INCIDENTS = 4, 52, 20
LONGEST_DELAY_HOURS, MOST_DELAYS = 28 * 24, 20_000


@dataclass(frozen=True, eq=False)
class History:
    """Incidents known at `origin`, on a grid of the `names` that have any, and the hours before it.

    `known` is the chance that an incident in each hour is among them. `coverage` has the same
    incidents by hour of the week.
    """

    origin: np.datetime64
    names: tuple[str, ...]
    windows: Windows
    coverage: Coverage
    known: FloatArray

    @property
    def hours(self) -> int:
        return len(self.known)

    @property
    def hour_of_week(self) -> IntArray:
        """For each hour of the history, and then of the 168 that follow."""
        return (
            second_of_week(self.origin + (np.arange(self.hours + HOURS) - self.hours) * HOUR)
            // 3600
        )

    def folded(self, values: FloatArray) -> FloatArray:
        """Sum (..., hours) by hour of the week."""
        ahead = int(self.hour_of_week[0])
        padded = np.pad(
            values, [(0, 0)] * (values.ndim - 1) + [(ahead, -(ahead + self.hours) % HOURS)]
        )
        return padded.reshape(*values.shape[:-1], -1, HOURS).sum(axis=-2)


def origin_range(incidents: Incidents) -> tuple[np.datetime64, np.datetime64]:
    first = np.datetime64(incidents.first_day, "h") + 7 * FEWEST_WEEKS * DAY
    last = np.datetime64(incidents.last_day, "h") + DAY
    if first > last:
        raise InputError(
            f"A forecast needs at least {FEWEST_WEEKS} weeks ({7 * FEWEST_WEEKS} days) of "
            f"history, and there are {incidents.days} days. Export a longer period, or widen the "
            "dates."
        )
    return first, last


def checked_origin(incidents: Incidents, origin: datetime | None) -> np.datetime64:
    """By default, the midnight after the last day."""
    first, last = origin_range(incidents)
    if origin is None:
        return last
    if (
        origin.tzinfo
        or np.datetime64(origin, "h") != np.datetime64(origin)
        or not first <= np.datetime64(origin) <= last
    ):
        raise InputError(
            f"The origin must be a whole hour in local time, from {first}:00 to {last}:00."
        )
    return np.datetime64(origin, "h")


def history_at(incidents: Incidents, origin: np.datetime64) -> History:
    """Only incidents that had ended, and been reported, by `origin`."""
    hours = min(MOST_WEEKS * HOURS, 24 * int((origin - np.datetime64(incidents.first_day)) // DAY))
    first = origin - hours * HOUR
    learnt = (
        incidents.end if incidents.reported is None else np.fmax(incidents.end, incidents.reported)
    )
    rows = np.flatnonzero(
        (learnt <= origin) & (incidents.start < origin) & (incidents.start >= first)
    )
    if len(rows) < FEWEST_INCIDENTS:
        raise InputError(
            f"A forecast needs at least {FEWEST_INCIDENTS} incidents known in the year before its "
            f"origin, and there are {len(rows)}. Loosen the filters, or choose a later origin."
        )
    names, area = incidents.areas()
    rows = rows[np.lexsort((area[rows], incidents.end[rows], incidents.start[rows]))]
    present, series = np.unique(area[rows], return_inverse=True)
    opens, closes, learnt = (
        (times[rows] - first) / HOUR for times in (incidents.start, incidents.end, learnt)
    )
    # An export taken well before the origin leaves a silence that is no fall.
    cutoff = float(hours)
    if (
        incidents.reports_until
        and (hours - (taken := (np.datetime64(incidents.reports_until) - first) / HOUR)) * len(rows)
        > 10 * hours
    ):
        cutoff = taken
    windows = Windows.of(series, opens, closes, (len(present), hours))
    known = _known_share(windows, learnt, cutoff)
    if incidents.reported is None:
        known *= _provisional_share(windows, known)
    return History(
        origin,
        tuple(names[i] for i in present),
        windows,
        Coverage.of(incidents.start[rows], incidents.end[rows]),
        known,
    )


def _known_share(windows: Windows, learnt: FloatArray, cutoff: float) -> FloatArray:
    """From how long older incidents at each time of day took to become known."""
    hours = np.arange(windows.shape[1]) + 0.5
    horizon = min(LONGEST_DELAY_HOURS, cutoff / 2)
    settled = np.flatnonzero(
        (windows.opens <= cutoff - horizon) & (learnt - windows.opens <= horizon)
    )[-MOST_DELAYS:]
    if len(settled) < FEWEST_DELAYS:
        return np.maximum(hours < cutoff, 1e-3)
    opens = windows.opens[settled, None]
    length = (windows.closes - windows.opens)[settled, None]
    moments = opens + length * (np.arange(5) + 0.5) / 5
    delays = learnt[settled, None] - moments
    share = np.searchsorted(np.sort(delays, axis=None), cutoff - hours, side="right") / delays.size
    for hour in range(24):
        own = np.sort(delays[moments.astype(np.int64) % 24 == hour])
        share[hour::24] = (
            np.searchsorted(own, cutoff - hours[hour::24], side="right") + 100 * share[hour::24]
        ) / (len(own) + 100)
    # The first hours likewise lack incidents whose windows opened before the history did.
    opened = np.searchsorted(np.sort(moments - opens, axis=None), hours + 0.5) / moments.size
    return np.maximum(share * opened, 1e-3)


def _provisional_share(windows: Windows, known: FloatArray) -> FloatArray:
    """With no report dates, a clear fall in the last days is taken for reports still to come."""
    daily, exposure = (a.reshape(-1, 24).sum(axis=1) for a in (windows.spread().sum(axis=0), known))
    usual = daily[-42:-14].sum() / exposure[-42:-14].sum() * exposure
    share = np.ones(len(daily))
    for days in (14, 7, 3, 1):
        recent, expected = daily[-days:].sum(), usual[-days:].sum()
        if recent < 0.85 * expected and expected - recent > 3 * np.sqrt(expected * (1 + days / 28)):
            share[-days:] = ((daily + 1) / (usual + 1))[-days:].clip(1e-3, 1)
            break
    return np.repeat(share, 24)
