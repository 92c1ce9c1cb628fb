"""Hours and days of the week in words."""

from contextvars import ContextVar

from engine.observed.heaps import PLACEHOLDER_MINUTES, Heap
from engine.patrol.hours import DAY_NAMES, DAYS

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
