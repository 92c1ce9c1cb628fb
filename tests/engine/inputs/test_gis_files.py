"""GeoPackages, shapefiles, xls and ods, which native code reads in a process apart."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer

from engine import InputError
from engine.inputs import read
from engine.inputs.files import native_jobs
from engine.inputs.files.gis import read_layer
from tests.engine.inputs.exports import FRAME, POINTS, assert_is_the_export, xls, zipped
from tests.tables import read_text


def write_layer(path, crs="EPSG:26996", rows=40, **options):
    points = Transformer.from_crs(4326, crs, always_xy=True).transform(*np.array(POINTS[:rows]).T)
    fields = [FRAME[header].to_numpy(object)[:rows] for header in FRAME.columns[:3]]
    shapes = shapely.to_wkb(shapely.points(*points))
    pyogrio.raw.write(
        path, shapes, fields, list(FRAME.columns[:3]), crs=crs, geometry_type="Point", **options
    )


def test_a_geopackages_longest_layer_is_read_and_its_views_are_not_run(tmp_path):
    path = tmp_path / "crime.gpkg"
    write_layer(path, rows=3, layer="stations")
    write_layer(path, layer="incidents")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)"
            " SELECT i FROM n; INSERT INTO gpkg_contents (table_name, data_type) "
            "VALUES ('endless', 'attributes');"
        )
    assert "stations, incidents" in assert_is_the_export(path.read_bytes())


def test_a_shapefile_in_a_folder_in_an_old_encoding(tmp_path):
    write_layer(tmp_path / "crime.shp", encoding="cp1252")
    (tmp_path / "crime.cpg").unlink()
    assert_is_the_export(read(tmp_path))
    with pytest.raises(InputError, match="one part of a shapefile"):
        read(tmp_path / "crime.shp")


def test_a_shapefile_with_no_system_takes_the_users(tmp_path):
    write_layer(tmp_path / "crime.shp")
    parts = {p.name: p.read_bytes() for p in tmp_path.glob("crime.*") if p.suffix != ".prj"}
    assert_is_the_export(zipped(parts), crs="EPSG:26996")


def test_gdal_keeps_only_the_named_drivers(tmp_path):
    (tmp_path / "private.csv").write_text("date,note\n2024-01-13,private\n")
    pointer = tmp_path / "layer.shp"
    pointer.write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{tmp_path}/private.csv'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    assert pyogrio.read_info(pointer)["driver"] == "OGR_VRT"
    command = [sys.executable, "-P", native_jobs.__file__, "layer", pointer, "[null, 9, 9999]"]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert "not recognized as being in a supported file format" in ended.stderr
    with pytest.raises(InputError, match="not a whole shapefile"):
        read_text(zipped({"a.shp": pointer.read_bytes(), "a.dbf": b""}))


def test_boundaries_keep_their_shapes_and_follow_no_link():
    ring = [[0, 0], [4, 0], [4, 3], [0, 0]]
    feature = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}}
    link = {"type": "link", "properties": {"href": "elsewhere.prj"}}
    document = {"crs": link, "features": [feature | {"properties": {"beat": 7}}]}
    layer = read_layer("beats.geojson", json.dumps(document).encode())
    assert shapely.from_wkb(layer.geometry)[0].area == 6
    assert (layer.columns["beat"].to_pylist(), layer.crs) == (["7"], "EPSG:4326")


def test_another_database_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "records.db")) as database:
        database.execute("CREATE TABLE incidents (date)")
    with pytest.raises(InputError, match="not a plain GeoPackage"):
        read(tmp_path / "records.db")


def test_xls():
    rows = [list(FRAME), *FRAME.to_numpy().tolist()]
    assert_is_the_export(xls((i, j, v) for i, row in enumerate(rows) for j, v in enumerate(row)))
    with pytest.raises(InputError, match=r"limit|damaged"):
        read_text(xls([(0, 0, "date"), (65_000, 60_000, "x")]))


def test_ods(tmp_path):
    fields = [FRAME[header].to_numpy(object if i < 3 else float) for i, header in enumerate(FRAME)]
    pyogrio.raw.write(tmp_path / "crime.ods", None, fields, list(FRAME), driver="ODS")
    assert_is_the_export(read(tmp_path / "crime.ods"))
