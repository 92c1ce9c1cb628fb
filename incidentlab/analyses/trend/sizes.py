"""The size and the date of a change, in words that claim no more than is known."""

import numpy as np

from engine.draws import Interval
from incidentlab.words.dates import day_name, month_name
from incidentlab.words.numbers import figure, ranged, signed

MOST_TIMES, MOST_PERCENT = 100, 900


def times(ratio: float) -> str:
    if not 1 / MOST_TIMES <= ratio <= MOST_TIMES:
        return f"over {MOST_TIMES}" if ratio > 1 else f"under {1 / MOST_TIMES}"
    return f"{ratio:.2f}" if ratio < 2 else figure(ratio)


def change_size(percent: float) -> str:
    """A percentage, or a multiple where that would run into the thousands."""
    return signed(percent) if percent < MOST_PERCENT else f"{times(1 + percent / 100)}-fold"


def describe_pace(yearly: Interval, whole: Interval | None, years: float) -> str:
    """A yearly percentage. A record shorter than a year is not stretched to one."""
    if whole and years < 0.9:
        return f"{ranged(whole, change_size)} over the record"
    return f"{ranged(yearly, change_size)} a year"


def movement(ratio: float) -> str:
    """Such as "rises by 12%"."""
    if abs(ratio - 1) < 0.01:
        return "stays level"
    if ratio < 1:
        return f"falls by {1 - ratio:.0%}" if ratio > 0.02 else "falls to almost nothing"
    if ratio > 20:
        return "rises from almost nothing"
    return f"rises by {ratio - 1:.0%}" if ratio < 2.5 else f"rises to {times(ratio)} times that"


def date_name(day: str, period: str, spread: int = 0) -> str:
    """A day, no more exactly than the `period` and the `spread` of its range in days allow."""
    if period == "year" or spread > 900:
        return day[:4]
    coarse = period in ("month", "quarter") or spread > 90
    return (month_name if coarse else day_name)(np.datetime64(day, "D"))
