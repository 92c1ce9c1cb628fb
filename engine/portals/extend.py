"""Joining a later export to an earlier one, without doubling their overlap."""

from datetime import timedelta

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.inputs import ReadOptions, Source, read
from engine.inputs.cells.values import MISSING
from engine.inputs.files.table import Table, read_table
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.profile import profile_columns
from engine.inputs.rows.repeats import LONGEST_CASE_DAYS
from engine.inputs.rows.row_moments import row_moments


def extend(
    earlier: Source, later: Source, options: ReadOptions | None = None
) -> tuple[Source, int]:
    """The joined file, and how many earlier rows the later export replaced.

    A row is replaced by one with its incident id. Without an id it is replaced by one with the same
    times, area and offence; in other tables, by one for the same period.
    """
    options = options or ReadOptions()
    tables = [read_table(source, options) for source in (earlier, later)]
    old, new = (
        table.frame(np.flatnonzero(~table.overfull)).reset_index(drop=True) for table in tables
    )
    spelt = {header.casefold(): header for header in old}
    if differing := set(spelt) ^ {header.casefold() for header in new}:
        raise InputError(
            "Both exports need the same columns, and these are in only one: "
            f"{', '.join(sorted(differing))}."
        )
    new = new.rename(columns=lambda header: spelt[header.casefold()])
    report = read(earlier, options).report
    alike = (
        "start",
        "start_time",
        "end",
        "end_time",
        "area",
        "offence",
        "period",
        "region",
        "year",
        "month",
        "series",
        "sample_size",
    )
    headers = [header for role in alike for header in report.columns.get(role, ())]

    def identities(frame: pd.DataFrame) -> pd.MultiIndex:
        """Rows that look the same are numbered, so that two real twins stay two."""
        return pd.MultiIndex.from_frame(
            frame[headers].assign(**{" twin": frame.groupby(headers).cumcount()})
        )

    replaced = identities(old).isin(identities(new))
    if "id" in report.columns:
        ids, later_ids = (
            frame[report.columns["id"][0]].str.lower().str.lstrip("0") for frame in (old, new)
        )
        days, later_days = (_days(table, report.columns, options) for table in tables)
        updated = _updated(
            ids.to_frame("id").assign(day=days), later_ids.to_frame("id").assign(day=later_days)
        )
        replaced = np.where(_is_no_id(ids), replaced, updated)
    joined = pd.concat([old[~replaced], new]).to_csv(index=False, lineterminator="\n").encode()
    name = f"{earlier.name.partition(' + ')[0]} + {later.name}"
    source = Source(name, joined, earlier.simulated or later.simulated, earlier.notes)
    added = read(later, options).report
    # Ids or dates that the two exports spell differently would double the overlap unseen.
    if (
        added.first < report.last - timedelta(7)
        and added.last > report.first
        and not replaced.any()
    ):
        raise InputError(
            "The exports overlap in time but share no row, so the overlap might be doubled. "
            "Export both the same way."
        )
    return source, int(replaced.sum())


def _is_no_id(ids: pd.Series) -> pd.Series:
    """Blank, or a word such as "pending" among numbers."""
    numbered = ids.str.contains(r"\d")
    return ids.isin(MISSING) | (~numbered & (numbered.mean() > 0.5))


def _days(table: Table, roles: Roles, options: ReadOptions) -> FloatArray:
    starts = {"start": tuple(map(table.header, roles["start"]))}
    moments, _ = row_moments(table, profile_columns(table), starts, options)
    return moments[0].day[~table.overfull]


def _updated(old: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """The earlier rows whose id comes again, unless it has only been given to another incident."""
    again = old["id"].isin(new["id"])
    nearest = pd.merge_asof(
        old.dropna().reset_index().sort_values("day"),
        new.dropna().assign(found=True).sort_values("day"),
        on="day",
        by="id",
        direction="nearest",
        tolerance=float(LONGEST_CASE_DAYS),
    )
    near = again & old.index.isin(nearest["index"][nearest["found"].notna()])
    # A few dates may have been corrected; many far apart show that numbering started again.
    return near if (again & ~near).sum() > max(3, 0.1 * again.sum()) else again
