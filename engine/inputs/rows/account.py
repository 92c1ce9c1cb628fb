"""The step from rows to what was observed: the whole file is surveyed, whatever was filtered."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray
from engine.cautions import COUNTS, about
from engine.datasets import Incidents
from engine.inputs.cells.clock import DAY_SECONDS, HOUR_SECONDS
from engine.inputs.cells.moments import Moments
from engine.inputs.cells.values import labels
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles
from engine.inputs.rows.bulk import bulk_period
from engine.inputs.rows.cautions import fault_warnings, heap_warning
from engine.inputs.rows.filters import filtered_headers
from engine.limits import MOST_AREAS
from engine.observed.delays import FEWEST_DELAYS
from engine.observed.heaps import find_heaps, heaps_as_unknown, on_heaps
from engine.observed.selection import Selection, joined
from engine.observed.survey import Survey

FILTERED, OUTSIDE = "left out by a filter", "outside the chosen dates"


def observe(
    incidents: Incidents,
    opens: FloatArray,
    timed: BoolArray,
    reported: Moments,
    period: tuple[float, float],
    details: pd.DataFrame,
    roles: Roles,
    ledger: Ledger,
) -> Incidents:
    """The incidents with their account. The other arguments hold every row of the table."""
    options, rows = ledger.options, ledger.incident_rows
    filtered, outside = (ledger.set_aside_for(reason) for reason in (FILTERED, OUTSIDE))
    monthly = incidents.precision == "month"
    learnt = (reported.earliest + reported.precision) if "reported" in roles else None
    cutoff = None
    if learnt is not None and not monthly:
        cutoff = _cutoff(reported.day, learnt, opens, period[1])
    survey = Survey(
        opens / HOUR_SECONDS,
        timed,
        ledger.kept | filtered | outside,
        int(period[0]),
        int(period[1]),
        None if learnt is None else learnt / HOUR_SECONDS,
        None if cutoff is None else cutoff / HOUR_SECONDS,
        monthly,
    )
    columns = {
        roles[role][0]: (role, details[role].array)
        for role in ("offence", "area")
        if role in details and role in roles
    }
    headers = filtered_headers(ledger.table, options.where, roles)
    for header in headers - columns.keys():
        names = labels(ledger.table.columns[header])
        if len(names.categories) <= MOST_AREAS and not survey.follows_the_calendar(names):
            columns[header] = ("area", names)
    selection = Selection(
        survey, dict(sorted(columns.items())), ~filtered, headers, rows, options.rule
    )
    ledger.selection = selection
    if cutoff and cutoff // DAY_SECONDS == period[1] and options.rule("part-days") == "ignore":
        cutoff = (period[1] + 1) * DAY_SECONDS
    until = None if cutoff is None else datetime(1970, 1, 1) + timedelta(seconds=cutoff)
    incidents = selection.accounted(replace(incidents, reports_until=until))
    if any(fault.joined for fault in incidents.faults):
        renamed = {
            role: joined(incidents.details[role].array, roles[role][0], incidents.faults)
            for role in ("area", "offence")
            if role in details and role in roles
        }
        incidents = replace(incidents, details=incidents.details.assign(**renamed))
    _count_late(incidents, ledger)
    ledger.warnings += about(COUNTS, fault_warnings(incidents))
    return _treat_heaps(incidents, ledger)


def _cutoff(
    day: FloatArray, learnt: FloatArray, opens: FloatArray, last_day: float
) -> float | None:
    """When the export was taken, in seconds since 1970, as far as its report dates tell."""
    dated = ~np.isnan(day)
    days = day[dated]
    if len(days) < min(0.5 * len(day), 2 * FEWEST_DELAYS):
        return None
    last = bulk_period(days)[1]
    latest = float(learnt[day == last].max())
    later = opens[~dated & (opens >= latest) & (opens < (last_day + 1) * DAY_SECONDS)]
    dates_only = latest == (last + 1) * DAY_SECONDS
    if len(later):
        # Rows with no report date show that the export went on.
        return (later.max() // DAY_SECONDS + 1) * DAY_SECONDS if dates_only else later.max() + 60
    recent = np.bincount((last - days[(days >= last - 28) & (days <= last)]).astype(int), None, 29)
    # Few reports are taken on a Sunday, so a thin one is set against other Sundays.
    usual = min(recent[1:].mean(), recent[7::7].mean())
    if dates_only and usual >= 10 and recent[0] < usual / 2:
        # Reports carry no time, but so few on the last day show that it had only begun.
        return float(round((last + recent[0] / usual) * DAY_SECONDS))
    # The export came after its last report: in a thin file, by the usual wait for the next one.
    wait = DAY_SECONDS / max(recent[1:].mean(), 1)
    return (
        float(min(round(latest + wait), (last + 1) * DAY_SECONDS))
        if wait > HOUR_SECONDS
        else latest
    )


def _count_late(incidents: Incidents, ledger: Ledger) -> None:
    short = incidents.arrivals.share < 0.95
    recent = incidents.start[(short.sum(axis=1) > 0)[incidents.day_index]]
    hour = (recent - np.datetime64(incidents.first_day)) // np.timedelta64(1, "h")
    ledger.touched["late-reports"] = int(short.ravel()[hour].sum())


def _treat_heaps(incidents: Incidents, ledger: Ledger) -> Incidents:
    heaps, choice = find_heaps(incidents), ledger.options.rule("heaped")
    ledger.touched["heaped"] = int(np.logical_or(*on_heaps(incidents, heaps)).sum()) if heaps else 0
    if heaps:
        ledger.warnings.append(heap_warning(heaps, choice))
    return heaps_as_unknown(incidents, heaps) if choice == "unknown" and heaps else incidents
