"""An export that stops at a round number of rows was probably cut there."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.observed.faults import Fault, Shortfall, day_of, spoken

PORTALS = (1000, 2000, 5000, 10_000, 20_000, 25_000, 50_000, 100_000, 250_000, 500_000, 1_000_000)
SPREADSHEETS = (65_535, 65_536, 1_048_575, 1_048_576)
ORDERLY = 0.98
REMEDY = "Export again without the limit."


def find_cut(
    rows: int,
    day: FloatArray,
    period: tuple[int, int],
    columns: dict[str, tuple[str, pd.Categorical]],
) -> Fault | None:
    """What a cut took depends on how the rows were sorted. `day` and `columns` are in row order."""
    if rows not in PORTALS + SPREADSHEETS:
        return None
    first, last = map(day_of, period)
    cutter = "the portal" if rows in PORTALS else "a spreadsheet"
    found = f"The file has exactly {rows:,} rows, so it was probably cut by {cutter}"
    fault = Fault(
        "truncated",
        first,
        last,
        f"{found}.",
        f"What is missing cannot be told, so every count may be too low. {REMEDY}",
    )
    for header, (role, labels) in columns.items():
        codes = labels.codes
        changes = np.flatnonzero(codes[1:] != codes[:-1])
        if not 0 < len(changes) <= len(labels.categories) or codes[-1] < 0:
            continue
        name, own = str(labels[-1]), day[changes[-1] + 1 :]
        found += f'. It is sorted by "{header}", so there may be more {role}s, and "{name}"'
        fault = replace(fault, column=header, found=f"{found} is incomplete.", **{role: name})  # type: ignore[arg-type]
        if not (direction := _direction(own)):
            return fault
        reached = float(own[np.isfinite(own)][-1])
        span = (reached + 1, np.inf) if direction > 0 else (-np.inf, reached)
        return replace(
            fault,
            first=day_of(reached) if direction > 0 else first,
            last=last if direction > 0 else day_of(reached),
            found=f"{found} {'stops' if direction > 0 else 'begins'} on {spoken(day_of(reached))}.",
            done=f"That {role} counts as not observed for the rest, and the total allows for it. "
            f"{REMEDY}",
            shortfalls=(Shortfall(*span, column=header, names=(name,)),),
        )
    if direction := _direction(day):
        edge = last if direction > 0 else first
        return replace(
            fault,
            first=edge,
            last=edge,
            found=f"{found}. It is sorted by date, and {'stops' if direction > 0 else 'begins'} "
            f"on {spoken(edge)}.",
            done=f"The days that it holds are used. {REMEDY}",
        )
    return fault


def _direction(day: FloatArray) -> int:
    """1 if the days rise, -1 if they fall, and 0 if they are in no order."""
    sample = day[:: len(day) // 5000 + 1]
    steps = np.sign(np.diff(sample[np.isfinite(sample)]))
    moves = np.count_nonzero(steps)
    return int(np.sign(steps.sum())) if moves >= 3 and abs(steps.sum()) >= ORDERLY * moves else 0
