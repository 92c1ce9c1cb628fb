from datetime import date

import numpy as np
import pytest

from benchmarks import replay
from engine import InputError
from engine.forecast import ForecastSettings
from engine.forecast.calendar import Calendar
from engine.forecast.public_holidays import helpful_holidays
from engine.forecast.season import yearly_wave

FIRST = date(2020, 1, 1)
DAYS = np.arange("2020-01-01", "2024-12-23", dtype="datetime64[D]")
WHOLE = np.ones(len(DAYS))


def test_a_quiet_christmas_is_learnt_and_named():
    christmas = np.char.endswith(DAYS.astype(str), "12-25")
    counts = np.random.default_rng(0).poisson(np.where(christmas, 40, 100)).astype(float)
    calendar = Calendar.of(counts, WHOLE, FIRST, "auto")
    assert calendar.factor[-8:] == pytest.approx([1, 1, 0.45, 1, 1, 1, 1, 1], abs=0.1)
    assert "Christmas Day on 25 December 2024" in calendar.note


def test_holidays_that_change_nothing_stay_out():
    draws = np.random.default_rng(0).poisson(30, (10, len(DAYS))).astype(float)
    assert not any(helpful_holidays(counts, WHOLE, FIRST, 8, "auto") for counts in draws)


def test_an_unknown_country_is_refused():
    with pytest.raises(InputError, match="such as US"):
        ForecastSettings(holidays="Atlantis")


def test_the_season_is_learnt_but_not_from_a_fresh_rise():
    rng = np.random.default_rng(0)
    truth = np.exp(0.3 * np.sin(2 * np.pi * np.arange(len(DAYS)) / 365.25))
    assert yearly_wave(rng.poisson(20 * truth), WHOLE, 0) == pytest.approx(truth, rel=0.07)
    doubled = rng.poisson(np.where(np.datetime64("2024-11-20") <= DAYS, 60, 30))
    assert yearly_wave(doubled, WHOLE, 0) == pytest.approx(1, abs=0.03)


def test_atlanta_as_it_stood_on_past_mondays(shared):
    found = replay.scores(replay.Replay(replay.EXPORTS["Atlanta 2021"]).totals(4))
    assert abs(found["likely bias"]) < 0.03 and found["likely coverage"] >= 0.75
    assert found["error"] < 1
