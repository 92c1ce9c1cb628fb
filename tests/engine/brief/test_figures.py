from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from benchmarks.meeting import alert_rates, steady_city
from engine.brief import compare_spans, find_alerts
from engine.datasets import Incidents
from tests.tables import dated


@pytest.mark.parametrize(("weeks", "scatter"), [(12, 0.001), (30, 0.3)])
def test_few_false_alerts_and_a_tripling_is_caught(weeks, scatter):
    false, caught = alert_rates(80, weeks, scatter)
    assert false <= 0.1 and caught >= 0.9


def test_a_change_has_the_exact_poisson_interval():
    week, month, year = compare_spans(dated(np.r_[np.repeat(range(70), 2), range(63, 70)]))
    share = binomtest(21, 35).proportion_ci()
    assert (week.count[0], week.before.count[0]) == (21, 14)
    assert np.ravel(list(vars(week.before.ratio).values())) == pytest.approx(
        [1.5, *(p / (1 - p) for p in share)]
    )
    assert (month.count[0], year.count[0], year.before, week.last_year) == (63, 147, None, None)


def test_last_year_is_the_same_stretch_of_the_calendar():
    year = compare_spans(dated(np.r_[range(425), range(59), 59, 59], "2021-01-01"))[2]
    assert (year.count[0], year.last_year.count[0]) == (60, 121)


def test_reports_still_to_come_are_no_fall_and_a_short_history_has_no_alerts():
    week = compare_spans(steady_city(0, 20, 0.001, False))[0]
    assert week.count.sum() < 0.8 * week.before.count.sum()
    assert np.average(week.before.ratio.value, weights=week.before.count) == pytest.approx(
        1, abs=0.1
    )
    assert find_alerts(steady_city(0, 7, 0.001, True)).usual_days == 0


def test_an_offence_reported_at_once_is_not_scaled_up_with_the_late_ones():
    start = np.datetime64("2024-01-01T12", "s") + np.repeat(range(140), 8) * np.timedelta64(1, "D")
    late = np.arange(len(start)) % 2
    reported = start + late * np.timedelta64(4, "D")
    until = datetime(2024, 5, 20)
    details = pd.DataFrame({"area": pd.Categorical.from_codes(late, ["Homicide", "Theft"])})
    city = Incidents(
        start, start, date(2024, 1, 1), date(2024, 5, 19), None, reported, until, details
    )
    week = compare_spans(city.part(reported < np.datetime64(until)))[0]
    assert list(week.count) == [28, 12]
    assert week.count / week.known == pytest.approx([28, 28], rel=0.05)
