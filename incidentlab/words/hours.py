"""Hours and days of the week in words."""

from engine.datasets.heaps import PLACEHOLDER_MINUTES, Heap
from engine.patrol.hours import DAY_NAMES, DAYS


def hour_name(hour: int) -> str:
    day, start = divmod(int(hour), 24)
    return f"{DAY_NAMES[day]} {start:02}:00–{start + 1:02}:00"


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
