"""Reading a table of incidents."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import FloatArray, TimeArray
from engine.datasets import Incidents
from engine.datasets.heaps import find_heaps, heaps_as_unknown, on_heaps
from engine.datasets.incidents import HOUR
from engine.errors import InputError
from engine.inputs.cells.clock import DAY_SECONDS
from engine.inputs.cells.date_order import is_day_first
from engine.inputs.cells.dates import as_date, read_dates
from engine.inputs.cells.moments import Moments, date_cells, read_moments
from engine.inputs.cells.values import labels
from engine.inputs.files.table import Table
from engine.inputs.options import ReadOptions
from engine.inputs.points.locate import locate, located
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, chosen_roles
from engine.inputs.roles.coordinate_roles import find_coordinate_roles
from engine.inputs.roles.detail_roles import find_detail_roles
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.time_roles import NAME_IT, find_time_roles
from engine.inputs.roles.vocabulary import meanings
from engine.inputs.rows.bulk import bulk_period
from engine.inputs.rows.cautions import coverage_warnings, heap_warning
from engine.inputs.rows.filters import filter_masks
from engine.inputs.rows.observation import file_period, observation_window
from engine.inputs.rows.repeats import merge_repeats
from engine.inputs.rows.windows import WEEK_SECONDS, time_windows

ROLES = (
    *("start", "start_time", "end", "end_time", "reported", "reported_time", "id"),
    *("area", "offence", "state", "place", "latitude", "longitude", "x", "y"),
)
LATEST_END_DAYS = 2 * 366


def incident_roles(table: Table, profiles: list[Profile], options: ReadOptions) -> Roles:
    roles = chosen_roles(table, options, ROLES)
    if roles.get("start") == ():
        raise InputError(f"Incidents need a start date. {NAME_IT}")
    find_time_roles(profiles, roles)
    find_coordinate_roles(profiles, roles, options)
    find_detail_roles(table, profiles, roles)
    return {role: roles[role] for role in ROLES if roles.get(role)}


def read_incidents(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[Incidents, ReadingReport]:
    table, options = ledger.table, ledger.options
    (start, end, reported), day_first = _moments(table, profiles, roles, options)
    filters = filter_masks(table, options.where, roles, day_first)
    for passing in filters:
        ledger.set_aside(~passing, "left out by a filter")
    candidates = int(ledger.kept.sum())

    period = file_period(np.floor(start.earliest / DAY_SECONDS), reported.day)
    latest_start = np.nanmax(start.day) if options.rule("strays") == "keep" else period[1]
    opens, closes = time_windows(start, end, latest_start + LATEST_END_DAYS, ledger)
    faulty = candidates - int(ledger.kept.sum())
    first, last = observation_window(np.floor(opens / DAY_SECONDS), period, filters, ledger)
    ledger.rule("over-a-week", closes - opens > WEEK_SECONDS, "window longer than a week")
    points = locate(table, roles, options)
    details = _details(table, roles).assign(**points.columns)
    merge_repeats(opens, closes, details, roles, ledger)
    if not ledger.kept.any():
        reasons = "; ".join(f"{reason}: {n:,}" for reason, n in ledger.tally().items())
        raise InputError(f"No row can be used ({reasons}). Check the columns, filters and rules.")
    if faulty > 0.1 * candidates:
        ledger.warnings.append(
            f"{faulty:,} of {candidates:,} rows were set aside for their dates or times. Check "
            "the columns and the reasons before relying on any result."
        )

    rows = np.flatnonzero(ledger.kept)
    ledger.incident_rows = rows = rows[np.lexsort((closes[rows], opens[rows]))]
    report_time = reported.earliest + reported.precision
    incidents = Incidents(
        start=_times(opens[rows]),
        end=_times(closes[rows]),
        first_day=as_date(first),
        last_day=as_date(last),
        timed=~np.isnan(start.seconds[rows]),
        reported=_times(report_time[rows]) if "reported" in roles else None,
        reports_until=_cutoff(reported) if options.rule("late-reports") == "adjust" else None,
        details=details.iloc[rows].reset_index(drop=True),
    )
    utc = int(start.utc[rows].sum())
    _warn_of_clocks(start, utc, roles, ledger)
    _count_late(incidents, ledger)
    incidents = _treat_heaps(incidents, ledger)
    ledger.warnings += coverage_warnings(incidents)
    ledger.warnings += points.warnings(rows)
    report = ledger.report("incidents", incidents.first_day, incidents.last_day, roles, utc)
    return incidents, replace(report, located=located(incidents.details))


def _moments(
    table: Table, profiles: list[Profile], roles: Roles, options: ReadOptions
) -> tuple[list[Moments], bool]:
    """The start, end and report of every row, and whether days come before months."""
    dates = {
        role: read_dates(
            date_cells(table, roles[role]) if role in roles else pa.repeat("", len(table))
        )
        for role in ("start", "end", "reported")
    }
    used = {roles[role][0]: column for role, column in dates.items() if role in roles}
    others = (read_dates(table.columns[p.header]) for p in profiles if p.is_date)
    day_first = is_day_first(table, used, others, options.day_first)
    moments = [
        read_moments(table, column, day_first, roles.get(f"{role}_time", ()), options.timezone)
        for role, column in dates.items()
    ]
    if np.isnan(moments[0].day).all():
        header = roles["start"][0]
        raise InputError(
            f'Column "{header}" holds no readable date from 1700 to 2200 (row '
            f'{table.row_numbers[0]} is "{table.columns[header][0].as_py()[:40]}"). {NAME_IT}'
        )
    return moments, day_first


def _details(table: Table, roles: Roles) -> pd.DataFrame:
    readers = dict.fromkeys(("area", "offence", "state", "place"), labels)
    columns = {
        role: f(table.columns[roles[role][0]]) for role, f in readers.items() if role in roles
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table)))


def _times(seconds: FloatArray) -> TimeArray:
    whole = np.nan_to_num(seconds).astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "s"), whole)


def _cutoff(reported: Moments) -> datetime | None:
    """When the export was taken, as far as its report dates tell."""
    days = reported.day[~np.isnan(reported.day)]
    if len(days) < 0.5 * len(reported.day):
        return None
    last = bulk_period(days)[1]
    latest = (reported.earliest + reported.precision)[reported.day == last].max()
    usual = ((days < last) & (days >= last - 28)).sum() / 28
    on_last = (days == last).sum()
    if latest == (last + 1) * DAY_SECONDS and usual >= 10 and on_last < usual / 2:
        # Reports carry no time, but so few on the last day show that it had only begun.
        latest = round((last + on_last / usual) * DAY_SECONDS)
    return datetime(1970, 1, 1) + timedelta(seconds=float(latest))


def _warn_of_clocks(start: Moments, utc: int, roles: Roles, ledger: Ledger) -> None:
    header, timezone = roles["start"][0], ledger.options.timezone
    if utc and not timezone:
        ledger.warnings.append(
            f'{utc:,} stamps in "{header}" are marked as UTC and were used as written. Some '
            "portals mean UTC and some mean local time. If these are UTC, every hour is off: "
            "choose the time zone on the Data page, or pass --timezone."
        )
    if timezone and np.isnan(start.ahead).all():
        ledger.warnings.append(
            f'Times in "{header}" carry no UTC mark or offset, so {timezone} changed nothing.'
        )
    words = meanings(header)
    if words & {"report", "clerical", "response"} and "occurred" not in words:
        ledger.warnings.append(
            f'"{header}" is used as the start, but seems to say when incidents were reported or '
            "handled, which can be long after they happened."
        )


def _count_late(incidents: Incidents, ledger: Ledger) -> None:
    hour = ((incidents.start - np.datetime64(incidents.first_day)) // HOUR).astype(np.int64)
    ledger.touched["late-reports"] = int((incidents.known_share().ravel()[hour] < 0.95).sum())


def _treat_heaps(incidents: Incidents, ledger: Ledger) -> Incidents:
    heaps = find_heaps(incidents)
    ledger.touched["heaped"] = int(np.logical_or(*on_heaps(incidents, heaps)).sum())
    unknown = ledger.options.rule("heaped") == "unknown"
    if heaps:
        ledger.warnings.append(heap_warning(heaps, unknown))
    return heaps_as_unknown(incidents, heaps) if unknown and heaps else incidents
