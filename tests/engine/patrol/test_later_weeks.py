import numpy as np
import pytest

from engine.patrol.later_weeks import held_out_score


@pytest.mark.parametrize("drift", [0.0, 0.04])
def test_a_later_week_falls_in_its_interval_95_times_in_100(drift):
    rng, week, held = np.random.default_rng(0), np.repeat(np.arange(40), 300), []
    for _ in range(200):
        shares = rng.normal(0.7, drift, 50)
        covered = (rng.random(len(week)) < shares[week]).astype(float)
        average, one_week = held_out_score(covered, np.ones(len(week)), week)
        later = rng.binomial(300, shares[40:]) / 300
        inside = (one_week.lower <= later) & (later <= one_week.upper)
        held.append((inside.mean(), average.lower <= 0.7 <= average.upper))
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.03)
