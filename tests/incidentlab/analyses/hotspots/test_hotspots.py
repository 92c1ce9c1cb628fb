import io
import json
import re
from datetime import date

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
from icalendar import Calendar

from engine.geography import Plane
from engine.hotspots import saved_spots
from engine.inputs import Source
from engine.samples import open_sample
from engine.samples.city_map import beats_export, streets_export
from engine.store import Store
from incidentlab.charts import map_on_page, map_on_tiles
from incidentlab.charts.map import Backdrop, Dots, Labels, Map, Paths, Polygons, Shading


@pytest.fixture
def city(tmp_path):
    """Writes the simulated city's first four months, without some columns."""

    def write(*dropped, **added):
        table = pd.read_csv(io.BytesIO(open_sample("city").content)).iloc[:2600]
        table.assign(**added).drop(columns=list(dropped)).to_csv(tmp_path / "city.csv", index=False)
        (tmp_path / "beats.geojson").write_bytes(beats_export())
        (tmp_path / "streets.geojson").write_bytes(streets_export())
        return tmp_path / "city.csv"

    return write


def test_every_export_holds_the_same_spots_and_no_house(document, city, tmp_path):
    path = city(Address=lambda t: t["Address"].str.replace(r"\d+ block of", "7431", regex=True))
    options = ("--to", "2024-03-31", "--cover", 0.5, "--sheets", 2, "--save", "Spring")
    found = document("hotspots", path, *options, "--out", tmp_path / "out")
    assert (found["from"], found["to"]) == ("2024-04-01", "2024-06-30")
    assert set(found["backtest"]["baselines"]) >= {"counts_28_days", "counts_all", "kernel_density"}
    shapes = shapely.from_geojson([json.dumps(spot["geometry"]) for spot in found["spots"]])
    for kind in ("geojson", "gpkg", "kml"):
        about, _, written, fields = pyogrio.raw.read(tmp_path / f"out/hot-spots.{kind}")
        assert shapely.hausdorff_distance(shapely.from_wkb(written), shapes).max() < 1e-6
        expected = fields[list(about["fields"]).index("expected")]
        assert expected == pytest.approx([spot["expected"] for spot in found["spots"]])
    texts = [
        file for file in (tmp_path / "out").iterdir() if file.suffix in (".csv", ".ics", ".kml")
    ]
    assert len(texts) > 5
    assert not any(re.search(r"7431 [A-Z\d]", file.read_text("utf-8")) for file in texts)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "out/spot-sheets.pdf").read_bytes())) == 2
    assert [(saved.name, saved.made) for saved in saved_spots(Store())] == [
        ("Spring", date(2024, 4, 1))
    ]

    events = Calendar.from_ical((tmp_path / "out/visits.ics").read_bytes()).walk("VEVENT")
    assert len({event["uid"] for event in events}) == len(found["visits"]) == 21
    for event, visit in zip(events, found["visits"], strict=True):
        assert f"{event.decoded('dtstart'):%A %H:%M}" == f"{visit['day']} {visit['from']}"
        assert event["rrule"]["count"] == [13]


def test_rows_after_the_last_day_do_not_touch_the_forecast(document, city):
    def spots(path):
        return document("hotspots", path, "--to", "2024-03-10", "--no-cache")["spots"]

    whole = spots(city())
    later = lambda table: table["Occurred from"] >= "2024-03-11"  # noqa: E731
    assert spots(city(Latitude=lambda t: t["Latitude"].mask(later(t), 39.001))) == whole


def test_boundaries_give_areas_streets_give_names_and_both_stay_with_the_data(
    document, command, city, tmp_path
):
    beat_202 = document("check", city(), "--where", "Beat=202")["rows_used"]
    path = city("Zone", "Beat", "Address")
    layers = ("--boundaries", tmp_path / "beats.geojson", "--streets", tmp_path / "streets.geojson")
    first = document("hotspots", path, *layers)["spots"][0]
    assert (first["area"], set(first["name"].split(" & "))) == (
        "Beat 202",
        {"Larch Avenue", "19th Street"},
    )
    assert document("check", path, "--where", "area=202")["rows_used"] == beat_202
    assert "area" not in document("check", path, "--boundaries", "none")["columns"]

    Store().datasets.delete(Source.from_path(path).sha256)
    assert not list((Store().home / "datasets").glob("*.json"))
    status, _, error = command("check", city(Latitude=lambda t: t["Latitude"] + 2), *layers)
    assert status == 2
    assert "of the same place" in error


def test_with_no_coordinates_areas_are_ranked_and_shaded(document, command, city, tmp_path):
    path = city("Latitude", "Longitude", "Zone")
    out = ("--boundaries", tmp_path / "beats.geojson", "--out", tmp_path / "out")
    found = document("hotspots", path, *out)
    assert [spot["geometry"] for spot in found["spots"]] == [None] * 12
    assert "latitude and longitude" in found["needs"]
    shaded = pd.read_csv(tmp_path / "out/area-map.csv")
    assert shaded["Expected incidents"].tolist() == pytest.approx(
        [s["expected"] for s in found["spots"]]
    )
    status, _, error = command("hotspots", city("Latitude", "Longitude", "Zone", "Beat"))
    assert status == 2
    assert "latitude and longitude" in error


def test_a_map_names_a_server_only_on_tiles_and_its_scale_bar_is_true():
    dots = np.random.default_rng(0).uniform(0, 9000, (3000, 2))
    squares = shapely.box([0, 5000], 0, [4000, 5150], [4000, 150])
    shading = Shading(np.array([1, np.nan]), (0, 2), str)
    marks = [
        Polygons("a", squares, keys=["big", "small"], shading=shading),
        Paths("b", shapely.linestrings([dots[:5]])),
        Dots("<b>c", dots[:2]),
        Labels(["1", "2"], np.zeros((2, 2))),
    ]
    shown = Map(Backdrop(Plane(10, 50), (0, 0, 9000, 9000), dots), marks)
    ends, label = shown.scale_bar()
    assert (label, np.ptp(ends[:, 0])) == ("2 km", 2000)
    figure = map_on_page.map_figure(shown, dark=True)
    assert "http" not in figure.to_json()
    assert {key for trace in figure.data for key in trace.customdata or ()} == {"big", "small"}
    assert "<b>c" not in map_on_page.legend(shown) + str(figure.data)
    assert "cartocdn" in map_on_tiles.deck(shown, Plane(10, 50)).to_json()
    assert np.hypot(*np.diff(marks[-1].offsets(10, 20), axis=0)[0]) > 20
