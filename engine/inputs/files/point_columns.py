"""The points of a GIS format, as two more columns of its table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.inputs.files.json_records import EAST, NORTH
from engine.inputs.points.plausible import placeholders
from engine.inputs.points.systems import to_degrees


def point_columns(
    x: FloatArray, y: FloatArray, crs: str | None
) -> tuple[dict[str, pa.Array], tuple[str, ...]]:
    """In degrees if the file's system is known, and otherwise as written; also gives warnings."""
    notes: tuple[str, ...] = ()
    if crs and len(x):
        try:
            # Once projected, a zero would look like a place.
            x, y = np.where(placeholders(x, y), 0, np.round(to_degrees(x, y, crs), 8))
        except InputError:
            notes = ("The coordinate system that the file names is not a known one.",)
    spelt = (pc.fill_null(pa.array(v, from_pandas=True).cast(pa.string()), "") for v in (x, y))
    return dict(zip((EAST, NORTH), spelt, strict=True)), notes
