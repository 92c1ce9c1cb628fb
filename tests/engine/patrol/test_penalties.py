import numpy as np
import pytest

from engine.patrol.hours import busiest_stretch
from engine.patrol.penalties import HARD, ONE_GROUP, SEPARATE_DAYS, Penalty


@pytest.mark.parametrize("groups", [ONE_GROUP, SEPARATE_DAYS, ((0, 2, 3), (1, 6), (4,), (5,))])
@pytest.mark.parametrize("strengths", [(0.02, 5.0), (300.0, 0.1), (2.0, HARD)])
def test_the_quick_determinant_equals_numpys(groups, strengths):
    penalty = Penalty(*strengths, groups)
    expected = np.linalg.slogdet(penalty.precision() + 1 / 168)[1]
    assert penalty.log_determinant() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("days", "first", "hours"), [((0, 1, 2, 3, 4), 10, 5), ((5, 6), 22, 6), ((6, 0), 3, 2)]
)
def test_a_planted_stretch_is_found_even_across_midnight_and_sunday(days, first, hours):
    week = np.random.default_rng(1).uniform(0.9, 1.1, 168)
    for day in days:
        week[(24 * day + first + np.arange(hours)) % 168] *= 2
    assert busiest_stretch(week)[:3] == (days, first, hours)
