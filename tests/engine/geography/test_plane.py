from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from engine import InputError
from engine.datasets import Incidents
from engine.geography import Plane, has_coordinates, locate


def at(**columns):
    details = pd.DataFrame(columns)
    start = np.full(len(details), np.datetime64("2024-01-01T12:00", "s"))
    return Incidents(start, start, date(2024, 1, 1), date(2024, 1, 1), details=details)


@given(st.floats(-180, 180), st.floats(-75, 75), st.floats(0, 360))
def test_distances_in_a_city_are_the_geodesics_and_the_way_back_is_exact(east, north, bearing):
    far_east, far_north, _ = Geod(ellps="WGS84").fwd(east, north, bearing, 20_000)
    longitude, latitude = np.array([east, far_east]), np.array([north, far_north])
    plane = Plane.around(longitude, latitude)
    x, y = plane.to_metres(longitude, latitude)
    assert np.hypot(*np.diff([x, y]).ravel()) == pytest.approx(20_000, abs=0.5)
    again = plane.to_metres(*plane.to_degrees(x, y))
    assert np.allclose(again, (x, y), atol=0.01)


def test_blank_zero_and_impossible_coordinates_are_not_located_and_strays_are_known():
    longitude = [*np.linspace(-93.3, -93.2, 100), -97.0, 0, np.nan, -93.2, -93.2]
    latitude = [*np.linspace(44.9, 45.0, 100), 45.0, 0, 45, 145, 0]
    points = locate(at(longitude=longitude, latitude=latitude))
    assert points.located.tolist() == [True] * 101 + [False] * 4
    assert points.near_the_rest.tolist() == [True] * 100 + [False] * 5


def test_metres_on_a_local_grid_are_used_as_they_are_and_no_coordinates_is_explained():
    points = locate(at(x=[10.0, 20.0], y=[5.0, np.nan]))
    assert (points.plane, points.x[0], points.located.tolist()) == (None, 10, [True, False])
    assert not has_coordinates(at(area=["a"]))
    with pytest.raises(InputError, match="latitude and longitude"):
        locate(at(area=["a"]))
