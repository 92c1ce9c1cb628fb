"""A dataset's boundaries and streets: keeping them, and the areas that boundaries give its rows."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.datasets import Incidents
from engine.errors import InputError
from engine.geography.boundaries import NONE_INSIDE, holding, name_boundaries
from engine.geography.features import NO_SYSTEM, Features, read_lines, read_polygons
from engine.geography.points import degrees_of, has_coordinates
from engine.inputs.files.source import Source
from engine.inputs.files.table import Table
from engine.inputs.kinds.recognise import find_kind, find_roles
from engine.inputs.options import ReadOptions
from engine.inputs.points.locate import locate
from engine.inputs.roles.profile import profile_columns
from engine.samples.catalogue import sample_name
from engine.samples.city_map import beats_export, streets_export
from engine.store import Store
from engine.store.datasets import FORMAT
from engine.store.files import read_record

READERS = {"boundaries": read_polygons, "streets": read_lines}
_OF_THE_SAMPLE = {"boundaries": beats_export, "streets": streets_export}


@dataclass(frozen=True)
class Surroundings:
    """What is known of the place that `source` is from. A layer is read when first asked for.

    `given` holds, by role, layers that stand in for the stored ones.
    """

    source: Source
    store: Store | None
    given: tuple[tuple[str, Features | None], ...] = ()

    def own(self, role: str) -> Features | None:
        """The user's "boundaries" or "streets"."""
        if role in (given := dict(self.given)) or not self.store:
            return given.get(role)
        path = self.store.datasets.attachment(self.source.sha256, role)
        try:
            return _stored(path, path.stat().st_mtime_ns)
        except OSError:
            return None

    def layer(self, role: str) -> Features | None:
        """The user's, or else the simulated city's."""
        return self.own(role) or (_sampled(role) if sample_name(self.source) == "city" else None)

    def keep(self, role: str, features: Features | None) -> None:
        """Store a layer with the dataset, in degrees, or with None remove it."""
        record = features and {
            "name": features.name,
            "wkb": [shape.hex() for shape in features.wkb],
            "columns": features.columns,
        }
        if self.store:
            self.store.datasets.attach(self.source.sha256, role, record or None)


@lru_cache(maxsize=4)
def _stored(path: Path, modified: int) -> Features | None:
    if not (record := read_record(path, FORMAT)):
        return None
    columns = {name: tuple(texts) for name, texts in record["columns"].items()}
    return Features(record["name"], tuple(map(bytes.fromhex, record["wkb"])), columns)


@lru_cache
def _sampled(role: str) -> Features:
    return READERS[role](Source("simulated", _OF_THE_SAMPLE[role]()))


def check_overlap(features: Features, incidents: Incidents) -> None:
    """Refuse a layer of another place, before it is stored."""
    import shapely

    west, south, east, north = shapely.total_bounds(features.shapes)
    x, y = degrees_of(incidents)
    inside = (x >= west) & (x <= east) & (y >= south) & (y <= north)
    if not np.isnan(x).all() and not inside.any():
        raise InputError(
            f'"{features.name}" lies around {(south + north) / 2:.2f}, {(west + east) / 2:.2f}, '
            f"and the incidents around {np.nanmedian(y):.2f}, {np.nanmedian(x):.2f}. Check that "
            "they are of the same place, and that the incidents' coordinate system is right."
        )
    if np.isnan(x).all() and has_coordinates(incidents):
        raise InputError(NO_SYSTEM.format(features.name))


def with_areas(
    table: Table, options: ReadOptions, polygons: Features | None
) -> tuple[Table, ReadOptions]:
    """A table of located incidents with no area gains a column of them, and the role for it.

    As a column, it can be filtered and grouped by like any other.
    """
    if polygons is None:
        return table, options
    named = name_boundaries(polygons)
    word = named.column if re.fullmatch(r"[^\W\d_]{4,}", named.column) else "Area"
    header = f"{'Area' if word.lower() == 'name' else word.capitalize()} (from boundaries)"
    chosen = {role: name for role, name in options.columns.items() if header not in name}
    bare, profiles = replace(options, columns=chosen), profile_columns(table)
    if "area" in chosen or find_kind(table, profiles, bare) != "incidents":
        return table, options
    roles = find_roles("incidents", table, profiles, bare)
    if "area" in roles or "latitude" not in (points := locate(table, roles, bare).columns):
        return table, options
    inside = holding(named.shapes, points["longitude"], points["latitude"])
    if (inside < 0).all():
        raise InputError(NONE_INSIDE)
    column = pa.array(["", *named.names]).take(inside + 1)
    notes = table.notes
    if (outside := int(((inside < 0) & ~np.isnan(points["latitude"])).sum())) > 0.02 * len(table):
        notes += (f'{outside:,} located rows lie outside "{polygons.name}", and have no area.',)
    return (
        replace(table, columns=table.columns | {header: column}, notes=notes),
        replace(options, columns=chosen | {"area": header}),
    )
