"""Polygons and lines from a GIS file in any coordinate system, held in degrees."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from engine.datasets.fingerprint import fingerprint
from engine.errors import InputError
from engine.geography.plane import Plane
from engine.inputs.files.source import Source

LINES, POLYGONS = 1, 2
NO_SYSTEM = (
    '"{}" cannot be laid over incidents whose x and y have no coordinate system. Name that '
    "system when reading them, as in EPSG:2913."
)
_WORDS = {0: "points", LINES: "lines", POLYGONS: "polygons"}


@dataclass(frozen=True, eq=False)
class Features:
    """`wkb` holds each feature's valid geometry in degrees, and `columns` its attributes as text.

    `skipped` counts the file's features that were empty or of another kind.
    """

    name: str
    wkb: tuple[bytes, ...] = field(repr=False)
    columns: Mapping[str, tuple[str, ...]] = field(repr=False)
    skipped: int = 0

    def __len__(self) -> int:
        return len(self.wkb)

    @cached_property
    def shapes(self) -> Any:
        """An array of shapely geometries, in degrees."""
        import shapely

        return shapely.from_wkb(np.array(self.wkb, object))

    @cached_property
    def digest(self) -> str:
        return fingerprint(hashlib.sha256(b"".join(self.wkb)).digest(), dict(self.columns))

    def in_metres(self, plane: Plane | None) -> Any:
        """An array of shapely geometries on the incidents' plane."""
        if plane is None:
            raise InputError(NO_SYSTEM.format(self.name))
        return plane.shapes_in_metres(self.shapes)


def read_polygons(source: Source | str | Path) -> Features:
    """Read GeoJSON, a zipped shapefile or a GeoPackage. Invalid polygons are mended."""
    return _read(source, POLYGONS)


def read_lines(source: Source | str | Path) -> Features:
    """Read street lines from GeoJSON, a zipped shapefile or a GeoPackage."""
    return _read(source, LINES)


def _read(source: Source | str | Path, dimension: int) -> Features:
    import shapely

    from engine.inputs.files.gis import read_layer

    source = source if isinstance(source, Source) else Source.from_path(source)
    layer = read_layer(source.name, source.content)
    shapes = shapely.force_2d(shapely.from_wkb(layer.geometry, on_invalid="ignore"))
    found = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    if not (found == dimension).any():
        held = " and ".join(word for kind, word in _WORDS.items() if kind in found)
        raise InputError(
            f'"{source.name}" holds {held or "no shapes"}, and {_WORDS[dimension]} are needed '
            "here. Boundaries are polygons, and streets are lines."
        )
    rows = np.flatnonzero(found == dimension)
    shapes = _only(_in_degrees(shapes[rows], layer.crs, source.name), dimension)
    kept = ~shapely.is_empty(shapes)
    if not kept.any():
        raise InputError(f'The shapes in "{source.name}" have no extent. Export it again.')
    columns = {
        name: tuple(text or "" for text in column.take(rows[kept]).to_pylist())
        for name, column in layer.columns.items()
    }
    wkb = tuple(shapely.to_wkb(shapes[kept]))
    return Features(source.name, wkb, columns, len(found) - len(wkb))


def _in_degrees(shapes: Any, crs: str | None, name: str) -> Any:
    import shapely

    from engine.inputs.points.systems import to_degrees

    points = shapely.get_coordinates(shapes)
    if crs:
        points = np.column_stack(to_degrees(points[:, 0], points[:, 1], crs))
    if not (np.abs(points) <= (180.001, 90)).all():
        raise InputError(
            f'The coordinates in "{name}" are not degrees, and it does not say what they are. '
            "Export it with its coordinate system (for a shapefile, zip the .prj file too)."
        )
    return shapely.set_coordinates(shapes.copy(), points)


def _only(shapes: Any, dimension: int) -> Any:
    """Valid shapes, without the stray parts of another kind that a collection may hold."""
    import shapely

    if dimension == POLYGONS:
        broken = ~shapely.is_valid(shapes)
        shapes[broken] = shapely.make_valid(shapes[broken])
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for row in np.flatnonzero(mixed | (shapely.get_dimensions(shapes) != dimension)):
        parts = shapely.get_parts(shapes[row])
        shapes[row] = shapely.union_all(parts[shapely.get_dimensions(parts) == dimension])
    return shapes
