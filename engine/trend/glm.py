"""Log-linear count regression, small enough to run thousands of times."""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from engine.arrays import FloatArray

RIDGE = 1e-6


@dataclass(frozen=True, eq=False)
class CountFit:
    coefficients: FloatArray
    covariance: FloatArray
    mean: FloatArray
    deviance: float
    pearson: float


def fit_counts(
    design: FloatArray,
    count: FloatArray,
    size: FloatArray,
    extra: float = 0.0,
    ridge: float = RIDGE,
) -> CountFit:
    """Fit mean = size × exp(design @ coefficients), with variance mean + extra × mean².

    The first column is the intercept. `ridge` keeps the others finite over a run of zeros.
    """
    penalty = np.diag(np.r_[1e-9, np.full(design.shape[1] - 1, ridge)])
    coefficients = np.zeros(design.shape[1])
    coefficients[0] = np.log(max(count.sum(), 0.5) / size.sum())
    for _ in range(60):
        mean = size * np.exp(design @ coefficients) + 1e-300
        information = (design.T * (mean / (1 + extra * mean))) @ design + penalty
        step = np.linalg.solve(
            information, design.T @ ((count - mean) / (1 + extra * mean)) - penalty @ coefficients
        )
        if step @ information @ step < 1e-12:
            break
        coefficients += step / max(1.0, np.abs(design @ step).max() / 2)
    deviance = 2 * (xlogy(count, count) - xlogy(count, mean) - count + mean).sum()
    pearson = ((count - mean) ** 2 / (mean + extra * mean**2)).sum()
    return CountFit(coefficients, np.linalg.inv(information), mean, float(deviance), float(pearson))
