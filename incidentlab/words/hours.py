"""Hours and days of the week in words."""

import re
from collections.abc import Sequence
from contextvars import ContextVar

from engine.observed.heaps import PLACEHOLDER_MINUTES, Heap
from engine.weekdays import DAY_NAMES, DAYS

# Set for each run of a page or a command, which may have threads of their own.
TWELVE_HOUR = ContextVar("twelve hour", default=False)


def clock(hour: int) -> str:
    """An hour of the day, as "18:00" or "6 pm"."""
    if TWELVE_HOUR.get():
        return f"{hour % 12 or 12} {'pm' if hour % 24 >= 12 else 'am'}"
    return f"{hour:02}:00"


def hour_name(hour: int) -> str:
    day, start = divmod(int(hour), 24)
    return f"{DAY_NAMES[day]} {clock(start)}–{clock(start + 1)}"


def group_name(group: tuple[int, ...]) -> str:
    if len(group) > 2 and group[-1] - group[0] == len(group) - 1:
        return f"{DAYS[group[0]]}–{DAYS[group[-1]]}"
    return ", ".join(DAYS[day] for day in group)


def heaped_peak(peak: int, heaps: tuple[Heap, ...]) -> str:
    """A caution, if a heap lies in the peak's hour of the day."""
    for heap in heaps:
        if PLACEHOLDER_MINUTES.get(heap.stamp, -60) // 60 == peak % 24:
            return (
                f"That peak comes at least partly from heaped times: {heap.count:,} "
                f'incidents are stamped {heap.stamp}, which often means "time unknown".'
            )
    return ""


def reclocked(label: str) -> str:
    """A chart's label, with its whole hours on the user's clock."""
    return re.sub(r"\b([01]\d|2[0-4]):00\b", lambda hour: clock(int(hour[1])), label)


def days_name(days: Sequence[int]) -> str:
    """Days that follow each other, such as "on weekdays" or "on Fridays and Saturdays"."""
    named = {(0, 1, 2, 3, 4): "on weekdays", (5, 6): "at weekends", tuple(range(7)): "every day"}
    if len(days) < 3 and tuple(days) not in named:
        return "on " + " and ".join(f"{DAY_NAMES[day]}s" for day in days)
    return named.get(tuple(days), f"on {DAY_NAMES[days[0]]}s to {DAY_NAMES[days[-1]]}s")
