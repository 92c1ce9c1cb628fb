"""From a row's start and end, as far as it gives them, to the window the incident lies in."""

import numpy as np

from engine.arrays import FloatArray
from engine.inputs.cells.clock import DAY_SECONDS, HOUR_SECONDS
from engine.inputs.cells.moments import Moments
from engine.inputs.report import Ledger

WEEK_SECONDS = 7 * DAY_SECONDS
IMPOSSIBLE_DATE = "impossible or unreadable date"
IMPOSSIBLE_TIME = "impossible or unreadable time"


def time_windows(
    start: Moments, end: Moments, latest_end_day: float, ledger: Ledger
) -> tuple[FloatArray, FloatArray]:
    """Each row's window, in seconds since 1970. Rows that have none are set aside."""
    ledger.set_aside(start.bad_date, IMPOSSIBLE_DATE)
    ledger.set_aside(np.isnan(start.day), "no start date")
    ledger.set_aside(start.bad_time, IMPOSSIBLE_TIME)
    ledger.rule("date-only", ~start.timed & (not start.by_month), "no time of day")

    far = end.day > latest_end_day
    ledger.rule("impossible-end", end.bad_date, IMPOSSIBLE_DATE)
    ledger.rule("impossible-end", end.bad_time & ~end.bad_date, IMPOSSIBLE_TIME)
    ledger.rule("impossible-end", far, "end far beyond the file's period")
    usable = ~(end.bad_date | end.bad_time | far)
    dated = usable & ~np.isnan(end.day)
    timed = usable & ~np.isnan(end.seconds)
    if ledger.rule("end-time-only", timed & ~dated) == "ignore":
        timed &= dated
    if ledger.rule("end-date-only", dated & ~timed) == "ignore":
        dated &= timed

    opens = start.earliest
    start_span = start.precision
    end_span = end.precision
    if ledger.rule("bare-hours", start.bare_hour | (end.bare_hour & timed)) == "exact":
        start_span, end_span = (np.where(s == HOUR_SECONDS, 0, s) for s in (start_span, end_span))

    stated = np.where(dated, end.day, start.day) * DAY_SECONDS + np.nan_to_num(end.seconds)

    def before_start(moment: FloatArray) -> np.ndarray:
        return np.where(end_span > 0, moment + end_span <= opens, moment < opens)

    stated += DAY_SECONDS * (~dated & before_start(stated))
    has_end = dated | timed
    backwards = has_end & before_start(stated)
    # When the clocks go back, a later moment can show an earlier time.
    clock_change = backwards & (stated - end.ahead >= opens - start.ahead)
    backwards &= ~clock_change

    choice = ledger.rule("end-before-start", backwards, "end before start")
    swapped = clock_change | (backwards & (choice == "swap"))
    alone = ~has_end | (backwards & ~swapped) | ((stated == opens) & (end_span <= start_span))
    ledger.rule("no-end", alone & ~backwards & (not start.by_month), "no end")

    closes = np.where(alone | swapped, opens + start_span, stated + end_span)
    opens = np.where(swapped, stated, opens)
    return opens, closes
