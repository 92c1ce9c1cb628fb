import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import multivariate_normal

from benchmarks.trend_studies import CASES, daily, monthly, season, stepped, times_right
from engine.inputs import read
from engine.trend import ChangePointSettings, fit_change_points, fit_course
from engine.trend.accounts import PRIOR_BY_STEPS, STEP, centre, columns, correlation
from engine.trend.cells import make_cells
from engine.trend.noise import measure_noise
from engine.trend.rivals import weigh_rivals
from engine.trend.timeline import finest_timeline
from tests.tables import sample


def record(shared, name):
    return read(shared / f"cases/records/{name}.csv.gz").data


def test_evidences_match_a_sum_of_scipys_normal_densities():
    counts = monthly(np.random.default_rng(0).poisson(np.repeat([40, 60, 45], 3)))
    cells = make_cells(finest_timeline(counts, counts, None))
    accounts, weighed = weigh_rivals(cells, np.random.default_rng(0))
    design, reading = columns(cells.time, cells.waves), cells.reading - centre(cells)
    covariances = np.array(
        [
            swing**2 * correlation(shape, cells.time, cells.time)
            + (design * spreads**2) @ design.T
            + np.diag(dispersion / cells.weight)
            for shape, swing, spreads, dispersion in zip(
                accounts.shape, accounts.swing, accounts.spreads(0), accounts.dispersion,
                strict=True,
            )
        ]
    )  # fmt: skip

    def densities(*positions):
        steps = STEP * cells.after(np.array(positions, int))
        both = covariances + steps @ steps.T
        squares = np.linalg.solve(both, reading) @ reading
        return -(squares + np.linalg.slogdet(2 * np.pi * both)[1]) / 2

    assert densities()[7] == pytest.approx(multivariate_normal(cov=covariances[7]).logpdf(reading))
    placements = (
        [()],
        [(at,) for at in range(2, 9)],
        [(first, second) for first in range(2, 9) for second in range(first + 2, 9)],
    )
    exact = np.log(PRIOR_BY_STEPS) + [
        logsumexp([densities(*at) + accounts.log_prior for at in each]) - np.log(len(each))
        for each in placements
    ]
    ours = np.array([logsumexp(each.log_weight) for each in weighed])
    assert ours[1] - ours[0] == pytest.approx(exact[1] - exact[0], abs=1e-6)
    assert ours[2] - ours[0] == pytest.approx(exact[2] - exact[0], abs=0.2)


@pytest.mark.parametrize("name", [name for name in CASES if "heavy tails" not in name])
def test_a_small_study_of_verdicts(name):
    assert times_right(name, 3) >= 2


@pytest.mark.parametrize(
    ("name", "day", "before", "after"),
    [("last_month_doubled", "2025-11-01", 30, 60), ("recent_rise", "2025-11-10", 20, 32)],
)
def test_a_late_rise_is_dated_and_told_in_the_files_own_counts(shared, name, day, before, after):
    incidents = record(shared, name)
    (change,) = fit_course(incidents).changes
    assert change.lower <= day <= change.upper
    assert change.ratio_lower < after / before < change.ratio_upper
    days = incidents.start.astype("datetime64[D]").astype(str)
    for level, truth in ((change.before, before), (change.after, after)):
        assert level.count == ((days >= level.first) & (days <= level.last)).sum()
        assert level.per_year / 365.25 == pytest.approx(truth, rel=0.08)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("wandering", "wandering"),
        ("fall_then_rise", "gradual"),
        ("outage", "steady"),
        ("short_with_outage", "steady"),
    ],
)
def test_awkward_records_have_no_break(shared, name, verdict):
    course = fit_course(record(shared, name))
    assert (course.verdict, course.changes) == (verdict, ())


def test_the_coal_disasters_fell_near_1890():
    course = fit_course(sample("coal"))
    assert course.verdict == "break"
    assert "1886" < course.changes[0].date < "1894" and course.changes[0].ratio < 0.5


def test_a_step_up_and_a_step_down_are_both_told():
    course = fit_course(daily(np.random.default_rng(0).poisson(np.repeat([20, 35, 14], 200))))
    assert [change.ratio for change in course.changes] == pytest.approx([1.75, 0.4], rel=0.1)


def test_a_rise_that_the_season_hides_is_set_against_the_year_before():
    mean = stepped(57, 3000, 1.2, 2) * season(57, 12) ** 2
    (change,) = fit_course(monthly(np.random.default_rng(0).poisson(mean))).changes
    assert change.year_earlier
    assert change.after.per_year / change.before.per_year == pytest.approx(1.2, abs=0.06)


def test_an_offence_first_recorded_in_mid_record_is_one_rise_from_nothing():
    (change,) = fit_course(monthly(np.random.default_rng(0).poisson([0] * 20 + [50] * 15))).changes
    assert (change.date, change.before.count) == ("2024-09-01", 0)


@pytest.mark.parametrize("odd", [11, 23])
def test_no_season_is_learnt_from_one_odd_month_and_a_true_one_survives_it(odd):
    rng, once = np.random.default_rng(odd), 1 + (np.arange(24) == odd)
    assert not len(measure_noise(monthly(rng.poisson(900 * once))).waves)
    counts = monthly(rng.poisson(900 * once * season(24, 12)))
    learnt = measure_noise(counts).season(counts.middles(counts.index))
    assert learnt == pytest.approx(season(24, 12), rel=0.07)


def test_the_papers_models_share_out_the_verdict_except_under_its_priors(shared):
    wandering = record(shared, "wandering")
    fit = fit_change_points(wandering)
    assert fit.p_changes(0) > 0.8 and sum(m.probability for m in fit.models) == pytest.approx(1)
    paper = fit_change_points(sample("coal"), ChangePointSettings("year", priors="paper"))
    assert paper.course.chances["wandering"] == 0
    assert paper.course.chances["break"] == pytest.approx(1 - paper.p_changes(0))


def test_a_one_off_month_lifts_neither_the_level_nor_the_forecast():
    course = fit_course(monthly(np.random.default_rng(0).poisson([900] * 5 + [6000] + [900] * 8)))
    assert [level.first for level in course.odd] == ["2025-03-01"]
    assert (course.usual.per_year / 12, course.forecast().mean()) == pytest.approx((900, 900), 0.03)
