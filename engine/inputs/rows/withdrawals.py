"""Rows that take an incident back: a count of -1, or a flag that says unfounded."""

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray
from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.ids import id_codes, row_codes
from engine.inputs.cells.values import distinct, numbers
from engine.inputs.report import Ledger
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.detail_roles import YES


def cancel_withdrawn(opens: FloatArray, roles: Roles, ledger: Ledger) -> None:
    """Set aside each withdrawing row, and the row that it withdraws.

    This comes before any filter, which could hide one of the two.
    """
    if "withdrawn" not in roles:
        return
    columns = ledger.table.columns
    negative, flagged = np.zeros((2, len(opens)), bool)
    counted = False
    for header in roles["withdrawn"]:
        if (below := numbers(columns[header]) < 0).any():
            negative |= below
            counted = True
        else:
            spellings, index = distinct(columns[header])
            flagged |= np.array([plain(text) in YES for text in spellings])[index]
    withdrawing = negative | flagged
    if ledger.rule("withdrawn", withdrawing) == "keep" or not withdrawing.any():
        return

    def codes(*wanted: str) -> np.ndarray:
        cells = [columns[roles[role][0]] for role in wanted if role in roles]
        return row_codes(cells) if cells else np.zeros(len(opens), np.int64)

    place = "address" if "address" in roles else "area"
    case = id_codes(*map(columns.get, roles["id"])) if "id" in roles else codes(place)
    rows = pd.DataFrame({"case": case, "offence": codes("offence"), "opens": opens})
    # A flag with no count beside it may be on the incident's only row, so needs an id to match.
    waiting = (negative if counted or "id" not in roles else flagged) & (case >= 0)
    standing = ~withdrawing & (case >= 0) & np.isin(case, case[waiting])
    cancelled = np.zeros(len(opens), bool)
    keys = [
        ["case", "offence", "opens"],
        *([["case", "offence"]] if counted and "id" in roles else []),
    ]
    for key in keys:
        taken, spent = _pair_off(rows[key], standing & ~cancelled, waiting, one_each=counted)
        cancelled |= taken
        waiting = waiting & ~spent
    ledger.set_aside(withdrawing, "withdraws an incident, or is unfounded")
    ledger.set_aside(cancelled, "withdrawn by another row")
    names = " and ".join(f'"{header}"' for header in roles["withdrawn"])
    ledger.warnings.append(
        f"Rows marked as withdrawn or unfounded in {names}: {withdrawing.sum():,}. They are not "
        f"counted, and neither are the {cancelled.sum():,} other rows that they cancel."
    )


def _pair_off(
    keys: pd.DataFrame, standing: BoolArray, waiting: BoolArray, one_each: bool
) -> tuple[BoolArray, BoolArray]:
    """The standing rows that a waiting row with the same keys cancels, and those waiting rows."""
    on = list(keys.columns)
    sides = [keys[rows].assign(row=np.flatnonzero(rows)) for rows in (standing, waiting)]
    if one_each:
        sides = [side.assign(turn=side.groupby(on, dropna=False).cumcount()) for side in sides]
        on.append("turn")
    else:
        sides[1] = sides[1].drop_duplicates(on)
    pairs = sides[0].merge(sides[1], on=on)
    every = np.arange(len(keys))
    return np.isin(every, pairs["row_x"]), np.isin(every, pairs["row_y"])
