"""Rows that describe the same incident."""

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.inputs.cells.clock import DAY_SECONDS
from engine.inputs.cells.ids import id_codes
from engine.inputs.cells.values import is_missing
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles

LONGEST_CASE_DAYS = 28
FEWEST_REUSED = 20


def merge_repeats(
    opens: FloatArray, closes: FloatArray, details: pd.DataFrame, roles: Roles, ledger: Ledger
) -> None:
    """Keep one row for each incident id, or warn of identical rows where there is no id."""
    kept = np.flatnonzero(ledger.kept)
    if "id" not in roles:
        _identical_rows(kept[pd.Series(opens[kept]).duplicated(keep=False)], ledger)
        return
    header = roles["id"][0]
    codes = id_codes(*(ledger.table.columns[name] for name in roles["id"]))
    _warn_of_placeholders(header, kept[codes[kept] < 0], ledger)
    kept = kept[codes[kept] >= 0]
    rows = kept[np.bincount(codes[kept])[codes[kept]] > 1]
    # The earliest window stands for the incident, so the order of rows does not matter.
    group = details.iloc[rows].reset_index(drop=True)
    group = group.assign(opens=opens[rows], closes=closes[rows], code=codes[rows], row=rows)
    group = group.sort_values(["code", "opens", "closes", *details.columns])
    follows = group["code"].duplicated().to_numpy()
    gap = group["opens"].diff().to_numpy()
    reused = follows & _is_another(group, follows, gap, details)
    if ledger.rule("reused-id", _mask(group["row"][reused].to_numpy(), len(opens))) == "merge":
        reused[:] = False
    repeats = _mask(group["row"][follows & ~reused].to_numpy(), len(opens))
    if ledger.rule("repeated-id", repeats) != "merge":
        return
    ledger.set_aside(repeats, "repeats an incident id")
    if reused.any():
        ledger.warnings.append(
            f'Rows that repeat an id in "{header}" at another time: {reused.sum():,}. The ids seem '
            "to be used again, as between years or stations, so each is an incident of its own."
        )
    if apart := group["code"][follows & ~reused & (gap > DAY_SECONDS)].nunique():
        ledger.warnings.append(
            f'Ids in "{header}" whose rows start over a day apart: {apart:,}. '
            "Each counts once, at its earliest time. If they are different incidents, choose "
            "another id column or none."
        )


def _warn_of_placeholders(header: str, rows: IntArray, ledger: Ledger) -> None:
    cells = ledger.table.columns[header].take(rows)
    if len(written := cells.filter(~is_missing(cells))) > 0.01 * ledger.kept.sum() + 1:
        ledger.warnings.append(
            f'Rows where "{header}" holds no real id, but something like {written[0]}: '
            f"{len(written):,}. Each is kept as an incident of its own."
        )


def _is_another(
    group: pd.DataFrame, follows: BoolArray, gap: FloatArray, details: pd.DataFrame
) -> BoolArray:
    """Which rows are not the same incident as the row above, though they have its id.

    Further reports on a case resemble it. Where rows that share an id but not a start are no more
    alike than any two, ids are being used again, and only the same start makes the same incident.
    """
    moved = follows & (gap > 0)
    same_spot, other_area = np.zeros((2, len(group)), bool)
    kinship = []
    for name in details.columns.intersection(["area", "offence", "address", "latitude", "x"]):
        values = pd.factorize(group[name])[0]
        above = np.roll(values, 1)
        both = follows & (values >= 0) & (above >= 0)
        alike = both & (values == above)
        chance = float(((np.bincount(values + 1)[1:] / max(1, (values >= 0).sum())) ** 2).sum())
        if (both & moved).sum() >= FEWEST_REUSED and chance < 0.8:
            kinship.append((alike[both & moved].mean() - chance) / (1 - chance))
        if name == "area":
            other_area = both & ~alike
        elif name != "offence":
            same_spot |= alike
    if kinship and max(kinship) < 0.3 and np.median(gap[moved]) > DAY_SECONDS:
        return (moved | other_area) & ~same_spot
    elsewhere_and_later = other_area & (gap >= DAY_SECONDS)
    return ((gap > LONGEST_CASE_DAYS * DAY_SECONDS) | elsewhere_and_later) & ~same_spot


def _identical_rows(candidates: IntArray, ledger: Ledger) -> None:
    frame = ledger.table.frame(candidates)
    # An index column numbers the rows; it does not tell incidents apart.
    index = frame.columns.str.fullmatch(r"Column 1|Unnamed: 0")
    compared = frame.loc[:, ~index] if len(frame.columns) > 1 else frame
    repeats = _mask(candidates[compared.duplicated().to_numpy()], len(ledger.table))
    if ledger.rule("identical-rows", repeats) == "merge":
        ledger.set_aside(repeats, "identical to an earlier row")
    elif repeats.any():
        ledger.warnings.append(
            f"Rows identical to an earlier row: {repeats.sum():,}. With no id column to tell, "
            "each is kept as an incident of its own."
        )


def _mask(rows: IntArray, length: int) -> BoolArray:
    mask = np.zeros(length, bool)
    mask[rows] = True
    return mask
