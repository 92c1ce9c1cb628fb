"""The record as it stood at an earlier moment, for a forecast made from there."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import TimeArray
from engine.observed.faults import Account, Shortfall, number_of

if TYPE_CHECKING:
    from engine.datasets import Incidents

# A name that has been silent for this many days is not expected back.
GONE_FOR_GOOD = 56


def learnt_at(incidents: "Incidents") -> TimeArray:
    """No incident is known before its window has ended, nor before its report."""
    if incidents.reported is None:
        return incidents.end
    return np.fmax(incidents.end, incidents.reported)


def as_of(incidents: "Incidents", moment: np.datetime64) -> "Incidents":
    """The incidents known at `moment`, without those on a day of bulk entries.

    A loss that lasts is no longer made up for, since the forecast is of what will be recorded.
    """
    last_day = (moment - np.timedelta64(1, "s")).astype("datetime64[D]").item()
    known = (learnt_at(incidents) <= moment) & (incidents.start < moment)
    account, faults = incidents.account or Account(), []
    for fault in account.faults:
        shortfalls = [s for s in fault.shortfalls if not _lasting(s, number_of(last_day))]
        if fault.kind == "truncated":
            shortfalls = list(fault.shortfalls)
        if fault.kind == "bulk" and fault.treated:
            known &= incidents.day_index != (fault.first - incidents.first_day).days
            shortfalls = [Shortfall(s.opens, s.closes) for s in shortfalls]
        faults.append(replace(fault, shortfalls=tuple(shortfalls)))
    account = replace(account, faults=tuple(faults), waits=None)
    return replace(replace(incidents, account=account).part(known), last_day=last_day)


def _lasting(short: Shortfall, today: int) -> bool:
    return short.closes == np.inf and (short.moved or today - short.opens > GONE_FOR_GOOD)
