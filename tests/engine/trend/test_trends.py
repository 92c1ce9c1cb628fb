from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm

from benchmarks.papers import recovered
from engine.datasets import Counts
from engine.inputs import read
from engine.trend import (
    GaussianSettings,
    JoinpointSettings,
    fit_gaussian_trend,
    fit_joinpoints,
    fit_regression,
    stan,
)
from engine.trend.broken_line import design, fit_by_em, fit_exactly
from engine.trend.glm import fit_counts
from engine.trend.joinpoint import prepare
from tests.tables import csv_of, monthly, read_text, sample


def test_poisson_regression_on_leis_table():
    fit = fit_regression(sample("violence-project-annual"))
    assert (fit.intercept, fit.slope, fit.rss) == pytest.approx((-67.447, 0.03436, 92.49), rel=1e-4)
    assert fit.mean.value[54:56] == pytest.approx((7.09, 7.33), abs=0.005)
    assert (fit.predicted.lower[54], fit.predicted.upper[54]) == (2, 13)


@pytest.mark.parametrize("extra", [0, 0.3])
def test_count_regression_matches_statsmodels(extra):
    rng = np.random.default_rng(0)
    columns = np.c_[np.ones(40), rng.normal(size=40)]
    size = rng.uniform(1, 3, 40)
    count = rng.poisson(5, 40)
    family = sm.families.NegativeBinomial(alpha=extra) if extra else sm.families.Poisson()
    theirs = sm.GLM(count, columns, family, exposure=size).fit()
    ours = fit_counts(columns, count, size, extra)
    assert ours.coefficients == pytest.approx(theirs.params, abs=1e-5)
    assert ours.covariance == pytest.approx(theirs.cov_params(), rel=1e-3)


def test_overdispersed_counts_get_intervals_that_cover():
    fits = [
        fit_regression(monthly(np.random.default_rng(seed).negative_binomial(50, 0.2, 40)))
        for seed in range(40)
    ]
    assert np.mean([fit.growth.lower < 0 < fit.growth.upper for fit in fits]) >= 0.85
    assert np.median([fit.extra for fit in fits]) == pytest.approx(0.02, rel=0.25)


@pytest.mark.parametrize("prior", ["strong", "weak"])
def test_the_gaussian_process_gives_sanders_and_leis_results(prior):
    fit = fit_gaussian_trend(sample("mother-jones-annual"), GaussianSettings(prior))
    assert fit.p_increase == pytest.approx(0.965, abs=0.012)
    assert np.median(fit.growth_percent) == pytest.approx(360, abs=35)
    assert (fit.growth_percent > 38).mean() == pytest.approx(0.94, abs=0.015)
    if prior == "strong":
        assert (fit.ratio("2014", "2011") > 1).mean() == pytest.approx(0.58, abs=0.06)


def test_the_native_gaussian_process_agrees_with_stan():
    native, other = (
        fit_gaussian_trend(sample("mother-jones-annual"), GaussianSettings(backend=b))
        for b in ("native", "stan")
    )
    error = np.hypot(*(fit.diagnostics.effective_draws**-0.5 for fit in (native, other)))
    ours, theirs = (np.c_[fit.line, np.log(fit.shape), fit.log_rate] for fit in (native, other))
    assert np.abs((ours.mean(axis=0) - theirs.mean(axis=0)) / theirs.std(axis=0)).max() < 4 * error
    assert ours.std(axis=0) == pytest.approx(theirs.std(axis=0), rel=0.2)


@pytest.mark.skipif(not stan.has_cmdstan(), reason="CmdStan is not installed")
def test_cmdstan_is_used_where_it_is_installed():
    fit = fit_gaussian_trend(sample("mother-jones-annual"), GaussianSettings(backend="stan"))
    assert (fit.diagnostics.backend, fit.p_increase) == ("cmdstan", pytest.approx(0.965, abs=0.015))


@pytest.fixture(scope="module")
def polls(shared):
    return read(shared / "counts/polls_2020.csv").data


def test_joinpoints_match_the_authors_on_their_polls(polls):
    fit = fit_joinpoints(polls)
    assert fit.models == 149_986
    assert [line.bic for line in fit.best[:4]] == pytest.approx(
        [665.52, 655.60, 645.50, 646.73], abs=0.05
    )
    assert fit.p_count == pytest.approx([0.004, 0.040, 0.679, 0.224, 0.053], abs=0.02)
    assert list(fit.best[2].dates.astype(str)) == ["2020-03-30", "2020-04-27"]
    assert fit.p_date.sum() == pytest.approx(fit.p_count @ np.arange(5))


def test_a_small_recovery_study(polls):
    assert recovered(polls, (), 4) + recovered(polls, (84, 112), 4) >= 6


def test_the_fast_fit_matches_the_papers_em():
    seen, knots = prepare(sample("polls")).data, np.array([0.3, 0.6])
    assert fit_exactly(seen, knots[None])[0][0] == pytest.approx(fit_by_em(seen, knots), abs=1e-3)


def test_screening_finds_what_fitting_every_model_finds():
    counts = monthly(
        np.random.default_rng(0).poisson(np.interp(np.arange(30), [0, 12, 29], [4, 25, 6]))
    )
    search = prepare(counts)
    every = np.array(list(combinations(search.candidates(1) / 29, 3)))
    best = search.data.bic(fit_exactly(search.data, every)[0], 3).min()
    assert len(every) > 1500 and fit_joinpoints(counts).best[3].bic == pytest.approx(best, abs=0.01)


def test_rates_with_errors_are_weighted_least_squares_on_the_log():
    rng, years = np.random.default_rng(0), np.arange(20)
    error = rng.uniform(0.2, 0.5, 20)
    rate = 20 * np.exp(0.05 * years - 0.08 * (years - 11).clip(0)) + error * rng.normal(size=20)
    fit = fit_joinpoints(
        read_text(csv_of("year,rate,se", zip(2000 + years, rate, error, strict=True))).data
    )
    theirs = sm.WLS(
        np.log(rate), design(years * 1.0, np.array([[11.0]]))[0], (rate / error) ** 2
    ).fit()
    assert (fit.p_count.argmax(), str(fit.best[1].dates[0])) == (1, "2011-01-01")
    assert fit.best[1].percent_change.value == pytest.approx(
        100 * np.expm1(theirs.params[1:].cumsum()), abs=1e-3
    )
    assert (
        fit.average_change.lower
        < 100 * np.expm1((0.05 * 11 - 0.03 * 8) / 19)
        < fit.average_change.upper
    )


def test_a_search_over_the_limit_is_coarsened_with_a_notice():
    fit = fit_joinpoints(monthly([5] * 200), JoinpointSettings(4))
    assert fit.models <= 250_000 and "coarsened" in fit.warnings[0]


def test_a_steep_change_over_a_few_days_keeps_its_size():
    fall = Counts.of(np.r_[[4000] * 10, 4000 * 0.8 ** np.arange(5)].round(), "2025-11-01", "day")
    assert fit_joinpoints(fall).best[1].ratios == pytest.approx([1, 0.8**4], abs=0.01)
    even = Counts.of((4000 * 0.8 ** np.arange(14)).round(), "2025-11-01", "day")
    assert fit_regression(even).total_change.value == pytest.approx(100 * (0.8**13 - 1), abs=0.1)
