"""Warnings about incidents that were read correctly but could still mislead."""

from engine.datasets import Incidents
from engine.observed.heaps import Heap

HEAPS_ARE = {
    "excess": "In patterns by hour, the excess is treated as unknown.",
    "keep": "They are used as written.",
    "unknown": "They are treated as unknown.",
}


def heap_warning(heaps: tuple[Heap, ...], choice: str) -> str:
    listed = "; ".join(
        f"{heap.count:,} start on {heap.stamp}, against about {heap.expected:,.0f} expected"
        for heap in heaps
    )
    return (
        f'Times are heaped on values that often stand for "unknown": {listed}. {HEAPS_ARE[choice]}'
    )


def fault_warnings(incidents: Incidents) -> list[str]:
    """The faults that bear on every finding, since no exposure can make up for them."""
    provisional = incidents.provisional_days() > 0
    return [
        fault.sentence
        for fault in incidents.faults
        if (fault.kind, fault.treated) in (("truncated", True), ("gap", False))
        or (fault.kind == "late-reports" and provisional)
    ]
