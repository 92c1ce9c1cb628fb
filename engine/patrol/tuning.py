"""Choosing the penalties' strengths and the day groups.

Around a fit, the log likelihood is close to a quadratic. Every candidate is scored on that
quadratic, at the cost of a small Cholesky factorisation and no pass over the incidents.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import log

import numpy as np
from scipy.linalg.blas import daxpy
from scipy.linalg.lapack import dpotrf, dpotri, dtrtrs
from scipy.optimize import minimize

from engine.arrays import FloatArray
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS
from engine.patrol.newton import derivatives, log_likelihood, maximise
from engine.patrol.penalties import (
    HARD,
    HOUR_TO_HOUR,
    ONE_GROUP,
    SEPARATE_DAYS,
    Penalty,
    day_to_day,
    merges,
)
from engine.patrol.settings import PatrolSettings

LOG_STRENGTHS = (log(0.02), log(1e5))
# The ways to split seven days into 1, 2, ... 7 groups.
GROUPINGS = (1, 63, 301, 350, 140, 21, 1)
ROUNDS = 2
SPIKE, MANY = 5.0, 5_000


@dataclass(frozen=True)
class Quadratic:
    """The log likelihood, up to a constant, as  linear·β − βᵀ information β / 2."""

    linear: FloatArray
    information: FloatArray

    @classmethod
    def around(cls, coverage: Coverage, exposure: FloatArray, log_rate: FloatArray) -> "Quadratic":
        gradient, information = derivatives(coverage, exposure, log_rate)
        # Directions that windows hide can come out slightly negative; they hold no information.
        values, vectors = np.linalg.eigh(information)
        information = (vectors * values.clip(0)) @ vectors.T
        return cls(gradient + information @ (log_rate - log_rate.mean()), information)

    def covariance(self, penalty: Penalty) -> FloatArray:
        """The Laplace approximation's covariance of the log intensity."""
        upper = dpotri(dpotrf(self.information + penalty.precision())[0])[0]
        return upper + np.triu(upper, 1).T

    def log_evidence(self, penalty: Penalty) -> float:
        """The Laplace evidence, with each further group half as likely beforehand."""
        total = self.information.ravel().copy()
        daxpy(HOUR_TO_HOUR.ravel(), total, a=2 * penalty.smoothness)
        daxpy(day_to_day(penalty.groups).ravel(), total, a=2 * penalty.likeness)
        # It is symmetric, and LAPACK can work on its transpose in place.
        posterior = dpotrf(total.reshape(HOURS, -1).T, lower=1, clean=0, overwrite_a=1)[0]
        whitened = dtrtrs(posterior, self.linear, lower=1)[0]
        occam = penalty.log_determinant() / 2 - np.log(posterior.diagonal()).sum()
        extra = len(penalty.groups) - 1
        return float(whitened @ whitened / 2 + occam) - log(GROUPINGS[extra] * 2**extra)

    def minus_half_aic(self, penalty: Penalty) -> float:
        covariance = self.covariance(penalty)
        top = covariance @ self.linear
        fit = self.linear @ top - top @ self.information @ top / 2
        return float(fit - (covariance * self.information).sum())


def tune(
    coverage: Coverage,
    exposure: FloatArray,
    settings: PatrolSettings,
    near: FloatArray | None = None,
) -> tuple[Penalty, FloatArray]:
    """The best penalty, and the log intensity fitted with it.

    With many incidents a penalty hardly moves the fit, so one round from `near` is enough.
    """
    if near is not None and coverage.counts.sum() > MANY:
        penalty = _search(
            Quadratic.around(coverage, exposure, near), Penalty(5.0, 5.0, ONE_GROUP), settings
        )
        return penalty, maximise(coverage, exposure, penalty.precision(), near)
    fits = [_tune_from(Penalty(5.0, 5.0, ONE_GROUP), coverage, exposure, settings)]
    rate = np.exp(fits[0][1])
    fitted = rate * exposure
    # A spike that the first fit smoothed away is invisible to the quadratic. Start rough too.
    if ((coverage.expected_counts(rate) - fitted) / np.sqrt(fitted + 1)).max() > SPIKE:
        fits.append(_tune_from(Penalty(0.02, 0.02, SEPARATE_DAYS), coverage, exposure, settings))

    def exact_score(fit: tuple[Penalty, FloatArray]) -> float:
        penalty, log_rate = fit
        quadratic = Quadratic.around(coverage, exposure, log_rate)
        centred = log_rate - log_rate.mean()
        height = quadratic.linear @ centred - centred @ quadratic.information @ centred / 2
        score = _criterion(quadratic, settings)(penalty)
        return score - height + log_likelihood(coverage, exposure, log_rate)

    return max(fits, key=exact_score) if len(fits) > 1 else fits[0]


def _criterion(quadratic: Quadratic, settings: PatrolSettings) -> Callable[[Penalty], float]:
    return quadratic.log_evidence if settings.criterion == "evidence" else quadratic.minus_half_aic


def _tune_from(
    penalty: Penalty, coverage: Coverage, exposure: FloatArray, settings: PatrolSettings
) -> tuple[Penalty, FloatArray]:
    log_rate = np.full(HOURS, np.log(coverage.counts.sum() / exposure.sum()))
    for _ in range(ROUNDS):
        log_rate = maximise(coverage, exposure, penalty.precision(), log_rate, tolerance=0.1)
        penalty = _search(Quadratic.around(coverage, exposure, log_rate), penalty, settings)
    return penalty, maximise(coverage, exposure, penalty.precision(), log_rate)


def _search(quadratic: Quadratic, start: Penalty, settings: PatrolSettings) -> Penalty:
    """Agglomerative search (Tian 2024, algorithm 3), with strengths tuned at every level."""
    score = _criterion(quadratic, settings)

    def strengthened(penalty: Penalty) -> Penalty:
        free = 1 if settings.hard_groups or penalty.groups == SEPARATE_DAYS else 2

        def at(logs: FloatArray) -> Penalty:
            likeness = float(np.exp(logs[1])) if free == 2 else penalty.likeness
            return Penalty(float(np.exp(logs[0])), likeness, penalty.groups)

        logs = np.log([penalty.smoothness, penalty.likeness])[:free].clip(*LOG_STRENGTHS)
        options = {"eps": 1e-3, "gtol": 0.05, "maxfun": 60}
        bounds = [LOG_STRENGTHS] * free
        return at(minimize(lambda x: -score(at(x)), logs, bounds=bounds, options=options).x)

    if settings.hard_groups:
        start = replace(start, likeness=HARD)
    if isinstance(settings.groups, tuple):
        return strengthened(replace(start, groups=settings.groups))

    # One strength for all merges, taken from the best model so far, keeps them comparable.
    start = strengthened(start)
    groups = SEPARATE_DAYS
    levels = [strengthened(replace(start, groups=SEPARATE_DAYS))]
    while len(groups) > (settings.groups or 1):
        groups = max(merges(groups), key=lambda merged: score(replace(start, groups=merged)))
        levels.append(strengthened(replace(start, groups=groups)))
    return levels[-1] if settings.groups else max(levels, key=score)
