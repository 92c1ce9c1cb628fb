from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import severity as studies
from engine.errors import InputError
from engine.inputs import ReadOptions, Source, read
from engine.repeats.simulate import as_incidents, seasonal_days
from engine.severity import Severity, SeveritySettings, fit_severity, size_columns, with_sizes
from engine.severity.tails import FAMILIES, fit_tails
from engine.severity.threshold import threshold_change
from engine.store.codec import decode, encode


def sized(sizes, days=9132, growth=1, seed=0):
    time = np.sort(seasonal_days(len(sizes), days, np.random.default_rng(seed), growth))
    return replace(as_incidents(None, time, days, True), details=pd.DataFrame({"size": sizes}))


def pareto(count, seed=0, least=4):
    return ((least - 0.5) * (1 + np.random.default_rng(seed).pareto(2.5, count))).round()


@pytest.fixture(scope="module")
def steady():
    return fit_severity(sized(pareto(2000)))


@pytest.mark.parametrize(
    ("name", "shape", "truth"),
    [
        ("log-normal", 0.9, stats.lognorm(0.9, scale=3)),
        ("log-normal", 3.0, stats.lognorm(3, scale=1e-5)),
        ("Weibull", 0.7, stats.weibull_min(0.7, scale=3)),
        ("Pareto", 1.0, stats.pareto(1.8)),
    ],
)
def test_each_family_is_scipys_above_a_threshold(name, shape, truth):
    sizes = np.array([3.5, 6, 20, 100])
    median = np.log(truth.isf(truth.sf(3.5) / 2) / 3.5)
    ours = np.exp(FAMILIES[name][0](np.log(sizes / 3.5), np.array(median), np.array(shape)))
    assert ours == pytest.approx(truth.sf(sizes) / truth.sf(3.5), rel=0.003)


def test_the_held_out_score_is_that_of_refitting_without_each_size():
    sizes, rng = pareto(30), np.random.default_rng(0)
    scores = []
    for size, times in zip(*np.unique(sizes, return_counts=True), strict=True):
        rest = fit_tails(np.delete(sizes, np.argmax(sizes == size)), 4, 1, rng)
        above = rest.survival(np.array([size, size + 1]), rest.models[0]).mean(axis=0)
        scores += [np.log(above[0] - above[1])] * times
    assert fit_tails(sizes, 4, 1, rng).models[0].held_out == pytest.approx(
        np.mean(scores), abs=0.01
    )


def test_a_light_tail_leaves_pareto_no_weight():
    rng = np.random.default_rng(0)
    fit = fit_tails((3.5 + rng.exponential(4, 400)).round(), 4, 1, rng)
    assert {model.name: model.weight for model in fit.models}["Pareto"] < 0.01


@pytest.mark.parametrize("source", ["Log-normal", "Lomax (not fitted)"])
def test_the_interval_holds_a_rare_sizes_true_chance(source):
    assert studies.coverage(studies.SOURCES[source], 15, seed=3)[0] >= 0.8


def test_chances_periods_and_totals_match_a_known_process(steady):
    for size in (6, 60):
        yearly = 80 * (3.5 / (size - 0.5)) ** 2.5
        period = steady.return_period(size)
        assert period.lower < 1 / yearly < period.upper
        lower, upper = np.quantile(steady.chance(size, 0.1), (0.025, 0.975))
        assert lower < -np.expm1(-0.1 * yearly) < upper
    total = steady.yearly_total()
    assert total.lower < 80 * pareto(10**6).mean() < total.upper < 1.3 * total.lower
    assert steady.change is None
    theirs = stats.spearmanr(np.arange(2000), pareto(2000))
    assert (steady.trend.correlation, steady.trend.p) == pytest.approx(tuple(theirs), rel=0.03)


def test_the_chance_grows_with_the_years_and_falls_with_the_size_and_the_share(steady):
    by_size = [steady.chance(size, 1).mean() for size in (4, 8, 9, 10, 30, 300)]
    by_years = [steady.chance(60, years).mean() for years in (0.01, 0.5, 1, 10, 11, 100)]
    assert by_size == sorted(by_size, reverse=True) and by_years == sorted(by_years)
    assert 1 - steady.chance(60, 5, 0.5) == pytest.approx(np.sqrt(1 - steady.chance(60, 5)))
    arrays = {}
    stored = decode(encode(steady, arrays), arrays, Severity)
    assert (stored.chance(60, 5) == steady.chance(60, 5)).all()


def test_a_rising_rate_and_growing_sizes_are_both_seen():
    fit = fit_severity(sized(np.r_[pareto(200), (pareto(200) - 3) * 2 + 2], growth=8))
    assert fit.rate.now.mean() > 28
    assert fit.trend.p < 0.01 and fit.trend.late > fit.trend.early


@pytest.mark.parametrize("rose", [False, True])
def test_a_changed_threshold_is_dated_and_the_higher_one_used(rose):
    parts = [pareto(150), pareto(150, 1, least=3)]
    incidents = sized(np.concatenate(parts[::-1] if rose else parts))
    fit = fit_severity(incidents)
    assert (fit.threshold, fit.change.rose) == (4, rose)
    assert fit.change.earliest <= incidents.start[150].item().date() <= fit.change.latest
    assert rose or fit_severity(incidents, SeveritySettings(3)).times.sum() == 300


def test_a_steady_threshold_is_seldom_called_changed():
    assert studies.false_changes(200) <= 0.02
    assert threshold_change(np.arange(12).astype("datetime64[D]"), pareto(12)) is None


def test_mother_jones_lowered_its_threshold_in_2013(shared):
    reading = read(
        shared / "counts" / "mother_jones_1982_2025.csv", ReadOptions(date_to=date(2018, 12, 31))
    )
    assert size_columns(reading) == ["fatalities", "total_victims", "injured"]
    fit = fit_severity(with_sizes(reading))
    assert fit.threshold == 4 and fit.change.earliest.year <= 2013 <= fit.change.latest.year
    assert 0.08 < fit.chance(60, 21).mean() < 0.72


def test_money_blanks_and_a_code_for_unknown():
    losses = [f'"${x:,.2f}"' for x in np.random.default_rng(0).lognormal(6, 1, 300)]
    cells = [*losses, "", "unknown", "999999"]
    rows = [f"{np.datetime64('2023-01-01') + i // 3},{cell}" for i, cell in enumerate(cells)]
    reading = read(
        Source("a.csv", "\n".join(["date,loss", *rows]).encode()), ReadOptions(kind="incidents")
    )
    fit = fit_severity(with_sizes(reading))
    assert fit.times.sum() == 301 and fit.tails.step == 0.01
    unexplained, blank, code = fit.warnings
    assert "too low" in unexplained and "2 of 303" in blank and "code for unknown" in code


def test_too_little_or_an_impossible_question_gets_a_message(steady):
    for sizes, words in ((pareto(20), "at least 30"), (np.tile([1.0, 2], 50), "only 2 different")):
        with pytest.raises(InputError, match=words):
            fit_severity(sized(sizes))
    for question in ((3, 10), (float("nan"), 10), (10, 0), (10, 1000)):
        with pytest.raises(InputError):
            steady.chance(*question)


def test_a_heavy_tail_behind_many_small_sizes_is_fitted_on_its_own():
    rng = np.random.default_rng(0)
    sizes = rng.permutation(np.r_[rng.geometric(0.6, 2000), 18, 21, 25, 32, 40, 49, 60])
    fit = fit_severity(sized(sizes.astype(float)))
    assert fit.tails.count < 100
    expected = len(sizes) * fit.exceedance(np.array([25.0])).mean()
    through_all = fit_tails(sizes, 3, 1, rng)
    assert 5 > expected > 1.5 * through_all.count * through_all.survival(np.array([25.0])).mean()
