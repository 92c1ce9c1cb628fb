"""Reading a table of incidents."""

from dataclasses import replace

import numpy as np

from engine.arrays import FloatArray, TimeArray
from engine.cautions import HOURS, PLACES, about
from engine.datasets import Incidents
from engine.errors import InputError
from engine.inputs.cells.clock import DAY_SECONDS
from engine.inputs.cells.dates import as_date
from engine.inputs.files.table import Table
from engine.inputs.options import ReadOptions
from engine.inputs.points.locate import locate, located
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, chosen_roles
from engine.inputs.roles.coordinate_roles import find_coordinate_roles
from engine.inputs.roles.detail_roles import find_detail_roles
from engine.inputs.roles.doubts import Doubt
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.time_roles import NAME_IT, find_time_roles
from engine.inputs.rows.account import observe
from engine.inputs.rows.clock_cautions import clock_warnings
from engine.inputs.rows.count_cautions import count_warnings, loss_warnings
from engine.inputs.rows.details import read_details
from engine.inputs.rows.filters import filter_masks
from engine.inputs.rows.months import months_covered, whole_months
from engine.inputs.rows.observation import file_period, observation_window
from engine.inputs.rows.repeats import merge_repeats
from engine.inputs.rows.row_moments import row_moments
from engine.inputs.rows.windows import WEEK_SECONDS, time_windows
from engine.inputs.rows.withdrawals import cancel_withdrawn
from engine.inputs.rows.withheld import without_withheld

ROLES = (
    *("start", "start_time", "end", "end_time", "reported", "reported_time", "id"),
    *("area", "offence", "state", "place", "latitude", "longitude", "x", "y"),
    *("address", "withdrawn"),
)
LATEST_END_DAYS = 2 * 366


def incident_roles(
    table: Table, profiles: list[Profile], options: ReadOptions, doubts: list[Doubt] | None = None
) -> Roles:
    """The user's choices, and then the evidence. Close choices are added to `doubts`."""
    doubts = [] if doubts is None else doubts
    roles = chosen_roles(table, options, ROLES)
    if roles.get("start") == ():
        raise InputError(f"Incidents need a start date. {NAME_IT}")
    find_time_roles(profiles, roles, options.day_first, doubts)
    find_coordinate_roles(profiles, roles, options)
    find_detail_roles(table, profiles, roles, doubts)
    return {role: roles[role] for role in ROLES if roles.get(role)}


def read_incidents(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Incidents, ReadingReport]:
    table, options = ledger.table, ledger.options
    (start, end, reported), day_first = row_moments(table, profiles, roles, options)
    details = read_details(table, roles)
    clock = roles.get("start_time", roles["start"])[0]
    start, end = without_withheld(start, end, details.get("offence"), clock, ledger)
    cancel_withdrawn(start.earliest, roles, ledger)
    filters = filter_masks(table, options.where, roles, day_first)
    for passing in filters:
        ledger.set_aside(~passing, "left out by a filter")
    candidates = int(ledger.kept.sum())

    if start.by_month:
        period = months_covered(start.day)
    else:
        period = file_period(np.floor(start.earliest / DAY_SECONDS), reported.day)
    latest_start = np.nanmax(start.day) if options.rule("strays") == "keep" else period[1]
    opens, closes = time_windows(start, end, latest_start + LATEST_END_DAYS, ledger)
    faulty = candidates - int(ledger.kept.sum())
    first, last = observation_window(np.floor(opens / DAY_SECONDS), period, filters, ledger)
    if start.by_month:
        first, last = whole_months(start.day, first, last, ledger)
    else:
        ledger.rule("over-a-week", closes - opens > WEEK_SECONDS, "window longer than a week")
    points = locate(table, roles, options)
    details = details.assign(**points.columns)
    merge_repeats(opens, closes, details, roles, ledger)
    if not ledger.kept.any():
        reasons = "; ".join(f"{reason}: {n:,}" for reason, n in ledger.tally().items())
        raise InputError(f"No row can be used ({reasons}). Check the columns, filters and rules.")
    ledger.warnings += loss_warnings(faulty, candidates, roles, ledger)

    rows = np.flatnonzero(ledger.kept)
    ledger.incident_rows = rows = rows[np.lexsort((closes[rows], opens[rows]))]
    report_time = reported.earliest + reported.precision
    incidents = Incidents(
        start=_times(opens[rows]),
        end=_times(closes[rows]),
        first_day=as_date(first),
        last_day=as_date(last),
        timed=start.timed[rows],
        reported=_times(report_time[rows]) if "reported" in roles else None,
        details=details.iloc[rows].reset_index(drop=True),
    )
    utc = int(start.utc[rows].sum())
    ledger.touched["unmarked-stamps"] = int((start.timed & np.isnan(start.ahead))[rows].sum())
    ledger.warnings += about(HOURS, clock_warnings(start, rows, roles, profiles, options.timezone))
    ledger.warnings += count_warnings(roles, profiles)
    incidents = observe(incidents, opens, start.timed, reported, period, details, roles, ledger)
    ledger.warnings += about(PLACES, points.warnings(rows))
    report = ledger.report("incidents", incidents.first_day, incidents.last_day, roles, utc)
    return incidents, replace(report, located=located(incidents.details))


def _times(seconds: FloatArray) -> TimeArray:
    whole = np.nan_to_num(seconds).astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "s"), whole)
