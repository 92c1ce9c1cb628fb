"""Late reports: how much of the last days is in, and what to say where nothing tells."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.observed.delays import (
    GROUP_STEADYING,
    LONGEST_LAG,
    LONGEST_TAIL,
    Delays,
    ages,
    arrived_share,
    dates_only,
    delays_at,
)
from engine.observed.faults import Fault, spoken_span
from engine.observed.lulls import dispersion

if TYPE_CHECKING:
    from engine.datasets import Incidents

HOUR = np.timedelta64(1, "h")
PROVISIONAL_DAYS, USUAL_DAYS = 14, 28
NEARLY_ALL = 0.98


@dataclass(frozen=True, eq=False)
class Arrivals:
    """`share` (days, 24) is the part of each hour's incidents that has been reported.

    `own` are the delays of these very incidents, which tell one group of them from another.
    """

    share: FloatArray
    own: Delays | None = None

    @classmethod
    def of(cls, incidents: "Incidents") -> "Arrivals":
        if incidents.reported is None or incidents.reports_until is None:
            return cls(np.ones((incidents.days, 24)))
        first = np.datetime64(incidents.first_day)
        cutoff = float((np.datetime64(incidents.reports_until) - first) / HOUR)

        def delays(start: TimeArray, reported: TimeArray) -> list[tuple[Delays, float]]:
            return delays_at((start - first) / HOUR, (reported - first) / HOUR, cutoff)

        own = delays(incidents.start, incidents.reported)
        borrowed = incidents.account.waits if incidents.account else None
        share = arrived_share(delays(*borrowed) if borrowed else own, 24 * incidents.days)
        return cls(share.reshape(-1, 24), own[0][0] if own[0][0].enough else None)

    def recent_by_group(self, group: IntArray, groups: int) -> FloatArray:
        """The last days' shares, (groups, days, 24). Thefts are reported later than homicides."""
        share = self.share[-LONGEST_LAG - 1 :]
        if not self.own or groups == 1:
            return share[None]
        hours = np.arange(self.share.size - share.size + 0.5, self.share.size, dtype=np.float64)
        age = ages(hours, self.own.cutoff).reshape(-1, 24)
        relative = self.own.relative(group[self.own.rows], groups, GROUP_STEADYING)
        relative = np.where(relative.any(axis=0), relative, 1)[:, age.clip(0, self.own.horizon)]
        tail = self.own.tail[age.clip(0, LONGEST_TAIL)]
        missing = ((1 - share / tail) * relative).clip(max=1)
        return np.where(age < 0, share, (tail * (1 - missing)).clip(max=1))


def falling_days(counts: FloatArray, exposure: FloatArray) -> int:
    """Up to 14 last days whose counts are clearly under those of the four weeks before."""
    before = slice(-PROVISIONAL_DAYS - USUAL_DAYS, -PROVISIONAL_DAYS)
    if exposure[before].sum() < 7:
        return 0
    rate = counts[before].sum() / exposure[before].sum()
    scatter = dispersion([(counts[before], exposure[before])], 1)
    for days in (PROVISIONAL_DAYS, 7, 3):
        recent, usual = counts[-days:].sum(), rate * exposure[-days:].sum()
        spread = np.sqrt(scatter * usual * (1 + days / USUAL_DAYS))
        if recent < 0.85 * usual and usual - recent > 3 * spread:
            return days
    return 0


def provisional_days(incidents: "Incidents") -> int:
    """The last days that show a fall, where no report date can explain or confirm it."""
    account = incidents.account
    if incidents.reports_until or (account and account.all_reported):
        return 0
    if incidents.days < PROVISIONAL_DAYS + USUAL_DAYS or incidents.precision == "month":
        return 0
    own = falling_days(incidents.daily_counts().astype(float), incidents.daily_exposure())
    inherited = [
        (incidents.last_day - fault.first).days + 1
        for fault in incidents.faults
        if fault.kind == "late-reports" and fault.treated
    ]
    return min(max([own, *inherited]), incidents.days - 1)


def provisional_fault(last: date, days: int) -> Fault:
    first = last - timedelta(days - 1)
    return Fault(
        "late-reports",
        first,
        last,
        f"Fewer incidents than usual are recorded {spoken_span(first, last)}, and no report date "
        "tells whether more are to come.",
        "That fall is provisional, and trends leave those days out.",
    )


def late_report_fault(incidents: "Incidents") -> Fault | None:
    """Late reports are a fault only where their dates are absent, often blank or have no time."""
    last = incidents.last_day
    if days := provisional_days(incidents):
        return provisional_fault(last, days)
    if incidents.reported is None or incidents.reports_until is None:
        return None
    short = np.flatnonzero(incidents.arrivals.share.mean(axis=1) < NEARLY_ALL)
    learnt = (incidents.reported[-2000:] - np.datetime64(last)) / HOUR
    blank = float(np.isnan(learnt).mean())
    flaws = ["have no time of day"] * dates_only(learnt)
    flaws += [f"are blank on {blank:.0%} of recent rows"] * (blank > 0.05)
    if not flaws or not len(short):
        return None
    first = incidents.first_day + timedelta(int(short[0]))
    return Fault(
        "late-reports",
        first,
        last,
        f"Reports are still to come for incidents {spoken_span(first, last)}, and report dates "
        f"{' and '.join(flaws)}.",
        "Each day counts by the share of reports that older, dated incidents had by its age.",
    )
