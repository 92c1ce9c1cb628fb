from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.areas import gains
from benchmarks.patrol_weeks import WEEKS
from engine import InputError
from engine.datasets import Incidents
from engine.inputs import read
from engine.patrol import (
    PlanSettings,
    Shift,
    ShiftRules,
    analyse_patrol,
    best_shifts,
    coverage,
    fit_areas,
    fit_week,
    plan_shifts,
    simulate_incidents,
)
from engine.patrol.areas import weigh_cells
from engine.patrol.plan import parse_schedule
from engine.patrol.settings import WEEKDAYS_AND_WEEKEND
from engine.patrol.shifts import covered_share, on_duty

PATTERN = WEEKS["noon and night"]


@given(st.integers(0, 99), st.integers(1, 20), st.integers(1, 3), st.none() | st.just(2))
def test_plans_equal_brute_force_on_two_days(seed, hours, shifts, cap):
    intensity, starts = np.random.default_rng(seed).gamma(1, size=48), tuple(range(seed % 3, 24, 3))
    allowed = combinations_with_replacement(
        [day + hour for day in (0, 24) for hour in starts], shifts
    )
    plans = [each for each in allowed if not cap or np.bincount(np.array(each) // 24).max() <= cap]
    best = max(covered_share([Shift(start, hours) for start in each], intensity) for each in plans)
    plan = best_shifts(intensity, ShiftRules(hours, shifts, starts, cap))
    assert tuple(shift.start for shift in plan) in plans
    assert covered_share(plan, intensity) == pytest.approx(best)


def test_staffing_equals_brute_force():
    intensity, starts = 2 + np.sin(np.arange(24) / 24 * 2 * np.pi), (0, 4, 8, 12, 16, 20)
    duties = [
        on_duty([Shift(s, 8) for s in each], 24)
        for each in combinations_with_replacement(starts, 9)
    ]
    ideal = intensity / intensity.sum() * 72
    best = min(np.abs(duty - ideal).sum() for duty in duties if duty.min() >= 1)
    plan = best_shifts(intensity, ShiftRules(8, 9, starts, minimum_on_duty=1))
    assert np.abs(on_duty(plan, 24) - ideal).sum() == pytest.approx(best)


def test_a_shift_crosses_the_weeks_end_and_rules_hold():
    assert best_shifts(np.roll(np.r_[np.ones(8), np.zeros(160)], -3), ShiftRules(8, 1)) == (
        Shift(165, 8),
    )
    plan = best_shifts(PATTERN, ShiftRules(8, 12, fewest_a_day=1, same_start=WEEKDAYS_AND_WEEKEND))
    days = [[s.start % 24 for s in plan if s.start // 24 == day] for day in range(7)]
    assert days == [days[0]] * 5 + [days[5]] * 2 and len(days[0]) == 2


@pytest.mark.parametrize(
    ("rules", "clash"),
    [
        (ShiftRules(8, 20, (6, 14), 2), "20 shifts of 8 hours; at most 2 a day."),
        (
            ShiftRules(8, 40, minimum_on_duty=2),
            "40 shifts of 8 hours; at least 2 on duty at all hours.",
        ),
        (
            ShiftRules(8, 90, (6, 14), minimum_on_duty=1),
            "these: starts only at 06:00, 14:00; at least 1 on duty",
        ),
    ],
)
def test_an_impossible_request_names_only_the_rules_that_clash(rules, clash):
    with pytest.raises(InputError, match=clash):
        best_shifts(PATTERN, rules)


def test_both_schedules_are_scored_on_held_out_incidents():
    incidents = simulate_incidents(PATTERN, 4000, censored=0)
    present = parse_schedule("Mon-Sun 22:00-06:00")
    plan = plan_shifts(
        analyse_patrol(incidents).demand(incidents), PlanSettings(ShiftRules(8, 7), present)
    )
    for name, shifts in (("plan", best_shifts(PATTERN, plan.rules)), ("present", present)):
        assert (
            plan.held_out[name].lower - 0.01
            < covered_share(shifts, PATTERN)
            < plan.held_out[name].upper + 0.01
        )
    assert plan.held_out["difference"].lower > 0.2


def test_only_the_area_that_differs_is_marked():
    usual = simulate_incidents(PATTERN, 12_000)
    odd = simulate_incidents(np.roll(PATTERN, 5), 300, seed=1)
    area = pd.DataFrame({"area": pd.Categorical(np.r_[np.arange(12_000) % 20, [20] * 300])})
    city = Incidents(
        np.r_[usual.start, odd.start],
        np.r_[usual.end, odd.end],
        usual.first_day,
        usual.last_day,
        details=area,
    )
    fit = fit_areas(city, analyse_patrol(city))
    assert list(np.flatnonzero(fit.differs)) == [20]
    own, citys = (np.corrcoef(fit.patterns[20], np.roll(PATTERN, k))[0, 1] for k in (5, 0))
    assert own > max(citys, 0.5)


def test_on_atlanta_shrunk_zones_beat_pooled_and_separate_fits(shared):
    assert (
        min(
            gain.mean
            for gain in gains(read(shared / "police/atlanta_2021_jan_aug.csv").grouped("zone"))
        )
        > 0
    )


def test_the_map_weighs_by_the_chance_of_the_chosen_hours():
    start = np.full(4, np.datetime64("2024-01-01T10:00", "s"))
    points = pd.DataFrame(
        {"longitude": [-84.4, -84.4, 0, np.nan], "latitude": [33.7, 33.7, 0, 33.7]}
    )
    incidents = replace(
        simulate_incidents(PATTERN, 4), start=start, end=start + 7200, details=points
    )
    cells = weigh_cells(incidents, np.where(np.arange(168) == 10, 3.0, 1), np.arange(168) == 10)
    assert (list(cells.weight), cells.unplaced) == ([pytest.approx(1.5)], 2)


def test_standing_in_for_alike_windows_hardly_moves_the_fit(monkeypatch):
    incidents = simulate_incidents(PATTERN, 60_000)
    exact = fit_week(incidents)
    monkeypatch.setattr(coverage, "MOST_EXACT_WINDOWS", 0)
    quick = fit_week(incidents)
    assert np.r_[quick.intensity, quick.upper] == pytest.approx(
        np.r_[exact.intensity, exact.upper], rel=0.02
    )
