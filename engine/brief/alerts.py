"""Areas whose last four weeks are higher than chance would explain, and rises that all share."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from engine.arrays import BoolArray, FloatArray
from engine.brief.daily import Daily
from engine.datasets import Incidents
from engine.datasets.incidents import EVERYWHERE

RECENT_DAYS, FEWEST_USUAL_DAYS, MOST_USUAL_DAYS = 28, 28, 26 * 7
FALSE_ALARMS = 0.05
# An area needs this many days' worth of records in each period.
FEWEST_RECENT_SEEN, FEWEST_USUAL_SEEN = 4, 14
# A city-wide rise is at least this large, and shows in this share of the areas.
SMALLEST_RISE, MOST_AREAS = 1.1, 0.6


@dataclass(frozen=True)
class Alert:
    """`expected` is for the reports in so far. `p_value` allows for the number of areas."""

    area: str
    observed: int
    expected: float
    p_value: float


@dataclass(frozen=True)
class Alerts:
    """`usual_days` is the length of the baseline; zero if the history is too short for one.

    `city_wide` is a rise that the areas share, of which `rising` are above their usual level.
    `untested` are the areas with too little on record to judge.
    """

    alerts: tuple[Alert, ...]
    areas: int
    usual_days: int
    city_wide: Alert | None = None
    rising: int = 0
    untested: tuple[str, ...] = ()


def find_alerts(incidents: Incidents) -> Alerts:
    """Each area against its own earlier weeks, raised by any rise in the rest of the city."""
    incidents.require_days("The search for unusually high areas")
    daily = Daily.of(incidents, RECENT_DAYS + MOST_USUAL_DAYS)
    usual_days = daily.days - RECENT_DAYS
    before = slice(-RECENT_DAYS)
    if usual_days < FEWEST_USUAL_DAYS:
        return Alerts((), int(daily.named.sum()), 0)
    recent, exposure = daily.total(slice(-RECENT_DAYS, None))
    usual, usual_exposure = daily.total(before)
    # Incidents with no area are no place to patrol, and their number follows the clerks.
    tested = daily.named & (exposure >= FEWEST_RECENT_SEEN) & (usual_exposure >= FEWEST_USUAL_SEEN)
    recent, usual = recent * tested, usual * tested
    dispersion = np.maximum(daily.dispersion(before, 7), daily.dispersion(before, RECENT_DAYS))
    steady = np.where(tested, exposure / np.maximum(usual_exposure, 1e-9), 1)
    elsewhere, if_steady = (each.sum() - each + 20 * steady for each in (recent, usual * steady))
    ratio = steady * np.maximum(elsewhere / if_steady, 1)
    p_value = _chance_of_so_many(recent, usual, ratio, dispersion) * max(tested.sum(), 1)
    high = tested & (p_value < FALSE_ALARMS)
    alerts = tuple(
        Alert(daily.names[i], int(recent[i]), float((usual[i] + 0.5) * ratio[i]), float(p_value[i]))
        for i in np.argsort(p_value)
        if high[i]
    )
    return Alerts(
        alerts,
        int(tested.sum()),
        usual_days,
        _city_wide(daily, tested, high, recent, usual, steady),
        int((recent > usual * steady).sum()),
        tuple(np.array(daily.names)[daily.named & ~tested].tolist()),
    )


def _chance_of_so_many(
    recent: FloatArray, usual: FloatArray, ratio: FloatArray, dispersion: FloatArray
) -> FloatArray:
    # Given both periods' total, the recent count is binomial; scatter shrinks the counts' worth.
    return betainc(
        np.maximum(recent / dispersion, 1e-9), usual / dispersion + 1, ratio / (1 + ratio)
    )


def _city_wide(
    daily: Daily,
    tested: BoolArray,
    high: BoolArray,
    recent: FloatArray,
    usual: FloatArray,
    steady: FloatArray,
) -> Alert | None:
    """A rise in most areas, which holds without those that are high on their own."""
    expected, rest = usual * steady, tested & ~high
    if rest.sum() < 2 or not usual[rest].any():
        return None
    sizes = usual[rest] / usual[rest].sum()
    counts, known = daily.counts[rest].sum(axis=0), sizes @ daily.known[rest]
    city = Daily((EVERYWHERE,), counts[None], known[None], known[None], daily.weekday)
    dispersion = city.dispersion(slice(-RECENT_DAYS), 7)
    now, then, due = (np.array([each[rest].sum()]) for each in (recent, usual, expected))
    p_value = float(_chance_of_so_many(now, then, due / then, dispersion)[0])
    # Weighed by size, since the smallest areas are mostly at zero whatever happens.
    spread = np.average((recent > expected)[tested], weights=np.sqrt(expected[tested]))
    if p_value > FALSE_ALARMS / 5 or now[0] < SMALLEST_RISE * due[0] or spread < MOST_AREAS:
        return None
    return Alert(EVERYWHERE, int(recent.sum()), float(expected.sum()), p_value)
