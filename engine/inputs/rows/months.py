"""The period of incidents that are known only to the month."""

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.inputs.cells.moments import month_start
from engine.inputs.report import Ledger
from engine.inputs.rows.bulk import bulk_period


def months_covered(first_days: FloatArray) -> tuple[float, float]:
    """The first and last day of the whole months that hold the bulk of the rows."""
    days = np.sort(first_days[~np.isnan(first_days)])
    # Spread over its month, a month's rows can be weighed like those of days.
    first, last = month_start(np.array(bulk_period(days + np.arange(len(days)) % 28)))
    return first, _month_end(last)


def whole_months(
    first_days: FloatArray, first: float, last: float, ledger: Ledger
) -> tuple[float, float]:
    """The window without a month that the chosen dates cut, whose rows are set aside."""
    if not ledger.options.date_to:
        last = _month_end(last)
    first = _month_end(first - 1) + 1
    last = month_start(np.array(last + 1)).item() - 1
    if first > last:
        raise InputError(
            "These incidents are known only to the month, and the chosen dates hold no whole "
            "month. Choose from the first day of a month to the last day of one."
        )
    ledger.set_aside(first_days > last, "in a month that the chosen dates cut")
    return first, last


def _month_end(day: float) -> float:
    return month_start(np.array(day), later=1).item() - 1
