"""The hour-of-week intensity, with its band and the simple estimates beside it."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.observed import without_heaps
from engine.patrol.coverage import Coverage
from engine.patrol.hours import DAY_NAMES, HOURS, exposure, second_of_week
from engine.patrol.newton import log_likelihood
from engine.patrol.penalties import Groups, Penalty
from engine.patrol.settings import PatrolSettings
from engine.patrol.tuning import Quadratic, tune
from engine.threads import one_thread

FEWEST_INCIDENTS = 20
Z_95 = 1.959964


@dataclass(frozen=True, eq=False)
class WeekFit:
    """Arrays have shape (168,), Monday 00:00 first, in incidents per hour in an average week.

    `lower` and `upper` are a 95% band for each hour. `exposure` is how many times each hour
    was observed. `effective_parameters` and `aic` are those of Tian 2024, section 3.2.4.
    """

    incidents: int
    weeks: float
    intensity: FloatArray
    lower: FloatArray
    upper: FloatArray
    aoristic: FloatArray
    midpoint: FloatArray
    exposure: FloatArray
    day_groups: Groups
    smoothness: float
    likeness: float
    log_likelihood: float
    effective_parameters: float
    aic: float


def aoristic_weights(incidents: Incidents) -> FloatArray:
    """Each incident spread evenly over its window, summed by hour of the week; shape (168,)."""
    coverage = Coverage.of(incidents.start, incidents.end)
    return coverage.spread(coverage.counts)


def fit_week(incidents: Incidents, settings: PatrolSettings | None = None) -> WeekFit:
    """Fit the penalised Poisson model, tuning its penalties and finding its day groups.

    The model takes a heap's excess as unknown; `aoristic` and `midpoint` use times as written.
    """
    settings = settings or PatrolSettings()
    incidents.require_days("A weekly pattern")
    observed = exposure(incidents)
    _check(incidents, observed)
    treated = without_heaps(incidents)
    coverage = Coverage.of(treated.start, treated.end)
    # Matrices of 168 rows are too small for threads to pay.
    with one_thread():
        penalty, log_rate = tune(coverage, observed, settings)
        variance = _variance(Quadratic.around(coverage, observed, log_rate), penalty)
    if settings.hard_groups:
        by_day = log_rate.reshape(7, 24)
        for group in penalty.groups:
            by_day[list(group)] = by_day[list(group)].mean(axis=0)

    intensity, reach = np.exp(log_rate), Z_95 * np.sqrt(variance)
    complete = np.diag(observed * intensity)
    effective = float(np.linalg.solve(complete + penalty.precision(), complete).trace())
    fit = log_likelihood(coverage, observed, log_rate)
    middle = second_of_week(incidents.start + (incidents.end - incidents.start) / 2) // 3600
    return WeekFit(
        incidents=len(incidents),
        weeks=incidents.days / 7,
        intensity=intensity,
        lower=np.exp(log_rate - reach),
        upper=np.minimum(np.exp(log_rate + reach), _ceiling(coverage, observed, intensity)),
        aoristic=(
            coverage.spread(coverage.counts)
            if treated is incidents
            else aoristic_weights(incidents)
        )
        / observed,
        midpoint=np.bincount(middle, minlength=HOURS) / observed,
        exposure=observed,
        day_groups=penalty.groups,
        smoothness=penalty.smoothness,
        likeness=penalty.likeness,
        log_likelihood=fit,
        effective_parameters=effective,
        aic=2 * effective - 2 * fit,
    )


def _variance(quadratic: Quadratic, penalty: Penalty) -> FloatArray:
    """Sampling variance of the log intensity, plus an allowance for what smoothing hides.

    The Laplace variance allows for a week as jagged as a random walk, and its bands cover
    about 99% on smooth weeks; sampling variance alone covers too little. We take the middle.
    """
    laplace = quadratic.covariance(penalty)
    sampling = ((laplace @ quadratic.information) * laplace).sum(axis=1)
    return (laplace.diagonal() + sampling) / 2


def _ceiling(coverage: Coverage, observed: FloatArray, intensity: FloatArray) -> FloatArray:
    """A generous Poisson bound, were every incident that touches an hour in it.

    In hours that no incident touches, a band on the log scale would reach absurdly high.
    """
    fitted = observed * intensity
    touching = coverage.spread(coverage.counts) > 0
    most = np.where(touching, coverage.counts.sum(), fitted)
    return (most + 4 * np.sqrt(most) + 4) / observed


def _check(incidents: Incidents, observed: FloatArray) -> None:
    if len(incidents) < FEWEST_INCIDENTS:
        raise InputError(
            f"Too few incidents: a weekly pattern needs at least {FEWEST_INCIDENTS}, and there "
            f"are {len(incidents)}. Widen the dates or loosen the filters."
        )
    if (observed == 0).any():
        raise InputError(
            f"A weekly pattern needs at least 7 full days, and {incidents.first_day} to "
            f"{incidents.last_day} holds no whole {DAY_NAMES[int(np.argmin(observed)) // 24]}. "
            "Export a longer period, or widen the dates (--from, --to)."
        )
