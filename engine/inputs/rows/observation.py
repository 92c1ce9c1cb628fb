"""The observation window: the days on which an incident would have reached the file."""

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.cautions import COUNTS, about
from engine.errors import InputError
from engine.inputs.cells.dates import as_date, as_days
from engine.inputs.report import Ledger
from engine.inputs.rows.bulk import LARGEST_STRAY_SHARE, RARE_PER_DAY, bulk_period
from engine.limits import LONGEST_YEARS

STRAY = "stray date outside the file's period"
FEWEST_DUE = 10


def file_period(start_day: FloatArray, report_day: FloatArray) -> tuple[float, float]:
    """The days that the export covers, whatever is filtered out of it afterwards."""
    days = start_day[~np.isnan(start_day)]
    first, last = bulk_period(days)
    reports = report_day[~np.isnan(report_day)]
    # A start mistyped into the future, after its own report, must not lengthen the period.
    possible = ~(start_day > report_day) & (start_day >= first) & (start_day <= last)
    latest = float(start_day[possible].max(initial=first))
    if ((days > latest) & (days <= last)).sum() <= 0.02 * len(days):
        last = latest
    if len(reports) > max(100, 0.9 * len(days)) and len(days) / (last - first + 1) > RARE_PER_DAY:
        # An export chosen by report date holds only the late-reported part of earlier days.
        opening = bulk_period(reports)[0]
        early = ((days >= first) & (days < opening)).sum()
        if first < opening < last and early < LARGEST_STRAY_SHARE * len(days):
            usual = (days >= opening).sum() / (last - opening + 1)
            if early < 0.5 * (due := usual * (opening - first)) and due >= FEWEST_DUE:
                first = opening
    return first, last


def observation_window(
    start_day: FloatArray, period: tuple[float, float], filters: list[BoolArray], ledger: Ledger
) -> tuple[float, float]:
    """The first and last day analysed. Rows that start outside them are set aside."""
    first, last = period
    for passing in filters:
        first, last = _narrowed(start_day, passing, first, last)
    stray = (start_day < first) | (start_day > last)
    options = ledger.options
    if options.date_from:
        stray &= start_day > last
    if options.date_to:
        stray &= start_day < first
    choice = ledger.rule("strays", stray, STRAY)
    if choice == "keep" and ledger.kept.any():
        first = min(first, start_day[ledger.kept].min())
        last = max(last, start_day[ledger.kept].max())

    covered = f"{as_date(first)} to {as_date(last)}"
    chosen_first = as_days(options.date_from) if options.date_from else first
    chosen_last = as_days(options.date_to) if options.date_to else last
    outside = (start_day < chosen_first) | (start_day > chosen_last)
    if ledger.kept.any() and outside[ledger.kept].all():
        raise InputError(f"No rows start in the chosen dates. The file covers {covered}.")
    if chosen_last - chosen_first > LONGEST_YEARS * 366:
        raise InputError(f"The period spans over {LONGEST_YEARS} years. Set --from and --to.")
    ledger.set_aside(outside, "outside the chosen dates")
    if chosen_first < first or chosen_last > last:
        beyond = (
            f"The chosen dates go beyond those that the file covers ({covered}). The extra days "
            "count as observed, which lowers every rate if they were not."
        )
        ledger.warnings += about(COUNTS, [beyond])
    return chosen_first, chosen_last


def _narrowed(
    day: FloatArray, passing: BoolArray, first: float, last: float
) -> tuple[float, float]:
    """A filter that picks a stretch of time, such as year=2020, shortens the window."""
    inside = (day >= first) & (day <= last)
    if not (inside & passing).any():
        return first, last
    opens, closes = bulk_period(day[inside & passing])
    within = (day >= opens) & (day <= closes)
    if within.sum() >= 20 and passing[within].mean() > 0.97 and passing[inside].mean() < 0.97:
        return opens, closes
    return first, last
