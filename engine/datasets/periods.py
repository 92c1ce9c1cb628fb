"""Calendar periods: years, quarters, months, weeks and days."""

import numpy as np

from engine.arrays import TimeArray
from engine.errors import InputError

PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 365.25 / 7, "day": 365.25}
MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
DAYS_IN = {"week": 7, "day": 1}
_A_MONDAY = np.datetime64("1970-01-05")


def check_period(period: str) -> str:
    if period not in PER_YEAR:
        raise InputError(f'"{period}" is not a period. Choose year, quarter, month or week.')
    return period


def period_start(days: TimeArray, period: str) -> TimeArray:
    """The first day of the period that each day is in. Weeks start on Monday."""
    days = days.astype("datetime64[D]")
    if period in DAYS_IN:
        return days - (days - _A_MONDAY).astype(np.int64) % DAYS_IN[period]
    months = days.astype("datetime64[M]")
    return (months - months.astype(np.int64) % MONTHS_IN[period]).astype("datetime64[D]")


def shifted(starts: TimeArray, period: str, steps: int | np.ndarray) -> TimeArray:
    """The first days of the periods `steps` later."""
    if period in DAYS_IN:
        return starts + steps * DAYS_IN[period]
    return (starts.astype("datetime64[M]") + steps * MONTHS_IN[period]).astype("datetime64[D]")


def period_names(starts: TimeArray, period: str) -> list[str]:
    """Such as 2024, 2024-Q1, 2024-01, or a week's first day."""
    days = [str(day) for day in starts]
    if period == "quarter":
        return [f"{day[:4]}-Q{(int(day[5:7]) + 2) // 3}" for day in days]
    return [day[: {"year": 4, "month": 7}.get(period, 10)] for day in days]


def sensible_period(days: int, incidents: int) -> str:
    """The longest period that still gives two dozen of them, unless that leaves them near empty."""
    years = days / 365.25
    if years >= 8 and incidents < 24 * years:
        return "year"
    return next((p for p in ("year", "quarter", "month") if years * PER_YEAR[p] >= 23.5), "week")
