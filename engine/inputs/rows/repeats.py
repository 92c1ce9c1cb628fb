"""Rows that describe the same incident."""

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.inputs.cells.clock import DAY_SECONDS
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.detail_roles import id_codes


def merge_repeats(
    opens: FloatArray, closes: FloatArray, details: pd.DataFrame, roles: Roles, ledger: Ledger
) -> None:
    """Keep one row for each incident id, or warn of identical rows where there is no id."""
    kept = np.flatnonzero(ledger.kept)
    if "id" not in roles:
        _identical_rows(kept[pd.Series(opens[kept]).duplicated(keep=False)], ledger)
        return
    codes = id_codes(ledger.table.columns[roles["id"][0]])
    kept = kept[codes[kept] >= 0]
    rows = kept[np.bincount(codes[kept])[codes[kept]] > 1]
    # The earliest window stands for the incident, so the order of rows does not matter.
    group = details.iloc[rows].reset_index(drop=True)
    group = group.assign(opens=opens[rows], closes=closes[rows], code=codes[rows], row=rows)
    group = group.sort_values(["opens", "closes", *details.columns])
    repeats = _mask(group["row"][group["code"].duplicated()].to_numpy(), len(opens))
    if ledger.rule("repeated-id", repeats) == "merge":
        ledger.set_aside(repeats, "repeats an incident id")
        starts = group.groupby("code")["opens"]
        apart = int((starts.max() - starts.min() > DAY_SECONDS).sum())
        if apart:
            ledger.warnings.append(
                f'Ids in "{roles["id"][0]}" whose rows start over a day apart: {apart:,}. '
                "Each counts once, at its earliest time. If they are different incidents, choose "
                "another id column or none."
            )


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
