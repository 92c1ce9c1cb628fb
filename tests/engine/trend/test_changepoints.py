from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gammaln, logsumexp
from scipy.stats import poisson

from benchmarks.papers import lei_events
from benchmarks.trend_speed import stepped_events
from benchmarks.trend_studies import SERIES, steady_verdicts
from engine import InputError
from engine.datasets import Counts, Population
from engine.inputs import read
from engine.trend import ChangePointSettings, fit_change_points
from engine.trend.rates import LEVEL, RATES, Prior
from tests.tables import dated, monthly, sample


def by_name(fit):
    return {(model.rate, model.change_points): model for model in fit.models}


@pytest.fixture(scope="module")
def paper():
    return fit_change_points(lei_events(), ChangePointSettings(priors="paper"))


def test_log_evidences_match_an_independent_recomputation(paper):
    expected = {
        ("constant", 0): -982.37,
        ("constant", 1): -970.63,
        ("constant", 2): -972.85,
        ("plp", 0): -970.91,
        ("wg", 0): -968.82,
    }
    assert {key: by_name(paper)[key].log_evidence for key in expected} == pytest.approx(
        expected, abs=0.3
    )


def test_posteriors_match_an_independent_recomputation(paper):
    models = by_name(paper)
    one = models["constant", 1]
    assert (one.times.mean(), one.times.std()) == pytest.approx((9060, 594), abs=90)
    assert np.quantile(one.times, (0.025, 0.975)) == pytest.approx((7898, 9908), abs=350)
    assert one.parameters.mean(axis=0).ravel() == pytest.approx((0.00435, 0.01274), rel=0.03)
    assert models["wg", 0].parameters.mean(axis=0).ravel() == pytest.approx(
        (1.862, 1259, 0.790), rel=0.04
    )
    assert models["constant", 0].dic == pytest.approx(1954, abs=1)
    assert models["constant", 0].dic_sound and not models["constant", 2].dic_sound


def test_the_papers_forecast_for_2020(paper):
    draws = paper.forecast(by_name(paper)["wg", 0])[
        :, list(paper.coming.astype(str)).index("2020-01-01")
    ]
    assert draws.mean() == pytest.approx(5.9, abs=0.15)
    assert list(np.quantile(draws, (0.025, 0.975))) in ([2, 11], [2, 12])


def test_binned_evidence_matches_quadrature():
    count = np.array([3, 1, 4, 2, 6, 9, 7, 8.0])
    scores = np.linspace(-7, 7, 2001)
    means = count.mean() * np.exp(LEVEL * scores)

    def evidence(part):
        terms = poisson.logpmf(part[:, None], means).sum(axis=0) - scores**2 / 2
        return logsumexp(terms) + np.log(0.007) - gammaln(0.5) - np.log(2) / 2

    fit = fit_change_points(
        Counts.of(count, "2001-01-01"), ChangePointSettings(rates=("constant",))
    )
    splits = [evidence(count[:at]) + evidence(count[at:]) for at in range(2, 7)]
    for model, exact in zip(
        fit.models, (evidence(count), logsumexp(splits) - np.log(5)), strict=False
    ):
        assert model.log_evidence == pytest.approx(exact, abs=4 * model.evidence_error)


@pytest.mark.parametrize("name", RATES)
def test_each_rate_is_the_slope_of_its_mean(name):
    rate = RATES[name]
    values = [
        p.item() for p in Prior(rate, False, 30, 1000).parameters(np.full(len(rate.names), -0.4))
    ]
    area = quad(lambda t: np.exp(rate.log_rate(t, *values)), 10, 700)[0]
    assert area == pytest.approx(rate.mean(700, *values) - rate.mean(10, *values))


def test_the_violence_project_is_a_smooth_rise():
    fit = fit_change_points(sample("violence-project"))
    assert fit.p_constant < 0.01 and fit.p_changes(0) > 0.5
    assert np.quantile(fit.averaged("growth"), 0.025) > 2
    assert str(fit.coming[0]) == "2020-01-01" and 5 < fit.forecast()[:, 0].mean() < 8


def test_the_coal_disasters_change_near_1890():
    fit = fit_change_points(sample("coal"))
    assert fit.p_changes(0) < 0.2
    assert "1887" < str(np.sort(fit.averaged("dates", 1).ravel())[1000]) < "1894"


def test_a_step_is_dated_by_the_first_day_of_the_new_level():
    fit = fit_change_points(monthly([2] * 17 + [12] * 19))
    assert fit.p_changes(1) > 0.7
    assert (fit.averaged("dates", 1) == np.datetime64("2021-06-01")).mean() > 0.95


def test_a_step_among_half_a_million_events():
    dates = fit_change_points(stepped_events(500_000)).averaged("dates", 1)
    assert np.abs((dates - np.datetime64("2010-01-01")).astype(int) - 2000).max() < 15


@pytest.mark.parametrize("name", SERIES)
def test_flat_series_report_no_change(name):
    assert steady_verdicts(name, 20) >= 18


def test_a_season_is_no_change_and_a_steady_rise_is_no_break():
    rng = np.random.default_rng(1)
    assert (
        fit_change_points(
            monthly(rng.poisson(200 * np.exp(0.3 * np.sin(np.arange(60) * np.pi / 6))))
        ).p_constant
        > 0.8
    )
    rise = fit_change_points(monthly(rng.poisson(np.linspace(100, 200, 60))))
    assert rise.p_constant < 0.01 and rise.p_changes(0) > 0.7


def test_count_and_population_tripling_together_is_no_change_of_rate():
    counts = Counts.of(np.linspace(100, 300, 21), "2000-01-01")
    people = Population(counts.middles(counts.index), 1000 * counts.count)
    assert fit_change_points(counts).p_constant < 0.01
    assert fit_change_points(replace(counts, population=people)).p_constant > 0.9


@pytest.mark.parametrize("period", [None, "month", "quarter"])
def test_one_a_day_ending_on_10_june_is_no_fall(period):
    assert fit_change_points(dated(range(892)), ChangePointSettings(period)).p_constant > 0.9


def test_atlantas_unreported_last_days_are_no_fall(shared):
    fit = fit_change_points(read(shared / "police/atlanta_2021_jan_aug.csv").data)
    assert fit.fitted.value[-1] > 0.9 * fit.counts.count[-9:-2].mean()
    assert (
        sum(
            m.probability * (m.dates > np.datetime64("2021-08-01")).sum(axis=1).mean()
            for m in fit.models
        )
        < 0.1
    )


def test_rescaling_time_leaves_the_probabilities():
    values = np.random.default_rng(2).poisson(np.linspace(2, 5, 20))
    days = np.sort(np.random.default_rng(2).integers(0, 900, 60))
    for pair, error in (
        ((monthly(values), Counts.of(values, "1990-01-01")), 1e-3),
        ((dated(days), dated(days * 12)), 0.05),
    ):
        first, second = ([m.probability for m in fit_change_points(each).models] for each in pair)
        assert first == pytest.approx(second, abs=error)


def test_too_little_data_says_how_much_is_needed():
    with pytest.raises(InputError, match="at least 6 periods"):
        fit_change_points(monthly([1, 2, 3]))
    with pytest.raises(InputError, match="at least 5 incidents"):
        fit_change_points(dated([0, 400]))


@pytest.mark.parametrize(
    ("rate", "changes"), [("constant", 1), ("constant", 2), ("plp", 0), ("wg", 0)]
)
def test_native_and_stan_posteriors_agree(rate, changes):
    settings = ChangePointSettings(rates=(rate,), change_points=(changes,))
    native, stan = (
        fit_change_points(sample("violence-project"), replace(settings, backend=b)).models[0]
        for b in ("native", "stan")
    )
    assert stan.diagnostics.backend in ("stanli", "cmdstan") and not stan.diagnostics.poor
    error = np.hypot(*(model.diagnostics.effective_draws**-0.5 for model in (native, stan)))
    for (name, ours), theirs in zip(
        native.named_draws().items(), stan.named_draws().values(), strict=True
    ):
        assert ours.mean() == pytest.approx(theirs.mean(), abs=4 * error * theirs.std()), name
        assert ours.std() == pytest.approx(theirs.std(), rel=0.3), name
