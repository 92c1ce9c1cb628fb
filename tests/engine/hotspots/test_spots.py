from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from benchmarks.hotspots import periods
from engine import InputError
from engine.datasets import Incidents
from engine.geography import Plane
from engine.hotspots import (
    HotspotSettings,
    VisitSettings,
    find_hotspots,
    plan_visits,
    rank_areas,
    save_spots,
    saved_spots,
)
from engine.hotspots.backtest import OURS, _winner
from engine.hotspots.hours import Busiest
from engine.inputs import ReadOptions, read
from engine.store import Store

FIRST, DAYS, PLANE = date(2021, 1, 4), 728, Plane(10.0, 50.0)
SMALL = HotspotSettings(cover=0.2)


def town(*places, scattered=3000, size=4000.0, seed=0, days=DAYS):
    """Each place is (x, y, spread, count, first day, last day, hour or None, offence)."""
    rng = np.random.default_rng(seed)
    parts = []
    for x, y, spread, count, first, last, hour, offence in (
        (0, 0, None, scattered, 0, days, None, "theft"),
        *places,
    ):
        if spread is None:
            points = rng.uniform(0, size, (count, 2))
        else:
            points = rng.normal((x, y), spread, (count, 2))
        hours = rng.uniform(0, 24, count) if hour is None else rng.normal(hour, 1, count) % 24
        second = (rng.integers(first, last, count) * 24 + hours) * 3600
        parts.append(
            pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "s": second, "o": offence})
        )
    table = pd.concat(parts, ignore_index=True)
    start = np.datetime64(FIRST, "s") + table["s"].to_numpy().astype("timedelta64[s]")
    longitude, latitude = PLANE.to_degrees(table["x"], table["y"])
    details = pd.DataFrame(
        {"longitude": longitude, "latitude": latitude, "offence": table["o"].astype("category")}
    )
    return Incidents(start, start, FIRST, FIRST + timedelta(days - 1), details=details)


def holder(found, x, y):
    inside = shapely.contains_xy(found.in_degrees(), *PLANE.to_degrees(x, y))
    return found.spots[inside.argmax()] if inside.any() else None


@pytest.fixture(scope="module")
def planted():
    return town(
        (500, 500, 25, 800, 0, DAYS, 22, "robbery"),
        (3000, 900, 25, 400, 0, DAYS, 9, "theft"),
        (2000, 3000, 25, 100, 560, DAYS, None, "theft"),
        (800, 2500, 25, 150, 0, DAYS, None, "theft"),
        (800, 2500, 25, 300, 0, 400, None, "theft"),
        (3500, 3500, 25, 150, 0, DAYS, None, "theft"),
        (3500, 3500, 25, 150, 500, DAYS, None, "theft"),
        (2000, 1500, 0, 200, 0, DAYS, None, "drug possession"),
    )


@pytest.fixture(scope="module")
def found(planted):
    return find_hotspots(planted, SMALL)


def test_planted_places_are_found_with_their_rate_hours_offence_and_status(found):
    first, second = holder(found, 500, 500), holder(found, 3000, 900)
    assert (first.rank, next(iter(first.offences))) == (1, "robbery")
    assert first.expected == pytest.approx(100, rel=0.2)
    assert first.lower < 100 < first.upper
    assert [Busiest.of(spot.week).first_hour for spot in (first, second)] == [20, 7]
    statuses = [holder(found, *at).status for at in ((2000, 3000), (800, 2500), (3500, 3500))]
    assert (first.status, statuses) == ("persistent", ["new", "fading", "growing"])
    assert (found.first_day, found.warnings) == (FIRST + timedelta(DAYS), ())


@pytest.mark.parametrize(("seed", "width", "cover"), [(1, 150, 1), (2, 90, 0.3), (3, 400, 0.16)])
def test_spots_are_wide_enough_apart_and_within_the_cover_by_geodesic_area(seed, width, cover):
    incidents = town(
        (900, 900, 250, 900, 0, 200, None, "theft"), seed=seed, days=200, scattered=500
    )
    found = find_hotspots(incidents, HotspotSettings(cover, width=width))
    areas = [Geod(ellps="WGS84").geometry_area_perimeter(s)[0] / 1e6 for s in found.in_degrees()]
    assert areas == pytest.approx([spot.area_km2 for spot in found.spots], rel=1e-3)
    assert cover - width**2 / 1e6 < found.area_km2 <= cover + 1e-9
    shapes, half = found.in_metres(), width / 2 - 0.01
    assert shapely.intersects(shapes[:, None], shapes).sum() == len(shapes)
    for shape in shapes:
        reachable = shape.buffer(-half, join_style="mitre").buffer(half, join_style="mitre")
        assert reachable.area == pytest.approx(shape.area, rel=1e-3)


def test_nothing_after_an_origin_touches_its_forecast(planted, found):
    """Moving the last period's incidents must leave every earlier period's score as it was."""
    last = planted.start >= np.datetime64(planted.last_day - timedelta(90))
    details = planted.details.copy()
    details.loc[last, "latitude"] += 0.005
    moved = find_hotspots(replace(planted, details=details), SMALL).backtest
    for method, caught in found.backtest.caught.items():
        assert moved.caught[method][:-1].tolist() == caught[:-1].tolist()
    assert moved.expected.tolist() == pytest.approx(found.backtest.expected.tolist())
    assert moved.caught[OURS][-1] < 0.1 * found.backtest.caught[OURS][-1]


def test_incidents_reported_after_the_last_day_are_not_used():
    incidents = town((500, 500, 10, 60, 190, 200, None, "theft"), days=200, scattered=600)
    late = np.where(np.arange(660) < 600, 0, 15).astype("timedelta64[D]")
    assert holder(find_hotspots(incidents, SMALL), 500, 500).rank == 1
    unaware = find_hotspots(replace(incidents, reported=incidents.start + late), SMALL)
    assert unaware.located == 600


def test_a_last_month_not_yet_geocoded_is_no_fall_in_crime():
    incidents = town((500, 500, 25, 1500, 0, 200, None, "theft"), days=200, scattered=1500)
    details = incidents.details.copy()
    details.loc[incidents.start >= np.datetime64(FIRST + timedelta(165)), "latitude"] = np.nan
    found = find_hotspots(replace(incidents, details=details), SMALL)
    assert found.city_expected == pytest.approx(3000 / 200 * 91, rel=0.08)
    assert "have no location" in found.warnings[0]


def test_where_nothing_clusters_it_says_so_expects_only_chance_and_calls_no_change():
    found = find_hotspots(town(scattered=6000), HotspotSettings(cover=1))
    assert "little more than any land" in found.warnings[0]
    assert found.expected == pytest.approx(6000 / 8 / 16, rel=0.2)
    assert sum(spot.past for spot in found.spots) / 4 > 1.4 * found.expected
    assert np.mean([spot.status in ("new", "growing", "fading") for spot in found.spots]) < 0.05
    assert 0.9 < found.backtest.within <= 1


def test_a_stacked_address_is_flagged_and_can_be_left_out(planted, found):
    (stack,) = found.stacks
    assert (stack.incidents, stack.spot) == (200, holder(found, 2000, 1500).rank)
    assert holder(found, 2000, 1500).stacked > 0.9
    without = find_hotspots(planted, replace(SMALL, leave_out_stacked=True))
    assert holder(without, 2000, 1500) is None


def test_the_target_is_one_offence_and_those_found_by_looking_are_warned_of(planted):
    found = find_hotspots(planted, replace(SMALL, offences=("DRUG possession",)))
    assert (found.located, holder(found, 2000, 1500).rank) == (200, 1)
    assert "police find by looking" in found.warnings[0]
    with pytest.raises(InputError, match="Choose from: theft"):
        find_hotspots(planted, replace(SMALL, offences=("arson",)))


def test_a_usual_method_is_used_only_when_it_leads_by_more_than_chance():
    ours = np.arange(100) < 40
    assert _winner({OURS: ours, "counts_year": np.arange(100) < 50}) == "counts_year"
    assert _winner({OURS: ours, "counts_year": np.arange(100) >= 58}) == OURS


def test_last_months_counts_win_where_hot_spots_jump_and_then_they_are_used():
    rng = np.random.default_rng(0)
    jumps = [
        (*(rng.integers(26, size=2) * 150 + 75), 5, 40, first, first + 14, None, "theft")
        for first in range(0, 350, 14)
    ]
    incidents = town(*jumps, days=364, scattered=100)
    test = find_hotspots(incidents, HotspotSettings(cover=0.09, horizon=7)).backtest
    assert test.hit_rate == max(test.hit_rates.values()) > 2 * test.hit_rates["counts_all"]


def test_a_whole_country_is_refused_plainly_and_two_far_towns_are_not():
    with pytest.raises(InputError, match="one city or county"):
        find_hotspots(town(size=1.5e6))
    far = find_hotspots(town((9e5, 7e5, 30, 900, 0, DAYS, None, "theft")), SMALL)
    assert holder(far, 9e5, 7e5).rank == 1


def test_too_little_data_and_too_much_cover_name_the_remedy(planted):
    with pytest.raises(InputError, match="Widen the dates"):
        find_hotspots(town(scattered=40))
    with pytest.raises(InputError, match="Cover at most"):
        find_hotspots(planted, HotspotSettings(cover=100))


def test_month_only_data_get_spots_and_no_claim_about_days(planted):
    month = planted.start.astype("datetime64[M]")
    start, end = month.astype("datetime64[s]"), (month + 1).astype("datetime64[s]")
    monthly = Incidents(
        start, end, date(2021, 1, 1), date(2023, 1, 31), np.zeros(len(start), bool),
        details=planted.details,
    )  # fmt: skip
    monthly = replace(monthly.part(start < np.datetime64("2023")), last_day=date(2022, 12, 31))
    found = find_hotspots(monthly, SMALL)
    assert found.timing == "unknown"
    assert holder(found, 500, 500).expected == pytest.approx(100, rel=0.2)
    visits = plan_visits(found, VisitSettings(visits=7))
    assert [(visit.day, visit.minute) for visit in visits] == [(day, None) for day in range(7)]


def test_visits_go_to_each_spot_in_its_own_hours_and_never_clash(found):
    visits = plan_visits(found, VisitSettings(visits=14, minutes=20))
    minutes = [visit.day * 1440 + visit.minute for visit in visits]
    assert len(visits) == 14
    assert np.diff(minutes).min() >= 30
    assert {visit.minute // 60 for visit in visits if visit.rank == 1} <= {21, 22}
    nights = plan_visits(found, VisitSettings(visits=30, hours=(23, 2)))
    assert {visit.minute // 60 for visit in nights} <= {23, 0, 1}
    with pytest.raises(InputError, match="only 42 such visits"):
        plan_visits(found, VisitSettings(visits=50, hours=(23, 2)))


def test_saved_spots_come_back_as_the_same_polygons(found):
    save_spots(Store(), " Winter  list ", found, "abc", top=2)
    (saved,) = saved_spots(Store())
    assert (saved.name, saved.made) == ("Winter list", found.first_day)
    assert shapely.equals(saved.features.shapes, found.in_degrees()[:2]).all()


def test_without_coordinates_areas_are_ranked(planted):
    area = pd.Categorical(
        np.random.default_rng(0).choice(list("abc"), len(planted), p=(0.2, 0.7, 0.1))
    )
    ranked = rank_areas(replace(planted, details=pd.DataFrame({"area": area})))
    assert ranked.names == ("b", "a", "c")
    assert ranked.hit_rate == pytest.approx(0.7, abs=0.03)
    assert ranked.lower[0] < 0.7 * len(planted) / 8 < ranked.upper[0]


def test_portlands_challenge_period_beats_grid_counts_by_an_outside_count(shared):
    calls = read(shared / "places/portland_calls.csv.gz", ReadOptions(crs="EPSG:2913")).data
    (period,) = periods(calls, HotspotSettings(cover=3), count=1)
    assert period.caught > max(period.baselines)
    assert period.expected == pytest.approx(period.caught, rel=0.2)
