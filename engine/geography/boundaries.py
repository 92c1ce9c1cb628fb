"""Named areas, and the incidents in each."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import FloatArray, IntArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.geography.features import Features
from engine.geography.points import degrees_of
from engine.inputs.cells.values import label_key

NONE_INSIDE = (
    "No incident lies inside the boundaries. Check that they are of the same place, and that the "
    "incidents have coordinates in the right system."
)
MOST_COMPARED = 20_000
# An area with another name is a boundary's only if each holds this share of the other's incidents.
SAME_PLACE = 0.7
_NAMING = re.compile(r"name|beat|dist|precinct|neigh|zone|ward|sector|area|borough|div|label", re.I)
_BOOKKEEPING = re.compile(
    r"^(f|g|object|global)?_?id(_?\d)?$|shape|leng|perim|acre|sq_?[mkf]", re.I
)


@dataclass(frozen=True, eq=False)
class Boundaries:
    """One shape, in degrees, for each name in the file's `column`."""

    column: str
    names: tuple[str, ...]
    shapes: Any

    def holding(self, incidents: Incidents) -> IntArray:
        """Each incident's index in `names`, or -1. One on a shared edge goes to the first."""
        return holding(self.shapes, *degrees_of(incidents))

    def give_areas(self, incidents: Incidents) -> Incidents:
        """Incidents with no area column get one. Those that have one are returned as they are."""
        if "area" in incidents.details:
            return incidents
        codes = self.holding(incidents)
        if (codes < 0).all():
            raise InputError(NONE_INSIDE)
        area = pd.Categorical.from_codes(codes, list(self.names)).remove_unused_categories()
        written = incidents.as_written
        return replace(
            incidents,
            details=incidents.details.assign(area=area),
            as_written=written and self.give_areas(written),
        )

    def match(self, incidents: Incidents) -> dict[str, int]:
        """For each of the incidents' areas that has a boundary, that boundary's index.

        Where the incidents have locations, these decide: they find a misspelt name, and keep
        beat 3 from being drawn as precinct 3.
        """
        areas, area = incidents.areas()
        by_key = {_key(name): index for index, name in enumerate(self.names)}
        inside = self.holding(incidents)
        both = np.zeros((len(areas), len(self.names)))
        np.add.at(both, (area[inside >= 0], inside[inside >= 0]), 1)
        matched = {}
        for name, row in zip(areas, both, strict=True):
            named, most = by_key.get(_key(name)), int(row.argmax())
            if named is not None and (row.sum() < 10 or row[named] >= row.sum() / 2):
                matched[name] = named
            elif row[most] >= SAME_PLACE * max(row.sum(), both[:, most].sum(), 10):
                matched[name] = most
        return matched


def name_boundaries(
    polygons: Features, incidents: Incidents | None = None, column: str | None = None
) -> Boundaries:
    """Name polygons by `column`, or by the one that agrees with the incidents' own areas."""
    import shapely

    if column is not None and column not in polygons.columns:
        raise InputError(
            f'"{polygons.name}" has no column "{column}". It has: {", ".join(polygons.columns)}.'
        )
    column = column or _agreeing(polygons, incidents) or _likeliest(polygons)
    written = polygons.columns.get(column) or [""] * len(polygons)
    labels = [re.sub(r"^(\d+)\.0+$", r"\1", text.strip()) for text in written]
    labels = [text or f"Area {row + 1}" for row, text in enumerate(labels)]
    groups = pd.Series(range(len(labels))).groupby(labels).indices
    names = tuple(sorted(groups, key=_in_order))
    shapes = np.empty(len(names), object)
    shapes[:] = [
        shapely.union_all(polygons.shapes[rows]) if len(rows) > 1 else polygons.shapes[rows[0]]
        for rows in map(groups.get, names)
    ]
    return Boundaries(column, names, shapes)


def holding(shapes: Any, x: FloatArray, y: FloatArray) -> IntArray:
    """For each point, the first of the shapely polygons that holds or touches it, or -1."""
    import shapely

    found = np.full(len(x), -1)
    order = np.argsort(x)
    east = x[order]
    shapely.prepare(shapes)
    for index, (left, bottom, right, top) in enumerate(shapely.bounds(shapes)):
        rows = order[np.searchsorted(east, left) : np.searchsorted(east, right, side="right")]
        rows = rows[(y[rows] >= bottom) & (y[rows] <= top) & (found[rows] < 0)]
        found[rows[shapely.intersects_xy(shapes[index], x[rows], y[rows])]] = index
    return found


def _key(name: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", label_key(name))


def _in_order(name: str) -> str:
    """Sorts 9 before 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def _agreeing(polygons: Features, incidents: Incidents | None) -> str:
    if incidents is None or "area" not in incidents.details or not polygons.columns:
        return ""
    areas, area = incidents.areas()
    keys = np.array([_key(name) for name in areas], object)
    step = -(-len(incidents) // MOST_COMPARED) or 1
    inside = holding(polygons.shapes, *(values[::step] for values in degrees_of(incidents)))

    def agreement(column: str) -> float:
        theirs = np.array([_key(text) for text in polygons.columns[column]], object)
        if (inside < 0).all():
            return float(np.isin(keys, theirs).mean())
        return float((theirs[inside] == keys[area[::step]])[inside >= 0].mean())

    best = max(polygons.columns, key=agreement)
    return best if agreement(best) > 0.5 else ""


def _likeliest(polygons: Features) -> str:
    """The column that tells most polygons apart and is called something like a name."""

    def merit(column: str) -> tuple[bool, bool, bool, float]:
        values = polygons.columns[column]
        distinct = len(set(values) - {""}) / len(values)
        measured = any(re.fullmatch(r"-?\d+\.\d*[1-9]\d*", text) for text in values)
        usable = not measured and not _BOOKKEEPING.search(column) and distinct > 0
        return usable, distinct > 0.5, bool(_NAMING.search(column)), distinct

    best = max(polygons.columns, key=merit, default="")
    return best if best and merit(best)[0] else ""
