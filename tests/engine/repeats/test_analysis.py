from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from engine.errors import InputError
from engine.repeats import Repeats, RepeatSettings, find_repeats
from engine.repeats.simulate import FIRST_DAY, as_incidents, seasonal_days, town, with_repeats
from engine.store.codec import decode, encode

QUICK = RepeatSettings(permutations=199)


def quiet_town(count=800, days=365, seed=0):
    rng = np.random.default_rng(seed)
    return town(count, rng, 6000), seasonal_days(count, days, rng)


@pytest.fixture(scope="module")
def repeating():
    xy, time = with_repeats(*quiet_town(), 0.4, 365, np.random.default_rng(1))
    return as_incidents(xy, time, 365)


def test_real_repeats_give_a_reach_and_zones_that_beat_hot_spots(repeating):
    found = find_repeats(repeating, QUICK)
    pattern, backtest = found.near.pattern, found.near.zones.backtest
    assert found.clustered and 100 <= pattern.metres <= 300 and 7 <= pattern.days <= 21
    assert pattern.core[0] <= 200 and pattern.core[1] <= 14
    assert 1 < pattern.lower < pattern.ratio < pattern.upper
    lead, error = backtest.lead
    assert lead > 2 * error


def test_without_repeats_hot_spots_beat_the_zones():
    found = find_repeats(as_incidents(*quiet_town(2000), 365), QUICK)
    assert not found.clustered and found.triggered.lower == 0
    assert found.near.zones.backtest.lead[0] < 0


def test_the_backtest_does_not_use_an_incident_before_its_report(repeating):
    prompt = find_repeats(repeating, QUICK).near.zones.backtest
    late = replace(repeating, reported=repeating.start + np.timedelta64(30, "D"))
    assert prompt.zones.sum() > 0 == find_repeats(late, QUICK).near.zones.backtest.zones.sum()


def test_a_live_chain_is_listed_first_and_an_ended_one_or_one_nights_rows_are_not():
    xy, time = quiet_town()
    live = [(9000 + 120 * step, 9000, 352.5 + 3 * step) for step in range(4)]
    ended = [(9000 + 50 * step, 3000, 320.5 + 2 * step) for step in range(4)]
    one_night = [(3000 + 20 * step, 9000, 363.9 + 0.01 * step) for step in range(4)]
    added = np.array(live + ended + one_night)
    incidents = as_incidents(np.r_[xy, added[:, :2]], np.r_[time, added[:, 2]], 365)
    chains = find_repeats(incidents, QUICK).chains
    assert chains[0].rows.tolist() == [800, 801, 802, 803]
    assert (chains[0].first, chains[0].last) == tuple(FIRST_DAY + timedelta(d) for d in (352, 361))
    assert max(row for chain in chains for row in chain.rows) == 803
    offence = np.where(np.isin(np.arange(812), (801, 802)), "Robbery", "Burglary")
    mixed = replace(incidents, details=incidents.details.assign(offence=offence))
    linked = [chain.rows.tolist() for chain in find_repeats(mixed, QUICK).chains]
    assert [rows for rows in linked if max(rows) >= 800] == [[801, 802]]


def test_a_window_counts_by_more_than_its_start():
    xy, time = quiet_town()
    incidents = as_incidents(np.r_[xy, [[9e3, 9e3]] * 2], np.r_[time, 100, 108], 365)
    settings = RepeatSettings((1, 400), (7, 14), permutations=99)
    assert find_repeats(incidents, settings).near.plain.pairs[0].tolist() == [0, 1, 0]
    for days, expected in ((6, [1, 0, 0]), (20, [0, 0, 0])):
        end = incidents.end.copy()
        end[800] += np.timedelta64(days, "D")
        found = find_repeats(replace(incidents, end=end), settings)
        assert found.near.plain.pairs[0].tolist() == expected
    assert "1 of 802" in found.warnings[0]


def test_the_order_of_the_rows_changes_nothing_and_a_result_can_be_stored(repeating):
    xy = repeating.details.to_numpy()
    time = (repeating.start - np.datetime64(FIRST_DAY)) / np.timedelta64(1, "D")
    first, second = (
        find_repeats(as_incidents(xy[::step], time[::step], 365, True), QUICK) for step in (1, -1)
    )
    arrays = {}
    second = decode(encode(second, arrays), arrays, Repeats)
    assert (first.triggered, first.near.pattern) == (second.triggered, second.near.pattern)


def test_places_too_far_apart_fall_back_on_time_alone():
    xy, time = quiet_town(200)
    found = find_repeats(as_incidents(xy * 500, time, 365), QUICK)
    assert found.near is None and not found.clustered and "time alone" in found.warnings[0]


@pytest.mark.parametrize(("count", "days", "located"), [(30, 365, 1), (500, 10, 1), (500, 40, 0)])
def test_too_little_gets_a_message(count, days, located):
    xy, time = quiet_town(count, days)
    with pytest.raises(InputError, match="needs at least 50 incidents"):
        find_repeats(as_incidents(xy if located else None, time, days))


def test_a_record_that_crowds_into_a_few_days_is_refused_and_a_busy_day_is_no_trigger():
    xy, time = quiet_town(1000)
    with pytest.raises(InputError, match="about 2 days"):
        find_repeats(as_incidents(xy, np.where(time > 180, 5, 300) + time % 1, 365))
    with pytest.raises(InputError, match="cut short"):
        find_repeats(as_incidents(None, np.r_[time[:100], 340 + time[100:] / 15], 365))
    time[:150] = 200 + time[:150] % 3
    assert find_repeats(as_incidents(xy / 3, time, 365, True), QUICK).triggered.lower == 0
