"""Times that were withheld: a whole offence, or a whole file, stamped with one placeholder."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.cautions import HOURS, about
from engine.inputs.cells.moments import Moments
from engine.inputs.report import Ledger

PLACEHOLDERS = {"00:00": 0, "00:01": 60, "12:00": 43_200, "23:59": 86_340}
FEWEST, FEWEST_BESIDE_OTHERS = 20, 3
NEARLY_ALL = 0.95


def without_withheld(
    start: Moments, end: Moments, offences: pd.Series | None, header: str, ledger: Ledger
) -> tuple[Moments, Moments]:
    """The start and the end, with no time where theirs is only a placeholder."""
    names = [] if offences is None else list(offences.cat.categories)
    kind = np.zeros(len(start.day), int) if offences is None else offences.cat.codes.to_numpy() + 1
    timed = np.bincount(kind, start.timed, len(names) + 1)
    for stamp, seconds in PLACEHOLDERS.items():
        at = start.seconds == seconds
        heaped = np.bincount(kind, at, len(names) + 1) >= NEARLY_ALL * timed
        everywhere = at.sum() >= max(FEWEST, NEARLY_ALL * timed.sum())
        if not everywhere and not (heaped & (timed >= FEWEST)).any():
            continue
        withheld = everywhere | (heaped & (timed >= FEWEST_BESIDE_OTHERS))
        rows = at & withheld[kind]
        if ledger.rule("withheld-times", rows) == "keep":
            continue
        start = _untimed(start, rows)
        end = _untimed(end, rows & (end.seconds == seconds))
        listed = [name for name, hidden in zip(names, withheld[1:], strict=True) if hidden]
        which = "incident" if everywhere or not listed else f"incident of {', '.join(listed[:6])}"
        warning = (
            f'In "{header}", nearly every {which} is at {stamp}, so those times seem withheld. '
            f"These {rows.sum():,} rows count for their days, and say nothing about hours."
        )
        ledger.warnings += about(HOURS, [warning])
    return start, end


def _untimed(moments: Moments, rows: np.ndarray) -> Moments:
    seconds = np.where(rows, np.nan, moments.seconds)
    return replace(moments, seconds=seconds, bare_hour=moments.bare_hour & ~rows)
