"""Areas whose last four weeks are higher than chance would explain."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from engine.brief.daily import Daily
from engine.datasets import Incidents

RECENT_DAYS, FEWEST_USUAL_DAYS, MOST_USUAL_DAYS = 28, 28, 26 * 7
FALSE_ALARMS = 0.05


@dataclass(frozen=True)
class Alert:
    """`expected` is for the reports in so far. `p_value` allows for the number of areas."""

    area: str
    observed: int
    expected: float
    p_value: float


@dataclass(frozen=True)
class Alerts:
    """`usual_days` is the length of the baseline; zero if the history is too short for one."""

    alerts: tuple[Alert, ...]
    areas: int
    usual_days: int


def find_alerts(incidents: Incidents) -> Alerts:
    """Each area against its own earlier weeks, raised by any rise in the rest of the city."""
    daily = Daily.of(incidents, RECENT_DAYS + MOST_USUAL_DAYS)
    usual_days = daily.days - RECENT_DAYS
    before = slice(-RECENT_DAYS)
    if usual_days < FEWEST_USUAL_DAYS:
        return Alerts((), len(daily.names), 0)
    recent, exposure = daily.total(slice(-RECENT_DAYS, None))
    usual, usual_exposure = daily.total(before)
    dispersion = np.maximum(daily.dispersion(before, 7), daily.dispersion(before, RECENT_DAYS))
    steady = exposure / usual_exposure
    elsewhere, if_steady = (each.sum() - each + 20 * steady for each in (recent, usual * steady))
    ratio = steady * np.maximum(elsewhere / if_steady, 1)
    # Given both periods' total, the recent count is binomial; scatter shrinks the counts' worth.
    p_value = betainc(
        np.maximum(recent / dispersion, 1e-9), usual / dispersion + 1, ratio / (1 + ratio)
    ) * len(recent)
    high = [i for i in np.argsort(p_value) if p_value[i] < FALSE_ALARMS]
    alerts = (
        Alert(daily.names[i], int(recent[i]), float((usual[i] + 0.5) * ratio[i]), float(p_value[i]))
        for i in high
    )
    return Alerts(tuple(alerts), len(daily.names), usual_days)
