from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import nbinom

from engine.datasets import as_counts
from engine.inputs import read
from engine.risk import (
    PAPER_PLACES,
    National,
    NationalSettings,
    StateRisk,
    StateSettings,
    fit_states,
    forecast_national,
    share_out,
)
from engine.risk.places import PAPER_SITES, paper_site_chance
from engine.risk.pooled import fit_pooled
from engine.risk.zero_inflated import candidate_shares, fit_zero_inflated, share_out_plainly
from tests.tables import sample

# Table 4.5's population columns: overall, then each kind of place.
TABLE = {
    "CA": (0.5162, 0.0533, 0.0372, 0.0250, 0.0453, 0.1149, 0.0923, 0.1998, 0.0612, 0.0573),
    "IA": (0.0579, 0.0044, 0.0030, 0.0020, 0.0037, 0.0097, 0.0077, 0.0177, 0.0051, 0.0047),
}


@pytest.fixture(scope="module")
def panel(shared):
    return read(shared / "counts/state_panel_2014_2020.csv").data


@pytest.mark.parametrize(("state", "schools"), [("CA", (3.1e-5, 3.7e-6)), ("IA", (1.9e-5, 2.4e-6))])
def test_the_population_model_gives_tables_4_5_and_4_6(state, schools):
    fit = fit_states(sample("states"))
    risks = [
        StateRisk.of(National.typed(6.05, 2021), fit.models["population"], share)
        for share in (1, *PAPER_PLACES.values())
    ]
    chances = [risk.chance.value[fit.regions.index(state)] for risk in risks]
    assert chances == pytest.approx(TABLE[state], abs=0.005)
    sites = [
        paper_site_chance(chances[0], PAPER_PLACES["K-12 school"], share)
        for share in PAPER_SITES[state][1].shares.values()
    ]
    assert sites == pytest.approx(schools, rel=0.04)


def test_the_zero_inflated_fit_matches_an_independent_recomputation(panel):
    fit = fit_states(panel)
    model = fit.zero_inflated
    assert (model.zero, model.count) == (
        ("population",),
        ("gva_count", "unemployment_rate", "year"),
    )
    assert (model.log_likelihood, fit.models["population"].log_likelihood) == pytest.approx(
        (-85.25, -88.16), abs=0.01
    )
    zero, people, count, archive, jobless, year = model.coefficients
    assert (zero, people * 1e6, count + 2017 * year, archive, jobless, year) == pytest.approx(
        (4.770, -0.876, -0.507, 0.0535, -0.388, -0.0556), rel=0.01
    )
    assert min(fit.models, key=lambda name: fit.models[name].aic) == "population"
    national = forecast_national(as_counts(panel), NationalSettings(2021))
    for sharing in fit.models.values():
        assert StateRisk.of(national, sharing).expected.value.sum() == pytest.approx(national.mean)


def test_held_out_scores_never_see_their_own_years_covariates(panel):
    changed = {
        name: np.c_[values[:, :-1], values[::-1, -1]] for name, values in panel.covariates.items()
    }
    first, second = (
        fit_states(each).models["zip"] for each in (panel, replace(panel, covariates=changed))
    )
    assert first.held_out == pytest.approx(second.held_out)
    assert first.log_likelihood != second.log_likelihood


def test_sharing_out_at_once_agrees_with_the_plain_loop():
    rng = np.random.default_rng(0)
    candidate = np.array([0.02, 0.1, 0.3, 0.05])
    rate = np.array([9, 1, 0.2, 3])
    totals = rng.poisson(4, 6000)
    plain = share_out_plainly(totals, candidate, rate, rng)
    fast = share_out(totals, candidate_shares(candidate, rate), rng)
    assert (fast.sum(axis=1) == totals).all()
    assert fast.mean(axis=0) == pytest.approx(plain.mean(axis=0), abs=0.06)
    assert (fast > 0).mean(axis=0) == pytest.approx((plain > 0).mean(axis=0), abs=0.03)
    # Two states: either alone is a candidate, or both are and the rates decide.
    assert candidate_shares(np.array([0.5, 0.5]), np.array([3.0, 1.0]))[0] == pytest.approx(
        (1 + 0.75) / 3, abs=1e-5
    )


def test_a_simulated_panel_gives_back_its_coefficients():
    rng = np.random.default_rng(0)
    variables = {"population": rng.uniform(1e6, 2e7, 3000), "jobless": rng.normal(5, 1, 3000)}
    counts = rng.poisson(np.exp(-1 + 0.3 * variables["jobless"])) * (
        rng.random(3000) > expit(2 - 3e-7 * variables["population"])
    )
    fit = fit_zero_inflated(counts, np.ones(3000), variables, ("population",), ("jobless",), 3)
    assert np.abs((fit.coefficients - (2, -3e-7, -1, 0.3)) / fit.errors).max() < 3
    assert fit.errors[3] < 0.03


def test_the_pooled_likelihood_is_negative_binomial():
    rng = np.random.default_rng(0)
    people = rng.uniform(1, 9, (200, 1))
    count = rng.poisson(people * rng.gamma(4, 0.5, people.shape))
    fit = fit_pooled(count, people)
    prior_rate = fit.rate[0] - people[0, 0]
    assert fit.log_likelihood == pytest.approx(
        nbinom.logpmf(count, fit.strength, prior_rate / (prior_rate + people)).sum()
    )
    assert fit.strength == pytest.approx(4, rel=0.3)


def test_pooling_leaves_no_state_at_zero_and_one_incident_off_the_top():
    panel = sample("states")
    panel.count[panel.regions.index("WY")] = 1
    fit = fit_states(panel)
    rates = fit.models["pooled"].shares / fit.population
    assert rates.min() > 0 and rates[fit.regions.index("WY")] < 1.5 * np.median(rates)


def test_a_separated_fit_is_named_and_blanks_break_nothing():
    fit = fit_states(sample("states"), StateSettings(count=("population",)))
    assert "zip" not in fit.models and "separates" in fit.warnings[-1]
    panel = sample("states")
    panel.population[0], panel.count[1], panel.covariates["adult_percent"][2] = 0, np.nan, np.nan
    fit = fit_states(panel)
    assert "AK" not in fit.regions
    assert [model.shares.sum() for model in fit.models.values()] == pytest.approx([1, 1, 1])
