import numpy as np
import pytest
from scipy.optimize import minimize

from benchmarks import triggered_share as studies
from engine.repeats.contagion import fit_contagion
from engine.repeats.mixture import amount_bound, fit_amounts, log_likelihood


def test_the_amounts_and_their_bounds_match_scipys_optimiser():
    shapes = np.random.default_rng(0).gamma(0.7, size=(300, 5)) * [1, 1, 1, 1, 0.3]
    chosen = np.arange(5) < 2
    ours = fit_amounts(shapes)
    limits = [(1e-9, None)] * 5
    theirs = minimize(lambda a: -log_likelihood(shapes, a), np.full(5, 60.0), bounds=limits)
    assert log_likelihood(shapes, ours) == pytest.approx(-theirs.fun, abs=0.01)
    floor = -theirs.fun - 2
    most = minimize(
        lambda a: -a[chosen].sum() / a.sum() * 100,
        ours + 0.1,
        bounds=limits,
        constraints={"type": "ineq", "fun": lambda a: log_likelihood(shapes, a) - floor},
    )
    bound = amount_bound(shapes, ours, chosen, floor, upper=True)
    assert bound[chosen].sum() / bound.sum() == pytest.approx(-most.fun / 100, abs=0.005)


def test_the_intervals_hold_simulated_shares():
    cases = studies.seasonal_town, studies.drifting_and_doubled, studies.seasonal_series
    fits = [studies.study(c, s, 1, seed) for seed, c in enumerate(cases) for s in studies.SHARES]
    value, lower, upper = np.vstack(fits).T
    truth = np.tile(studies.SHARES, len(cases))
    assert ((lower <= truth) & (truth <= upper)).sum() >= 8
    assert value == pytest.approx(truth, abs=0.2)


def test_triggering_scores_better_on_held_out_incidents_only_where_it_is_real():
    none, half = (studies.seasonal_town(s, np.random.default_rng(3)) for s in (0, 0.5))
    assert none.held_out.gain < 2 * none.held_out.error
    assert half.held_out.gain > 4 * half.held_out.error
    # The simulation's medians are 5 ln 2 days, and 80 √(2 ln 2) metres.
    assert (half.days, half.metres) == pytest.approx((3.47, 94), rel=0.25)


def test_a_season_a_busy_weekday_an_outage_and_batches_are_no_contagion():
    rng, day = np.random.default_rng(4), np.arange(1500)
    rate = 2 * 2 ** (day / 1500) * (1 + 0.5 * np.cos(day / 58.13)) * np.where(day % 7 > 4, 2, 1)
    exposure = np.where((day > 700) & (day < 760), 0.0, 1.0)
    counts = rng.poisson(rate * exposure) + 4 * rng.poisson(0.1 * rate * exposure)
    fit = fit_contagion(counts.astype(float), exposure)
    assert fit.lower == 0 and fit.value < 0.1
    assert fit.held_out.gain < 2 * fit.held_out.error + 1e-3
    assert all(abs(each.ratio - 1) < 1.5 * each.margin for each in fit.aftermath)


def test_contagion_shows_in_the_first_days_afterwards():
    soon, *_, late = studies.seasonal_series(0.5, np.random.default_rng(0)).aftermath
    assert soon.ratio > 1 + 2 * soon.margin and late.ratio < 1 + 2 * late.margin
