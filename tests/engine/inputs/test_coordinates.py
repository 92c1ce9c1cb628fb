"""One set of points, written in many ways, is located in one place."""

import struct

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.inputs import offer_systems
from tests.tables import read_text

RANDOM = np.random.default_rng(12)
NORTH, EAST = (np.round(RANDOM.normal(middle, 0.02, 80), 3) for middle in (38.63, -90.24))
# The Ordnance Survey's worked example, in "A guide to coordinate systems in Great Britain".
CAISTER_GRID, CAISTER_DEGREES = (651409.903, 313177.270), (1.7161, 52.6580)


def table(**columns):
    rows = len(next(iter(columns.values())))
    times = pd.date_range("2025-01-13 09:17", periods=rows, freq="431min")
    return pd.DataFrame({"occurred": times, **columns}).to_csv(index=False)


def both(form):
    return [form.format(x=x, y=y) for x, y in zip(EAST, NORTH, strict=True)]


def sexagesimal(angle, letter):
    minutes, seconds = divmod(round(abs(angle) * 3600, 1), 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.1f}\"{letter}"


def commas(values):
    return [f"{value:.3f}".replace(".", ",") for value in values]


FORMS = {
    "X and Y": {"X": EAST, "Y": NORTH},
    "X and Y the other way": {"X": NORTH, "Y": EAST},
    "glued": {"centerLong": EAST, "centerLat": NORTH},
    "with a datum": {"LONG_WGS84": EAST, "LAT_WGS84": NORTH},
    "Spanish": {"longitud": EAST, "latitud": NORTH},
    "German": {"Längengrad": EAST, "Breitengrad": NORTH},
    "Italian": {"longitudine": EAST, "latitudine": NORTH},
    "swapped": {"latitude": EAST, "longitude": NORTH},
    "decimal commas": {"lon": commas(EAST), "lat": commas(NORTH)},
    "minutes and seconds": {
        "lon": [sexagesimal(x, "W") for x in EAST],
        "lat": [sexagesimal(y, "N") for y in NORTH],
    },
    "a pair": {"Location 1": both("({y}, {x})")},
    "a pair, east first": {"where": both("[{x}, {y}]")},
    "a pair under an address": {"Location": both("100 MAIN ST\nST LOUIS, MO\n({y}, {x})")},
    "well-known text": {"the_geom": both("POINT ({x} {y})")},
    "well-known binary": {
        "geom": [struct.pack("<BIdd", 1, 1, *p).hex() for p in zip(EAST, NORTH, strict=True)]
    },
    "a dictionary": {"location": both("{{'latitude': '{y}', 'longitude': '{x}'}}")},
    "beside a grid": {"X": EAST * -9e3, "Y": NORTH * 9e3, "Lon": EAST, "Lat": NORTH},
    "beside the city's middle": {"city_lon": -90.2, "city_lat": 38.6, "lon": EAST, "lat": NORTH},
}


@pytest.mark.parametrize("form", FORMS)
def test_degrees_in_any_spelling(form):
    columns = {name: np.broadcast_to(cells, 80) for name, cells in FORMS[form].items()}
    reading = read_text(table(**columns))
    assert reading.report.located == 80
    np.testing.assert_allclose(reading.data.details["latitude"], NORTH, atol=1e-4)
    np.testing.assert_allclose(reading.data.details["longitude"], EAST, atol=1e-4)
    assert form != "swapped" or "swapped" in " ".join(reading.report.warnings)


def test_rs_points_without_quotation_marks():
    assert read_text(table(geometry=both("c({x}, {y})")).replace('"', "")).report.located == 80


def test_zeros_placeholders_and_far_points_are_counted_but_not_located():
    bad = [(0, 0), (-1, -1), (999, 999), (-90.2, 0), (-93.5, 36.6), (90.24, 38.63), (np.nan, 38.6)]
    east, north = np.array(bad * 20).T
    reading = read_text(table(lon=[*EAST, *east], lat=[*NORTH, *north]))
    assert (len(reading.data), reading.report.located) == (220, 80)
    assert "80 are zeros or placeholders and 40 lie far" in " ".join(reading.report.warnings)


@pytest.mark.parametrize(
    ("east", "north"),
    [
        (np.round(RANDOM.normal(0, 0.03, 300), 2), RANDOM.normal(51.48, 0.02, 300)),
        ([*RANDOM.uniform(-122, -72, 298), -157.9, -149.9], [*RANDOM.uniform(30, 46, 298), 21, 61]),
        (
            [*RANDOM.normal(145, 0.1, 280), *RANDOM.uniform(141, 149, 20)],
            [*RANDOM.normal(-37.8, 0.1, 280), *RANDOM.uniform(-38, -34, 20)],
        ),
    ],
    ids=["on the meridian", "with Hawaii and Alaska", "a city and its state"],
)
def test_true_places_are_all_kept(east, north):
    assert read_text(table(longitude=east, latitude=north)).report.located == 300


def grid(order=1):
    x, y = (middle + np.arange(-20, 21) * 7.5 for middle in CAISTER_GRID)
    return table(**dict(zip(("Easting", "Northing"), (x, y)[::order], strict=True)))


def test_a_grid_matches_the_ordnance_surveys_example():
    details = read_text(grid(), crs="27700").data.details
    np.testing.assert_allclose(
        details.loc[20, ["longitude", "latitude"]], CAISTER_DEGREES, atol=2e-4
    )


def test_a_grid_with_no_system_asks_for_one_and_units_give_metres():
    report = read_text(grid()).report
    assert report.located == 0
    assert any('"Easting"' in warning and "--crs" in warning for warning in report.warnings)
    reading = read_text(grid(), units="ft")
    assert reading.report.located == 41
    np.testing.assert_allclose(np.diff(reading.data.details["x"]), 7.5 * 0.3048)


def test_a_system_that_cannot_be_right_locates_nothing():
    report = read_text(grid(), crs="EPSG:4326").report
    assert report.located == 0
    assert "far outside" in " ".join(report.warnings)


@pytest.mark.parametrize("crs", ["EPSG:99999999", "feet", "+init=other.txt:1", "EPSG:5703"])
def test_an_unknown_system_is_refused(crs):
    with pytest.raises(InputError, match="not a known coordinate system"):
        read_text(grid(), crs=crs)


def test_the_national_grid_is_offered_for_britain_and_not_for_portugal():
    offers = {offer.code: offer for offer in offer_systems(*CAISTER_GRID, "United Kingdom")}
    assert offers["EPSG:27700"].latitude == pytest.approx(CAISTER_DEGREES[1], abs=1e-3)
    assert not any("France" in offer.name for offer in offers.values())
    assert "EPSG:27700" not in [offer.code for offer in offer_systems(*CAISTER_GRID, "Portugal")]


@given(st.lists(st.text("0123456789.,-() °'NWPOINTe", max_size=24), min_size=2, max_size=8))
def test_whatever_is_located_is_on_the_globe(cells):
    reading = read_text(table(lat=cells, lon=cells[::-1], location=cells), kind="incidents")
    points = reading.data.details.reindex(columns=["longitude", "latitude"]).dropna()
    assert len(points) == reading.report.located
    assert (np.abs(points.to_numpy(float)) <= (180, 90)).all()
