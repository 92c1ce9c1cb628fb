"""Which of a record's faults bear on a finding. The Data page shows them all."""

from datetime import date

from engine.datasets import Incidents
from engine.observed import Fault

MOST_TOLD = 4


def bearing_faults(incidents: Incidents, since: date, by_name: bool = True) -> list[Fault]:
    """Those since a day; without `by_name`, only those that change the total's exposure.

    Late reports and an unfinished last day are left to the figures that allow for them, and a cut
    at a row limit is among the reading's own warnings.
    """
    return [
        fault
        for fault in incidents.faults
        if fault.overlaps(since, incidents.last_day)
        and fault.kind not in ("late-reports", "truncated")
        and not (fault.kind == "part-day" and fault.last == incidents.last_day)
        and (by_name or not fault.column or any(not each.moved for each in fault.shortfalls))
    ]


def fault_notes(faults: list[Fault]) -> list[str]:
    """The latest few, each with what was done."""
    told = [fault.sentence for fault in sorted(faults, key=lambda fault: fault.last)]
    told = list(dict.fromkeys(told))
    if len(told) <= MOST_TOLD:
        return told
    return [*told[1 - MOST_TOLD :], f"The Data page shows {len(told) + 1 - MOST_TOLD} more faults."]
