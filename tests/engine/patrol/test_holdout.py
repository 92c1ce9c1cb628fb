import numpy as np
import pytest
from scipy import stats

from benchmarks.patrol_speed import REAL_SETS
from benchmarks.patrol_weeks import WEEKS
from engine.inputs import read
from engine.patrol import PatrolSettings, analyse_patrol, simulate_incidents
from engine.patrol.holdout import Gain, cross_validate


@pytest.mark.parametrize(("name", "options"), REAL_SETS)
def test_the_model_beats_aoristic_on_real_exports(shared, name, options):
    incidents = read(shared / "police" / name, options).data
    assert cross_validate(incidents, PatrolSettings(), seed=0).over_aoristic.mean > 0


def test_the_paired_test_against_scipy():
    differences = np.random.default_rng(0).normal(0.1, 1, 80)
    expected = stats.ttest_1samp(differences, 0, alternative="greater").pvalue
    assert Gain.of(differences).p_value == pytest.approx(expected)


def test_arc_of_exact_times_against_the_true_curve_and_the_binomial():
    pattern = WEEKS["noon and night"]
    holdout = analyse_patrol(simulate_incidents(pattern, 6000, censored=0)).holdout
    arc, share = holdout.model_arc, pattern / pattern.sum()
    assert arc.share[1:] == pytest.approx(np.sort(share)[::-1].cumsum(), abs=0.025)
    binomial = np.sqrt(arc.share[40] * (1 - arc.share[40]) / 6000)
    assert arc.upper[40] - arc.share[40] == pytest.approx(1.96 * binomial, rel=0.01)
    assert arc.by_day[:, -1].sum() == pytest.approx(1)
    assert holdout.over_flat.mean == pytest.approx(share @ np.log(168 * share), abs=0.03)


def test_no_curve_finds_a_pattern_in_a_flat_week():
    holdout = analyse_patrol(simulate_incidents(np.ones(168), 2000)).holdout
    assert holdout.model_arc.area == pytest.approx(0.5, abs=0.02)
    assert holdout.aoristic_arc.area == pytest.approx(0.5, abs=0.02)
    assert holdout.over_flat.p_value > 0.05
