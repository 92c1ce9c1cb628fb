import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from engine import InputError
from engine.geography import locate, name_boundaries, read_lines, read_polygons
from engine.inputs import ReadOptions, Source, read
from engine.samples import open_sample
from engine.samples.city_map import beats_export, streets_export


def test_portlands_shapefile_in_feet_has_its_published_area_and_holds_every_call(shared):
    calls = read(shared / "places/portland_calls.csv.gz", ReadOptions(crs="EPSG:2913")).data
    districts = read_polygons(shared / "places/portland_districts.zip")
    square_miles = shapely.area(districts.in_metres(locate(calls).plane)).sum() / 1609.344**2
    assert square_miles == pytest.approx(147.7, abs=0.1)
    assert shapely.is_valid(districts.shapes).all()
    named = name_boundaries(districts, calls)
    assert (named.column, len(named.names)) == ("DISTRICT", 60)
    assert named.give_areas(calls).details["area"].notna().all()


def test_chicagos_split_district_is_one_and_73_assaults_lie_in_none(shared):
    assaults = read(shared / "places/chicago_assaults.csv.gz").data
    named = name_boundaries(read_polygons(shared / "places/chicago_districts.geojson"), assaults)
    assert len(named.names) == 23
    assert (named.holding(assaults) < 0).sum() == 73


@pytest.fixture(scope="module")
def city():
    return read(open_sample("city")).data


def test_boundaries_give_the_beats_back_and_match_areas_by_place_before_name(city):
    beats = name_boundaries(read_polygons(Source("beats.geojson", beats_export())))
    bare = replace(city, details=city.details.drop(columns="area"))
    assert beats.give_areas(bare).details["area"].tolist() == city.details["area"].tolist()

    swapped = {"101": "304", "304": "Misspelt"}
    renamed = city.details["area"].cat.rename_categories(lambda name: swapped.get(name, name))
    matched = beats.match(replace(city, details=city.details.assign(area=renamed)))
    assert [beats.names[matched[name]] for name in ("304", "Misspelt")] == ["101", "304"]

    zones = city.details["area"].astype(str).str[0] + "01"
    assert beats.match(replace(city, details=city.details.assign(area=zones))) == {}


def test_the_wrong_kind_of_file_or_of_coordinates_is_explained(city):
    with pytest.raises(InputError, match="holds lines, and polygons are needed"):
        read_polygons(Source("streets.geojson", streets_export()))
    assert len(read_lines(Source("streets.geojson", streets_export()))) == 77

    def beats_times(factor):
        document = json.loads(beats_export())
        for feature in document["features"]:
            shape = feature["geometry"]
            shape["coordinates"] = (np.array(shape["coordinates"]) * factor).tolist()
        return Source("beats.geojson", json.dumps(document).encode())

    with pytest.raises(InputError, match="coordinate system"):
        read_polygons(beats_times(10_000))
    bare = replace(city, details=city.details.drop(columns="area"))
    with pytest.raises(InputError, match="No incident lies inside"):
        name_boundaries(read_polygons(beats_times(0.5))).give_areas(bare)
