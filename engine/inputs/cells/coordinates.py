"""Coordinates from cells of text: one to a cell, or a pair in one."""

import contextlib
import re
import struct

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import FloatArray
from engine.inputs.cells.values import as_mask, numbers

_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_DECIMAL = r"[-+]?\d+\.\d+"
# Each spelling says which axis comes first. A bare pair is taken as latitude, longitude.
_PAIRS = (
    rf"(?i)POINT ?Z?M? ?\(+ ?(?P<x>{_NUMBER}),? +(?P<y>{_NUMBER})",
    rf"(?i)coordinates\W{{1,4}}\[\s*(?P<x>{_NUMBER}),\s*(?P<y>{_NUMBER})",
    rf"(?is)\blat[a-z]*[^\w-]{{1,6}}(?P<y>{_NUMBER}).*\b(?:lon|lng)[a-z]*[^\w-]{{1,6}}(?P<x>{_NUMBER})",
    rf"(?is)\b(?:lon|lng)[a-z]*[^\w-]{{1,6}}(?P<x>{_NUMBER}).*\blat[a-z]*[^\w-]{{1,6}}(?P<y>{_NUMBER})",
    rf"^c\((?P<x>{_NUMBER}), ?(?P<y>{_NUMBER})\)$",
    rf"(?:^|[(\[]) ?(?P<y>{_DECIMAL})°?(?: ?[,;] ?| +)(?P<x>{_DECIMAL})°? ?[)\]]?$",
    r"^[(\[]? ?(?P<y>[-+]?\d+,\d+)(?: ?; ?|,? +)(?P<x>[-+]?\d+,\d+) ?[)\]]?$",
)
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([NSEWO-]?) ?{_PART} ?[°º:d ]? ?(?:{_PART} ?['\u2032’: ] ?)?"
    rf"(?:{_PART} ?(?:\"|″|”|'')?)? ?([NSEWO]?)"
)
_COMPASS_PAIR = r"^\(?(?P<y>\d[^A-Za-z]*[NS])[,; ]+(?P<x>\d[^A-Za-z]*[EWO])\)?$"
_HEX_POINT = r"^0101000000[0-9A-Fa-f]{32}$|^0101000020[0-9A-Fa-f]{40}$"


def axis_values(column: pa.Array, degrees: bool) -> FloatArray:
    """One axis, with NaN for anything unreadable. In `degrees`, no mark stands for thousands."""
    values = numbers(column)
    if degrees and (np.abs(values) > 180).any():
        values = numbers(pc.replace_substring(column, ",", "."))
    unread = np.flatnonzero(np.isnan(values))
    if degrees and len(unread):
        spelt = column.take(unread).dictionary_encode()
        angles = np.array([_angle(text) for text in spelt.dictionary.to_pylist()])
        values = values.copy()
        values[unread] = angles[spelt.indices.to_numpy()]
    return values


def _angle(text: str) -> float:
    """Degrees, perhaps with minutes, seconds and a compass letter. O is the Romance west."""
    if len(text) > 30 or not (found := _SEXAGESIMAL.fullmatch(text)):
        return np.nan
    before, *parts, after = found.groups("")
    whole, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    if max(minutes, seconds) > 60 or not (before.isalpha() or after or re.search("[°º]", text)):
        return np.nan
    sign = -1 if set(before + after) & set("SWO-") else 1
    return sign * (whole + minutes / 60 + seconds / 3600)


def pair_values(column: pa.Array) -> tuple[FloatArray, FloatArray]:
    """The east and north of cells that hold both, with NaN for any other cell."""
    east, north = np.full((2, len(column)), np.nan)
    rows = np.flatnonzero(as_mask(pc.match_substring_regex(column, r"\d\D+\d|^0101")))
    for pattern in (*_PAIRS, _COMPASS_PAIR):
        if not len(rows):
            return east, north
        found = pc.extract_regex(column.take(rows), pattern)
        matched = as_mask(found.is_valid())
        if matched.any():
            for axis, name in ((east, "x"), (north, "y")):
                cells = pc.replace_substring(found.filter(matched).field(name), ",", ".")
                axis[rows[matched]] = axis_values(cells, degrees=True)
        rows = rows[~matched]
    for row in rows[as_mask(pc.match_substring_regex(column.take(rows), _HEX_POINT))]:
        with contextlib.suppress(struct.error):
            east[row], north[row] = struct.unpack("<2d", bytes.fromhex(column[row].as_py()[-32:]))
    return east, north
