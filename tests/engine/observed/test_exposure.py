from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.faulty_records import HOURLY, INJECTIONS, read_rows, simulated
from benchmarks.heaped_times import CASES, errors, heaped
from engine.brief import compare_spans, find_alerts
from engine.inputs import ReadOptions, Source, read
from engine.observed import completeness, without_heaps
from engine.observed.delays import Delays
from engine.observed.faults import Account
from engine.observed.heaps import find_heaps
from engine.patrol import aoristic_weights, fit_week

APRIL = slice(91, 112)


@pytest.fixture(scope="module")
def rows():
    return simulated(np.random.default_rng(1), 60, 126)


def in_april(rows):
    return rows["occurred"].between("2024-04-01", "2024-04-22")


def test_a_gap_holds_for_an_offence_too_rare_to_show_it(rows):
    rows = rows.assign(offence=rows["offence"].mask(rows.index % 200 == 0, "Arson"))
    chosen = ReadOptions(where=("offence=Arson",), date_from=date(2024, 4, 15))
    exposure = read_rows(rows[~in_april(rows)], chosen).daily_exposure()
    assert list(exposure[:9]) == [0] * 7 + [1, 1]


@pytest.mark.parametrize(
    ("where", "share"), [("zone=Zone 2", 0), ("zone=Zone 3", 1), ("offence=Theft", 5 / 6)]
)
def test_one_areas_gap_costs_each_filter_its_own_share(rows, where, share):
    damaged = rows[~(in_april(rows) & (rows["zone"] == "Zone 2"))]
    exposure = read_rows(damaged, ReadOptions(where=(where,))).daily_exposure()
    assert exposure[APRIL] == pytest.approx(share, abs=0.03)
    assert exposure[:85] == pytest.approx(1)


def test_a_filter_on_a_name_that_was_dropped_shows_no_fall(rows):
    old = (rows["zone"] == "Zone 2") & (rows["occurred"] >= "2024-04-20")
    renamed = rows.assign(zone=rows["zone"].mask(old, "Eastside"))
    week, month, _ = compare_spans(read_rows(renamed, ReadOptions(where=("zone=Zone 2",))))
    assert np.isnan(week.before.ratio.value[0])
    assert month.before.ratio.lower[0] < 1 < month.before.ratio.upper[0]


def test_blanks_lower_each_area_but_not_the_total_unless_filtered_out(rows):
    blank = rows.assign(zone=rows["zone"].mask(in_april(rows) & (rows.index % 4 == 0)))
    whole = read_rows(blank)
    assert whole.daily_exposure() == pytest.approx(1)
    assert completeness(whole)[:6, APRIL] == pytest.approx(0.75, abs=0.02)
    one = read_rows(blank, ReadOptions(where=("zone=Zone 1",)))
    assert one.daily_exposure()[APRIL] == pytest.approx(0.75, abs=0.02)


def test_a_column_chosen_later_has_its_own_faults_found(rows):
    team = np.where(rows.index % 3, "Red", "Blue")
    table = rows.assign(team=np.where((team == "Blue") & (rows.index > 6000), "Green", team))
    reading = read(Source("record.csv", table.to_csv(index=False).encode()))
    assert not reading.report.faults
    teams = reading.grouped("team")
    assert teams.areas()[0] == ("Green", "Red") and not find_alerts(teams).alerts


def test_a_rise_in_every_area_is_city_wide_and_a_rise_in_one_is_not(rows):
    recent = rows["occurred"] >= "2024-04-08"
    thinned = rows.index % 3 > 0
    everywhere = find_alerts(read_rows(rows[recent | thinned]))
    assert everywhere.city_wide and not everywhere.alerts
    one = find_alerts(read_rows(rows[(recent & (rows["zone"] == "Zone 4")) | ~thinned]))
    assert not one.city_wide and [alert.area for alert in one.alerts] == ["Zone 4"]


def test_report_dates_with_no_time_give_the_true_share_of_the_last_days(rows):
    """Half are reported on the day and half on the next, whatever the hour."""
    reported = rows["occurred"].dt.floor("D") + (rows.index % 2) * np.timedelta64(1, "D")
    cut = rows.assign(reported=reported)[reported <= rows["occurred"].max()]
    for chosen in (None, ReadOptions(date_from=date(2024, 5, 3))):
        assert read_rows(cut, chosen).daily_exposure()[-2:] == pytest.approx([1, 0.5], abs=0.03)


def test_report_dates_that_stop_early_do_not_end_the_record(rows):
    early = rows["occurred"].where(rows["occurred"] < "2024-04-10") + np.timedelta64(1, "h")
    assert read_rows(rows.assign(reported=early)).daily_exposure().min() > 0.9


def test_a_start_mistyped_into_the_future_does_not_move_the_last_day(rows):
    dated = rows.assign(reported=rows["occurred"] + np.timedelta64(1, "m"))
    dated.loc[len(rows) - 100, "occurred"] += np.timedelta64(11, "D")
    incidents = read_rows(dated)
    week = compare_spans(incidents)[0]
    assert incidents.last_day == date(2024, 5, 5)
    assert week.likely.value.sum() == pytest.approx(7 * 60, rel=0.15)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(1, 200), st.integers(0, 23))
def test_the_share_reported_is_the_exponential_distributions(mean_hours, hour):
    rng, cutoff = np.random.default_rng(0), 24 * 300.0 + hour
    moments = rng.uniform(0, cutoff, 40_000)
    learnt = moments + rng.exponential(mean_hours, len(moments))
    delays = Delays.of(moments[learnt <= cutoff], learnt[learnt <= cutoff], cutoff)
    age = np.arange(240) + 0.5
    daily = (delays.arrived(cutoff - age) - 1 + np.exp(-age / mean_hours)).reshape(-1, 24)
    assert np.abs(daily.mean(axis=1)).max() < 0.025


def test_a_weekday_whose_incidents_come_late_is_not_held_back_twice():
    rng, day = np.random.default_rng(0), np.repeat(np.arange(140), 600)
    late = (day % 7 == 6) & (rng.random(len(day)) < 0.7)
    moments = 24 * day + np.where(late, rng.uniform(20, 24, len(day)), rng.uniform(0, 24, len(day)))
    learnt, cutoff = moments + rng.exponential(4, len(day)), 24 * 140.0
    delays = Delays.of(moments[learnt <= cutoff], learnt[learnt <= cutoff], cutoff)
    age = np.arange(24) + 0.5
    assert delays.arrived(cutoff - age) == pytest.approx(1 - np.exp(-age / 4), abs=0.05)


def test_a_batch_stamped_midnight_is_no_heap_and_makes_no_peak(rows):
    rng = np.random.default_rng(0)
    incidents = read_rows(INJECTIONS["5 days' worth added on one date"].inject(rows, rng))
    assert not find_heaps(incidents)
    truth = np.tile(60 * HOURLY / HOURLY.sum(), 7)
    assert fit_week(incidents).intensity == pytest.approx(truth, rel=0.3)


def test_taking_the_excess_as_unknown_recovers_the_true_week():
    excess, kept, unknown = errors(*CASES["A real peak at midnight, 6% heaped"], seed=0)
    assert abs(excess[1]) < 0.1 < min(kept[1], -unknown[1])
    assert excess[0] < min(kept[0], unknown[0])


def test_a_week_with_no_heap_is_untouched_and_aoristic_stays_as_written():
    clean = heaped(*CASES["Rush hours, no heap"], seed=0)
    assert without_heaps(clean) is clean
    incidents = heaped(*CASES["Rush hours, 15% heaped"], seed=0)
    assert fit_week(incidents).aoristic * 52 == pytest.approx(aoristic_weights(incidents))
    kept = replace(incidents, account=Account(keep_heaps=True))
    assert without_heaps(kept) is kept
