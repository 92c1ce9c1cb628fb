"""Dates as people say them."""

from datetime import date

import numpy as np

Day = date | np.datetime64


def _date(day: Day) -> date:
    return day.astype("datetime64[D]").item() if isinstance(day, np.datetime64) else day


def day_name(day: Day) -> str:
    """Such as "3 November 2025"."""
    return f"{_date(day).day} {month_name(day)}"


def month_name(day: Day) -> str:
    return f"{_date(day):%B} {_date(day).year}"


def span_name(first: Day, last: Day) -> str:
    """Such as "3 to 9 November 2025", with what the two days share said once."""
    start, end = day_name(first).split(), day_name(last).split()
    if start == end:
        return " ".join(end)
    while start[-1] == end[len(start) - 1]:
        start.pop()
    return f"{' '.join(start)} to {' '.join(end)}"
