"""The part that each row of a file plays: treated, nearby, control or none."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import BoolArray, IntArray
from engine.effect.design import Design
from engine.errors import InputError
from engine.inputs import Reading
from engine.inputs.cells.values import labels

TREATED, NEARBY, CONTROL, UNUSED = range(4)
_SIGN = re.compile(r"!=|[<>=]")
NO_TREATED_UNIT = (
    "No treated unit was given. Say what was treated: values of a column (such as beat=12), saved "
    "hot spots or a polygon file. If it applied everywhere, choose that instead."
)
EVERYTHING_TREATED = (
    "Everything is treated or nearby, so no untreated unit is left to compare with. Treat fewer "
    "units, narrow the buffer, or export untreated areas too. If it did apply everywhere, choose "
    "that instead: the whole file is then judged against its own past, which is weaker evidence."
)


@dataclass(frozen=True, eq=False)
class Grouping:
    """Each row's unit, or -1 if it has none; each unit's name and part."""

    unit: IntArray
    names: tuple[str, ...]
    part: IntArray

    @classmethod
    def of(cls, code: IntArray, names: list[str], part: IntArray) -> "Grouping":
        """From each row's place and part. A place whose rows differ in part is split."""
        placed = code >= 0
        keys = code[placed] * 4 + part[placed]
        used = np.bincount(keys, minlength=1) > 0
        unit = np.full(len(code), -1)
        unit[placed] = (used.cumsum() - 1)[keys]
        place, parts = np.divmod(np.flatnonzero(used), 4)
        return cls(unit, tuple(names[i] for i in place), parts)


def named_by(reading: Reading, column: str) -> tuple[IntArray, list[str]]:
    """Each row's index among a column's values, or -1 for a blank, and those values."""
    cells = pa.array(reading.column(column), pa.string())
    found = labels(cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells)
    return found.codes.astype(np.int64), list(found.categories)


def column_of(conditions: tuple[str, ...]) -> str | None:
    """The one column that all the conditions are about, if there is one."""
    columns = {_SIGN.split(text)[0].strip() if _SIGN.search(text) else None for text in conditions}
    return columns.pop() if len(columns) == 1 else None


def meeting(reading: Reading, conditions: tuple[str, ...], by: str | None, what: str) -> BoolArray:
    """The rows that meet any of the conditions. A bare value names a unit."""
    rows = np.zeros(len(reading.data), bool)
    for text in conditions:
        try:
            met = reading.matching(text if _SIGN.search(text) or not by else f"{by}={text}")
        except InputError as error:
            reason = str(error).removeprefix("The filter matches no rows: ")
            raise InputError(f"No {what} unit matches {text}. {reason}") from error
        if not met.any():
            raise InputError(
                f"No {what} unit matches {text} among the rows in use. Loosen the filters or the "
                "dates, or choose other units."
            )
        rows |= met
    return rows


def parts_of(
    reading: Reading, design: Design, by: str | None, treated: BoolArray, nearby: BoolArray
) -> IntArray:
    """Treated comes before nearby, and nearby before control."""
    part = np.full(len(treated), UNUSED if design.controls else CONTROL)
    part[meeting(reading, design.controls, by, "control")] = CONTROL
    part[nearby] = NEARBY
    part[treated] = TREATED
    return part


def whole_units(code: IntArray, rows: BoolArray) -> BoolArray:
    """Every row of the units that have any of `rows`."""
    return np.isin(code, pd.unique(code[rows & (code >= 0)]))


def noun_for(header: str) -> str:
    """What to call a unit: a beat if the column says so, and otherwise an area."""
    known = r"block|beat|district|precinct|state|county|neighbou?rhood|zone|ward|sector|borough"
    found = re.search(rf"(?<![a-z])({known}|tract|city|site)(?![a-z])", header.casefold())
    return found[1] if found else "area"
