from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from benchmarks import near_repeats
from benchmarks.knox_speed import plain_loop
from engine.errors import InputError
from engine.geography import Plane, Points, locate
from engine.inputs.points.systems import to_degrees
from engine.repeats import RepeatSettings, knox, pairs
from engine.repeats.events import Events
from engine.repeats.grid import on_grid
from engine.repeats.simulate import as_incidents, seasonal_days, town


def events_of(incidents):
    return Events.of(incidents, locate(incidents), np.ones(len(incidents), bool))


@given(st.integers(0, 10**6), st.sampled_from(["euclidean", "manhattan"]), st.booleans())
def test_the_table_matches_a_loop_over_all_pairs_even_on_the_edges(seed, metric, dates_only):
    rng = np.random.default_rng(seed)
    xy, days = rng.integers(0, 8, (60, 2)) * 50.0, rng.integers(0, 120, 60) / 4
    settings = RepeatSettings((1, 100, 250), (0.5, 7, 14), metric, 99)
    table = knox.plain_table(events_of(as_incidents(xy, days, 30, dates_only)), settings, rng)
    assert (table.pairs == plain_loop(xy, np.floor(days) if dates_only else days, settings)).all()
    assert table.expected.sum(axis=0) == pytest.approx(table.pairs.sum(axis=0))


def test_pieces_and_batches_change_no_count(monkeypatch):
    rng = np.random.default_rng(0)
    events = events_of(as_incidents(town(900, rng, 2000), seasonal_days(900, 400, rng), 400))
    settings = RepeatSettings(permutations=99)
    whole = knox.plain_table(events, settings, rng), knox.guarded_counts(events, settings, rng)
    monkeypatch.setattr(pairs, "PAIRS_AT_ONCE", 2000)
    monkeypatch.setattr(knox, "MOST_SHUFFLED_TIMES", 900 * 40)
    assert (knox.plain_table(events, settings, rng).pairs == whole[0].pairs).all()
    counts = knox.guarded_counts(events, settings, rng)
    assert counts.shape == whole[1].shape and (counts[0] == whole[1][0]).all()
    assert counts[1:].mean(axis=0)[1:] == pytest.approx(whole[1][1:].mean(axis=0)[1:], rel=0.08)


def test_the_guarded_table_counts_the_pairs_whose_windows_are_a_night_apart():
    rng = np.random.default_rng(1)
    incidents = as_incidents(town(700, rng, 1500), seasonal_days(700, 100, rng), 100)
    hours = rng.integers(0, 72, 700).astype("timedelta64[h]")
    events = events_of(replace(incidents, end=incidents.start + hours))
    settings = RepeatSettings((100, 300), (7, 14), permutations=99)
    metres, lag = pdist(events.xy), pdist(events.middle[:, None].astype(float))
    first, second = np.triu_indices(700, 1)
    night = lag - events.half[first] - events.half[second] < 12 * 3600
    later = np.histogram2d(metres[~night], lag[~night] / 86_400, ([0, 100, 300], [0, 7, 14 - 1e-9]))
    assert (knox.guarded_counts(events, settings, rng)[0] == later[0]).all()
    same = np.histogram(metres[night], [0, 100, 300])[0]
    assert (knox.same_night_pairs(events, settings) == same).all()


def test_the_ratio_is_the_rise_over_the_level_without_repeats():
    rng = np.random.default_rng(0)
    xy, time = rng.uniform(0, 5000, (6000, 2)), rng.uniform(0, 730, 6000)
    # One event in ten has one follower, 50 m and 3 days on.
    xy, time = np.r_[xy, xy[:600] + np.array([30, 40])], np.r_[time, (time[:600] + 3) % 730]
    events = events_of(as_incidents(xy, time, 730))
    counts = knox.guarded_counts(events, RepeatSettings((100,), (7, 28), permutations=99), rng)
    by_chance = 6600**2 / 2 * np.pi * (100 / 5000) ** 2 * 2 * 6.5 / 730
    assert knox.KnoxTable.of(counts).ratio[0] == pytest.approx([1 + 600 / by_chance, 1], rel=0.12)


@pytest.mark.parametrize("case", list(near_repeats.CASES))
def test_only_real_repeats_are_claimed_where_the_textbook_test_is_fooled(case):
    found = []
    for trial in range(6):
        rng = np.random.default_rng([2, trial])
        base = town(1500, rng, 3000).round(-1), seasonal_days(1500, near_repeats.DAYS, rng, 2, 0.3)
        found.append(near_repeats.claims(*near_repeats.CASES[case](*base, rng), trial % 2, rng))
    ours, textbook = np.sum(found, axis=0)
    assert ours == 6 if "real" in case else ours <= 1
    assert textbook >= 4 or "shuffled" in case


@pytest.mark.parametrize(
    "bad",
    [
        {"distances": ()},
        {"distances": (200, 100)},
        {"distances": (0, 100)},
        {"days": (7, float("nan"))},
        {"days": (7, float("inf"))},
        {"metric": "crow"},
        {"permutations": 5},
    ],
)
def test_impossible_settings_are_refused(bad):
    with pytest.raises(InputError):
        RepeatSettings(**bad)


def test_a_grid_in_feet_is_kept_and_one_that_stretches_the_ground_is_not():
    feet = np.array([[7_640_000.0, 680_000], [7_641_000, 680_000], [np.nan, np.nan]])
    plane = Plane(-122.75, 45.5)
    points = Points(*plane.to_metres(*to_degrees(*feet.T, "EPSG:2913")), plane)
    assert np.diff(on_grid(points, "EPSG:2913")[:2], axis=0)[0] == pytest.approx(
        [304.8, 0], abs=0.01
    )
    assert (on_grid(points, "EPSG:3857")[:2, 0] == points.x[:2]).all()
