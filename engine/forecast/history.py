"""What was known at a forecast's origin, and how complete each hour of it was."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.datasets import Incidents
from engine.datasets.incidents import DAY, HOUR
from engine.errors import InputError
from engine.forecast.calendar import Calendar
from engine.forecast.public_holidays import AUTOMATIC
from engine.forecast.windows import Windows
from engine.observed import without_heaps
from engine.observed.as_of import as_of, learnt_at
from engine.observed.delays import Delays, arrived_share, delays_at, thinned
from engine.observed.exposure import hour_weights, hourly_share, reported_and_recorded
from engine.observed.late import PROVISIONAL_DAYS, falling_days
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS, second_of_week
from engine.threads import one_thread

FEWEST_WEEKS, MOST_WEEKS, FEWEST_INCIDENTS = 4, 52, 20
MOST_WINDOWS, MOMENTS, LEAST_KNOWN = 20_000, 5, 1e-3


@dataclass(frozen=True, eq=False)
class History:
    """Incidents known at `origin`, on a grid of the `names` that have any, and the hours before it.

    `known` is the chance that an incident in each hour is among them. `coverage` has the same
    incidents by hour of the week. `relative` (names, days) is each series' completeness beside
    that of them all. `calendar` is the season's and holidays' factor for each hour, and for the
    168 that follow, and `note` says which holidays it allows for.
    """

    origin: np.datetime64
    names: tuple[str, ...]
    windows: Windows
    coverage: Coverage
    known: FloatArray
    relative: FloatArray
    calendar: FloatArray
    note: str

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
    incidents.require_days("A forecast of next week")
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


def history_at(incidents: Incidents, origin: np.datetime64, holidays: str = AUTOMATIC) -> History:
    """Only incidents that had ended, and been reported, by `origin`."""
    midnight = np.datetime64(incidents.first_day)
    days = int((origin - midnight) // DAY)
    hours = min(MOST_WEEKS * HOURS, 24 * days)
    first = origin - hours * HOUR
    known_then = as_of(incidents, origin)
    if (count := int((known_then.start >= first).sum())) < FEWEST_INCIDENTS:
        raise InputError(
            f"A forecast needs at least {FEWEST_INCIDENTS} incidents known in the year before its "
            f"origin, and there are {count}. Loosen the filters, or choose a later origin."
        )
    learnt, past = learnt_at(known_then), without_heaps(known_then)
    names, area = past.areas()
    rows = np.flatnonzero(past.start >= first)
    rows = rows[np.lexsort((learnt[rows], area[rows], past.end[rows], past.start[rows]))]
    present, series = np.unique(area[rows], return_inverse=True)
    opens, closes = ((times[rows] - first) / HOUR for times in (past.start, past.end))
    windows = Windows.of(series, opens, closes, (len(present), hours))

    # From here on, hours count from the record's first midnight.
    offset = int((first - midnight) // HOUR)
    span = slice(offset, offset + hours)
    arrived = _arrived(past, windows, rows, learnt, span)
    recorded = hourly_share(past, np.ones((past.days, 24)))
    whole = recorded @ hour_weights(past)
    known = np.maximum(arrived * recorded.ravel()[span].clip(max=1), LEAST_KNOWN)
    if _may_lack_reports(incidents, origin):
        known *= _provisional_share(windows, known)
    relative = reported_and_recorded(past)[1][present] / np.maximum(whole, LEAST_KNOWN)

    exposure = whole[:days].copy()
    exposure[-14:] *= arrived[-14 * 24 :].reshape(-1, 24).mean(axis=1)
    counts = past.daily_counts()[:days].astype(float)
    with one_thread():
        calendar = Calendar.of(counts, exposure, incidents.first_day, holidays)
    return History(
        origin,
        tuple(names[i] for i in present),
        windows,
        Coverage.of(past.start[rows], past.end[rows]),
        known,
        relative[:, offset // 24 :][:, : hours // 24].clip(LEAST_KNOWN, 1 / LEAST_KNOWN),
        np.repeat(calendar.factor, 24)[offset : offset + hours + HOURS],
        calendar.note,
    )


def _arrived(
    past: Incidents, windows: Windows, rows: IntArray, learnt: TimeArray, span: slice
) -> FloatArray:
    """The chance that an incident which truly happened in each hour is known at the origin."""
    midnight, origin = np.datetime64(past.first_day), float(span.stop)
    taken = origin
    if past.reports_until:
        taken = float((np.datetime64(past.reports_until) - midnight) / HOUR)
    some = thinned(np.arange(len(rows)), MOST_WINDOWS)
    waits = (learnt[rows[some]] - midnight) / HOUR
    if past.reported is not None and taken <= origin:
        # A real export holds a row with no report date only because its report came in time.
        waits[np.isnat(past.reported[rows[some]])] = np.nan
    into = (windows.closes - windows.opens)[some, None] * (np.arange(MOMENTS) + 0.5) / MOMENTS
    moments = np.minimum(
        span.start + windows.opens[some, None] + into, np.fmin(waits, origin)[:, None]
    )
    waits = np.repeat(waits, MOMENTS)
    # An export taken well before the origin leaves a silence that is no fall.
    if (origin - taken) * len(rows) > 10 * windows.shape[1]:
        delays = delays_at(moments.ravel(), waits, taken)
    else:
        delays = [(Delays.of(moments.ravel(), waits, origin), 1.0)]
    # The first hours likewise lack incidents whose windows opened before the history did.
    opened = np.searchsorted(np.sort(into, axis=None), np.arange(windows.shape[1]) + 1) / into.size
    return arrived_share(delays, span.stop)[span] * opened


def _may_lack_reports(incidents: Incidents, origin: np.datetime64) -> bool:
    """Whether no report date tells what the days before `origin` still lack."""
    if incidents.reports_until or (incidents.account and incidents.account.all_reported):
        return False
    return bool(origin > np.datetime64(incidents.last_day) - (PROVISIONAL_DAYS - 1) * DAY)


def _provisional_share(windows: Windows, known: FloatArray) -> FloatArray:
    """A clear fall in the last days is taken for reports still to come."""
    daily, exposure = (a.reshape(-1, 24).sum(axis=1) for a in (windows.spread().sum(axis=0), known))
    share = np.ones(len(daily))
    if days := falling_days(daily, exposure / 24):
        usual = daily[-42:-14].sum() / exposure[-42:-14].sum() * exposure
        share[-days:] = ((daily + 1) / (usual + 1))[-days:].clip(LEAST_KNOWN, 1)
    return np.repeat(share, 24)
