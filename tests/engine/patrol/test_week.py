from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.patrol_weeks import WEEKS, recovery
from engine import InputError
from engine.datasets import Incidents
from engine.patrol import PatrolSettings, aoristic_weights, fit_week, simulate_incidents
from engine.patrol.coverage import Coverage
from engine.patrol.penalties import Penalty
from engine.patrol.reference import fit_by_em, weight_matrix
from engine.patrol.settings import parse_groups
from tests.tables import read_text

PEAKY = simulate_incidents(WEEKS["rush hours"], 1500, seed=3)
WINDOWS = st.lists(
    st.tuples(st.integers(0, 20_000), st.integers(0, 30_000)), min_size=1, max_size=20
)


def incidents_of(minutes):
    opens, lengths = np.array(minutes).T
    start = np.datetime64("2024-01-01T00:00") + opens
    return Incidents(start, start + lengths, date(2024, 1, 1), date(2024, 1, 14))


def test_aoristic_weights_of_three_incidents_worked_by_hand():
    rows = ["2024-01-01 10:00,2024-01-01 11:00", "2024-01-01 10:30,2024-01-01 12:00"]
    text = "\n".join(["from,to", *rows, "2024-01-07 23:30,2024-01-08 00:30"])
    weights = aoristic_weights(read_text(text).data)
    assert {hour: weights[hour] for hour in np.flatnonzero(weights)} == pytest.approx(
        {10: 4 / 3, 11: 2 / 3, 167: 1 / 2, 0: 1 / 2}
    )


@given(WINDOWS)
def test_coverage_equals_the_plain_weight_matrix(minutes):
    incidents = incidents_of(minutes)
    plain = weight_matrix(incidents.start, incidents.end)
    plain /= plain.sum(axis=1, keepdims=True)
    coverage, rate = Coverage.of(incidents.start, incidents.end), np.linspace(1, 3, 168)
    assert aoristic_weights(incidents) == pytest.approx(plain.sum(axis=0), abs=1e-8)
    assert aoristic_weights(incidents).sum() == pytest.approx(len(minutes))
    assert coverage.expected_counts(rate).sum() == pytest.approx(len(minutes))
    assert np.allclose(coverage.gram(coverage.counts), plain.T @ plain, atol=1e-8)


@given(WINDOWS)
def test_a_day_later_rotates_the_weights(minutes):
    later = incidents_of([(opens % 10_080 + 1440, length) for opens, length in minutes])
    rotated = np.roll(aoristic_weights(incidents_of(minutes)), 24)
    assert aoristic_weights(later) == pytest.approx(rotated, abs=1e-8)


def test_a_day_later_rotates_the_fit():
    day, step = np.timedelta64(1, "D"), timedelta(1)
    later = Incidents(
        PEAKY.start + day, PEAKY.end + day, PEAKY.first_day + step, PEAKY.last_day + step
    )
    assert fit_week(later).intensity == pytest.approx(
        np.roll(fit_week(PEAKY).intensity, 24), rel=1e-3
    )


def test_row_order_is_irrelevant():
    order = np.random.default_rng(0).permutation(len(PEAKY))
    shuffled = replace(PEAKY, start=PEAKY.start[order], end=PEAKY.end[order])
    assert np.array_equal(fit_week(shuffled).intensity, fit_week(PEAKY).intensity)


@pytest.mark.parametrize("criterion", ["evidence", "aic"])
def test_newton_against_the_papers_em(criterion):
    fit = fit_week(PEAKY, PatrolSettings(criterion=criterion))
    precision = Penalty(fit.smoothness, fit.likeness, fit.day_groups).precision()
    log_rate, aic = fit_by_em(weight_matrix(PEAKY.start, PEAKY.end), fit.exposure, precision, 1e-8)
    assert fit.intensity == pytest.approx(np.exp(log_rate), rel=1e-4)
    assert fit.aic == pytest.approx(aic, abs=1e-2)


@pytest.mark.parametrize("week", WEEKS)
@pytest.mark.parametrize("incidents", [1000, 5000])
def test_recovery_of_a_simulated_week(week, incidents):
    scores = recovery(WEEKS[week], incidents, seeds=5)
    assert scores["error"] <= 0.7 * scores["aoristic error"]
    assert 0.90 <= scores["coverage"] <= 0.99
    assert scores["groups found"] == 1


def test_a_flat_week_comes_out_flat():
    for seed in range(3):
        fit = fit_week(simulate_incidents(np.ones(168), 3000, seed=seed))
        assert fit.intensity == pytest.approx(np.full(168, 3000 / 52 / 168), rel=0.12)


def test_a_window_of_ten_days_does_not_favour_the_days_it_holds_twice():
    start = np.datetime64("2024-01-01T00:10") + np.arange(10 * 72) * 20
    fit = fit_week(Incidents(start, start, date(2024, 1, 1), date(2024, 1, 10)))
    assert fit.intensity == pytest.approx(np.full(168, 3), rel=1e-3)
    assert fit.aoristic == pytest.approx(np.full(168, 3))


def test_every_incident_in_one_hour():
    start = np.datetime64("2024-01-03T14:20") + np.arange(60) * 10_080
    fit = fit_week(Incidents(start, start, date(2024, 1, 1), date(2025, 2, 23)))
    assert fit.intensity[62] == pytest.approx(1, rel=0.1)
    assert np.delete(fit.upper, 62).max() < 0.2


def test_groups_set_by_the_user():
    assert len(fit_week(PEAKY, PatrolSettings(groups=3)).day_groups) == 3
    fit = fit_week(PEAKY, PatrolSettings(parse_groups("Fri-Sun/Mon-Thu"), hard_groups=True))
    days = fit.intensity.reshape(7, 24)
    assert fit.day_groups == ((0, 1, 2, 3), (4, 5, 6))
    assert np.array_equal(days[4], days[6])
    assert not np.allclose(days[0], days[6], rtol=0.1)
    with pytest.raises(InputError, match="exactly one group"):
        PatrolSettings(parse_groups("Mon-Fri"))


def test_too_little_data_is_refused():
    with pytest.raises(InputError, match="at least 20, and there are 5"):
        fit_week(simulate_incidents(np.ones(168), 5))
    start = np.datetime64("2024-01-01T00:10") + np.arange(50) * 20
    with pytest.raises(InputError, match="no whole Tuesday"):
        fit_week(Incidents(start, start, date(2024, 1, 1), date(2024, 1, 1)))
