"""GeoPackages and shapefiles, for incidents and for boundaries alike.

GDAL sees only a checked copy in an empty folder, from a process that has no other driver.
"""

import sqlite3
import tempfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.errors import InputError
from engine.inputs.files.apart import run_apart
from engine.inputs.files.encoding import to_utf8
from engine.inputs.files.formats import SHAPEFILE_MARK
from engine.inputs.files.grid import Grid
from engine.inputs.files.json_records import SHAPE
from engine.inputs.files.json_tables import find_table
from engine.inputs.files.point_columns import point_columns
from engine.inputs.files.typed_files import as_text
from engine.inputs.files.unpack import Member, unpack
from engine.inputs.options import ReadOptions
from engine.limits import LARGEST_BYTES, MOST_ROWS, check_shape, check_size


@dataclass(frozen=True, eq=False)
class Layer:
    """Attributes as text, and each feature's shape as well-known binary (or None) in `crs`."""

    columns: dict[str, pa.Array]
    geometry: np.ndarray
    crs: str | None
    notes: tuple[str, ...] = ()


def read_layer(name: str, content: bytes) -> Layer:
    """The one layer of a GeoJSON file, a GeoPackage or a zipped shapefile."""
    members = [
        member
        for member in unpack(name, content).members
        if member.format in ("json", "geopackage") or ".shp" in member.parts
    ]
    if len(members) != 1:
        found = ", ".join(member.name for member in members[:5]) or "none"
        raise InputError(
            f'"{name}" must be, or hold, one GeoJSON file, GeoPackage or shapefile (found: '
            f"{found}). Export the layer on its own."
        )
    return _geojson(members[0]) if members[0].format == "json" else _native(members[0], None)


def read_gis(member: Member, options: ReadOptions) -> Grid:
    """A layer's attributes, with its points as two more columns."""
    import shapely

    layer = _native(member, options.sheet)
    columns, notes = layer.columns, layer.notes
    shapes = shapely.from_wkb(layer.geometry, on_invalid="ignore")
    several = shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOINT
    shapes[several] = shapely.get_geometry(shapes[several], 0)
    shapes[shapely.is_empty(shapes)] = None
    x, y = shapely.get_x(shapes), shapely.get_y(shapes)
    if np.isfinite(x).any():
        placed, doubts = point_columns(x, y, layer.crs)
        columns, notes = columns | placed, notes + doubts
    return Grid(list(columns), list(columns.values()), first_row=1, notes=notes)


def _geojson(member: Member) -> Layer:
    import shapely

    table = find_table(member.name, to_utf8(member.name, member.content, None)[0], shapes=True)
    columns = dict(table.columns)
    if SHAPE not in columns:
        raise InputError(f'"{member.name}" is JSON with no shapes in it. Export it as GeoJSON.')
    texts = columns.pop(SHAPE).to_numpy(zero_copy_only=False)
    shapes = shapely.from_geojson(texts, on_invalid="ignore")
    return Layer(columns, shapely.to_wkb(shapes), table.crs or "EPSG:4326")


def _native(member: Member, wanted: str | None) -> Layer:
    name = member.name
    with tempfile.TemporaryDirectory() as folder:
        copy = _shapefile_copy if member.format == "shapefile" else _geopackage_copy
        path = copy(member, Path(folder))
        about = run_apart(name, "layer", path, wanted, MOST_ROWS, LARGEST_BYTES // 2)
        check_shape(name, about["rows"], about["columns"])
        check_size(name, about["bytes"], LARGEST_BYTES // 2)
        table = pa.ipc.open_stream(path.with_name("layer.arrow").read_bytes()).read_all()
    geometry, notes = np.full(len(table), None), []
    columns = {}
    for header, column in zip(table.column_names, table.columns, strict=True):
        if header == about["shapes"]:
            geometry = column.to_numpy()
        else:
            columns[header] = as_text(_decoded(column))
    if len(about["layers"]) > 1 and wanted != about["layer"]:
        notes.append(
            f'Only the longest layer, "{about["layer"]}", was read. '
            f"The file has: {', '.join(about['layers'])}."
        )
    return Layer(columns, geometry, about["crs"], tuple(notes))


def _decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Old shapefiles do not say their encoding."""
    if not pa.types.is_string(column.type):
        return column
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        cells = column.cast(pa.binary()).to_pylist()
        return pa.chunked_array([[(cell or b"").decode("cp1252", "replace") for cell in cells]])
    return column


def _shapefile_copy(member: Member, folder: Path) -> Path:
    parts = member.parts
    if ".dbf" not in parts or not parts.get(".shp", SHAPEFILE_MARK).startswith(SHAPEFILE_MARK):
        raise InputError(
            f'"{member.name}" is not a whole shapefile. Zip its .shp, .shx, .dbf and .prj together.'
        )
    table = parts[".dbf"]
    rows, head, width = (
        int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
    )
    if head + rows * width > len(table):
        raise InputError(f'The .dbf file of "{member.name}" stops short. Export or copy it again.')
    for suffix, content in parts.items():
        (folder / f"layer{suffix}").write_bytes(content)
    return folder / ("layer.shp" if ".shp" in parts else "layer.dbf")


def _geopackage_copy(member: Member, folder: Path) -> Path:
    """Without views, triggers and virtual tables, which can run code or name other files."""
    path = folder / "layer.gpkg"
    path.write_bytes(member.content)
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA writable_schema = ON")
            database.execute(
                "DELETE FROM sqlite_master WHERE type NOT IN ('table', 'index') OR rootpage < 1 "
                "OR (sql NOT LIKE 'CREATE TABLE%' AND type = 'table')"
            )
        with closing(sqlite3.connect(path)) as database:
            tables = database.execute("SELECT name FROM sqlite_master").fetchall()
            computed = database.execute(
                "SELECT 1 FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c "
                "WHERE t.type = 'table' AND c.hidden"
            ).fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f'"{member.name}" is a damaged database. Export it again.') from error
    if computed or ("gpkg_contents",) not in tables:
        raise InputError(
            f'"{member.name}" is a database, but not a plain GeoPackage. Export the table as CSV.'
        )
    return path
