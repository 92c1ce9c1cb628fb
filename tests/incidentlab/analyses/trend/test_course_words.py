import re
from dataclasses import replace

import numpy as np
import pytest

from engine.datasets import Counts
from engine.trend import CourseSettings, fit_course
from incidentlab.analyses.trend.course_words import (
    course_notes,
    describe_certainty,
    describe_course,
)


def awkward(rng):
    """Any length and level, with steps, spikes, runs of zeros, gaps and part periods."""
    period = str(rng.choice(["day", "week", "month", "quarter", "year"]))
    length = int(rng.choice([14, 30, 200] if period == "day" else [6, 7, 12, 30, 60]))
    log_rate = rng.uniform(-3, 11) + rng.normal(0, rng.choice([0, 0.2]), length).cumsum()
    log_rate += rng.choice([0, 0.5, -1, -20]) * (np.arange(length) >= rng.integers(length))
    log_rate[rng.integers(length)] += rng.choice([0, 2])
    observed = rng.choice([1, 0.3, 0.01], length, p=[0.9, 0.07, 0.03])
    counts = Counts.of(rng.poisson(np.exp(log_rate) * observed), "2001-01-01", period)
    kept = (rng.random(length) > 0.1) | (length < 14)
    return replace(counts, observed=observed).part(kept)


@pytest.mark.parametrize("seed", range(30))
def test_any_record_is_told_in_finite_figures_that_agree_with_its_counts(seed):
    rng = np.random.default_rng(seed)
    counts = awkward(rng)
    course = fit_course(counts, CourseSettings(horizon=int(rng.choice([1, 60]))))
    said = [*describe_course(course), *describe_certainty(course), *course_notes(course, ())]
    assert not re.search(r"\bnan\b|\binf\b|\d,\d{3}%", " ".join(filter(None, said)))
    assert np.isfinite(course.forecast()).all() and np.isfinite(course.fitted.upper).all()
    assert sum(course.chances.values()) == pytest.approx(1)
    assert (course.verdict == "break") == bool(course.changes)
    days = counts.start.astype(str)
    for change in course.changes:
        assert change.lower <= change.date <= change.upper
        assert (change.ratio > 1) == (change.after.per_year > change.before.per_year)
        inside = (days >= change.after.first) & (days <= change.after.last)
        assert change.after.count == counts.count[inside].sum()
