"""Each state's rate, shrunk toward the national one by empirical Bayes."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import gammaln, xlogy

from engine.arrays import FloatArray

# However much states differ, the national rate counts as at least one incident's worth of data.
STRENGTHS = (1.0, 1e4)


@dataclass(frozen=True, eq=False)
class Pooled:
    """A state's rate per unit of exposure has a gamma posterior with this `shape` and `rate`."""

    shape: FloatArray
    rate: FloatArray
    strength: float
    log_likelihood: float


def poisson_log_likelihood(count: FloatArray, mean: FloatArray) -> float:
    return float((xlogy(count, mean) - mean - gammaln(count + 1)).sum())


def fit_pooled(count: FloatArray, exposure: FloatArray) -> Pooled:
    """Both are (states, years), and zero where unknown. State effects are integrated out."""
    totals, exposed = count.sum(axis=1), exposure.sum(axis=1)
    overall = max(totals.sum(), 0.5) / exposed.sum()
    constant = (xlogy(count, exposure) - gammaln(count + 1)).sum()

    def loss(logs: FloatArray) -> float:
        shape, rate = np.exp(logs[0]), np.exp(logs[0] - logs[1]) / overall
        return -(
            gammaln(shape + totals)
            - gammaln(shape)
            - shape * np.log1p(exposed / rate)
            - totals * np.log(rate + exposed)
        ).sum()

    bounds = [np.log(STRENGTHS), (-3, 3)]
    best = min(
        (minimize(loss, [start, 0], bounds=bounds) for start in (1, 5)), key=lambda fit: fit.fun
    )
    strength = float(np.exp(best.x[0]))
    return Pooled(
        strength + totals,
        strength / np.exp(best.x[1]) / overall + exposed,
        strength,
        float(constant - best.fun),
    )
