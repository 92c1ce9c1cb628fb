from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.forecast_simulation import relative_error
from benchmarks.meeting import steady_city
from benchmarks.patrol_weeks import WEEKS
from engine import InputError
from engine.forecast import (
    MODELS,
    ForecastSettings,
    WeeklyBacktestSettings,
    backtest_weeks,
    forecast_week,
    train_network,
    training,
)
from engine.forecast.module import CALENDAR, EXTRAS, DeepCensored
from engine.forecast.windows import Windows
from engine.inputs import ReadOptions, read
from engine.patrol import simulate_incidents
from engine.samples import open_sample
from engine.store import Store


@pytest.fixture
def brief_training(monkeypatch):
    monkeypatch.setattr(training, "ROUNDS", 2)
    monkeypatch.setattr(training, "STEPS", 3)


@pytest.fixture(scope="module")
def city():
    return read(open_sample("city"), ReadOptions(date_to=date(2024, 3, 10))).grouped("Zone")


def random_network():
    torch.manual_seed(0)
    network = DeepCensored(2, True)
    torch.nn.init.normal_(network.head.weight, std=0.3)
    return network, 0.3 * torch.randn(2, 30, 1 + CALENDAR + EXTRAS), torch.arange(2)


def test_the_attention_mask_hides_the_future():
    network, steps, series = random_network()
    altered = torch.cat([steps[:, :20], steps[:, 20:] + 3], dim=1)
    before, after = network(steps, series), network(altered, series)
    assert torch.equal(before[:, :20], after[:, :20])
    assert not torch.isclose(before[:, 20:], after[:, 20:]).any()


def test_sampling_step_by_step_is_the_same_network():
    network, steps, series = random_network()
    # At a tiny scale every drawn count is zero, so the inputs are known beforehand.
    steps[:, 21:, 0] = -0.5
    paths = network.sample(steps, series, torch.full((2,), 1e-9), 20, 3, torch.Generator()) / 1e-9
    assert torch.allclose(paths[:, 1], network(steps, series)[:, 20:], atol=1e-4)


@given(st.floats(0, 47.9), st.floats(0, 90), st.integers(0, 1))
def test_the_e_step_keeps_each_incidents_weight_at_one(opens, length, series):
    rng = np.random.default_rng(0)
    windows = Windows.of(np.array([series]), np.array([opens]), np.array([opens + length]), (2, 48))
    rate = rng.gamma(1, size=(2, 48))
    for counts in (windows.expected_counts(rate), windows.drawn_counts(rate, rng)):
        assert counts.sum() == pytest.approx(1)
        assert counts[series, int(opens) : int(opens + length) + 1].sum() == pytest.approx(1)


def test_drawn_counts_average_to_the_expected_ones():
    windows = Windows.of(np.zeros(20_000, int), np.full(20_000, 0.5), np.full(20_000, 3.0), (1, 4))
    rate = np.array([[4.0, 1, 2, 9]])
    assert windows.expected_counts(rate)[0] == pytest.approx([8000, 4000, 8000, 0], abs=1e-6)
    assert windows.drawn_counts(rate, np.random.default_rng(0))[0] == pytest.approx(
        [8000, 4000, 8000, 0], rel=0.04
    )


@pytest.mark.parametrize("model", MODELS)
def test_nothing_after_the_origin_reaches_the_forecast(model, city, brief_training):
    origin = datetime(2024, 2, 14, 9)
    later = city.reported > np.datetime64(origin)
    details = city.details.assign(area=city.details["area"].mask(later, "1"))
    altered = replace(city, end=np.where(later, city.end + 9000, city.end), details=details).part(
        ~later | (np.arange(len(city)) % 3 == 0)
    )
    first, second = (
        forecast_week(each, ForecastSettings(origin, model)) for each in (city, altered)
    )
    np.testing.assert_array_equal(first.mean, second.mean)
    np.testing.assert_array_equal(first.extra, second.extra)
    assert first.mean[:-1].sum(axis=0) == pytest.approx(first.mean[-1])
    assert first.weekly.value[-1] == pytest.approx(154, rel=0.25)


def test_the_papers_simulation():
    structured, deep, aoristic = (
        relative_error("noon and night", model, 0)
        for model in ("structured", "extended", "aoristic")
    )
    assert max(structured, deep) <= 0.067
    assert structured <= aoristic / 2


def test_a_rise_that_scales_the_pattern_is_followed_too():
    pattern = WEEKS["noon and night"]
    incidents = simulate_incidents(pattern, 120_000, weeks=13)
    kept = np.random.default_rng(0).random(len(incidents)) < np.linspace(0.4, 1, len(incidents))
    truth = pattern / pattern.sum() * 120_000 / 13 * (1 + 0.3 / 13)
    assert (
        np.abs(
            forecast_week(incidents.part(kept), ForecastSettings(model="structured")).mean[0]
            / truth
            - 1
        ).mean()
        < 0.07
    )


def test_reports_still_to_come_do_not_pull_the_forecast_down():
    city = steady_city(0, 12, 0.001, False)
    usual = city.daily_counts()[:56].sum() / 8
    assert city.daily_counts()[-2:].mean() < 0.5 * usual / 7
    for each in (city, replace(city, reported=None, reports_until=None)):
        assert forecast_week(each, ForecastSettings(model="structured")).weekly.value[
            -1
        ] == pytest.approx(usual, rel=0.06)


def test_hundreds_of_areas_some_empty_and_some_unnamed(city):
    codes = np.random.default_rng(0).integers(-1, 299, len(city))
    many = replace(
        city, details=pd.DataFrame({"area": pd.Categorical.from_codes(codes, range(300))})
    )
    forecast = forecast_week(many, ForecastSettings(model="structured"))
    assert forecast.names[-2:] == ("299", "(no area)")
    assert forecast.mean.min() > 0 and forecast.weekly.value[299] < 0.2


@pytest.mark.parametrize(
    "origin", [datetime(2024, 1, 28, 23), datetime(2024, 3, 11, 1), datetime(2024, 3, 1, 8, 30)]
)
def test_an_origin_out_of_range_is_refused_with_the_range(city, origin):
    with pytest.raises(InputError, match="from 2024-01-29T00:00 to 2024-03-11T00:00"):
        forecast_week(city, ForecastSettings(origin))


def test_a_stopped_training_leaves_nothing(city, home):
    def stop(done, step):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Store().fits.fitted(train_network, city, None, 0, stop)
    assert not list(home.rglob("*"))


def test_a_later_export_trains_on_from_the_stored_network(
    command, document, brief_training, monkeypatch
):
    deep = ("forecast", "sample:city", "--by", "Zone", "--model", "deep", "--to")
    assert "No network" in command(*deep, "2024-03-10", "--continue")[2]
    first = document(*deep, "2024-03-03")
    fresh, continued = document(*deep, "2024-03-10"), document(*deep, "2024-03-10", "--continue")
    assert continued["network"]["continued_from"] == "2024-03-04T00"
    assert continued["series"] != fresh["series"]
    monkeypatch.setattr(training, "train", None)
    assert document(*deep, "2024-03-03") == first


def test_on_atlanta_the_default_beats_the_flat_week_and_pooled_aoristic(shared):
    beats = read(shared / "police/atlanta_2021_jan_aug.csv").grouped("beat")
    scores = backtest_weeks(beats, WeeklyBacktestSettings(16, ("auto",))).scores
    assert scores["flat"].log_score == pytest.approx(-np.log(168))
    assert scores["auto"].over_flat.mean > 0 and scores["auto"].over_pooled.mean > 0
    assert scores["auto"].coverage >= 0.9
