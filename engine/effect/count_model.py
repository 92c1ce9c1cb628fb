"""A ridge regression for overdispersed counts, with the error of leaving each row out."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray

LEAST_NOISE = 0.5
MOST_STEPS = 30


@dataclass(frozen=True, eq=False)
class CountModel:
    """`left_out` is each row's mean as the other rows predict it, and `log_variance` its error."""

    coefficients: FloatArray
    covariance: FloatArray
    left_out: FloatArray
    log_variance: FloatArray

    def error_of(self, gradient: FloatArray) -> float:
        """The variance of a total whose gradient in the coefficients is given."""
        return float(gradient @ self.covariance @ gradient)


def fit_counts(
    design: FloatArray,
    count: FloatArray,
    offset: FloatArray,
    prior: FloatArray,
    variance: tuple[float, float] | None = None,
) -> CountModel:
    """Fit mean = offset × exp(design @ coefficients) by quasi-likelihood.

    The first column is the intercept, and `prior` holds each coefficient's standard deviation
    about 0. `variance` is as from `fit_variance`, and is estimated unless given.
    """
    penalty = np.diag(prior**-2.0)
    coefficients = np.zeros(design.shape[1])
    coefficients[0] = np.log((count.sum() + 0.5) / (offset.sum() + 0.5))
    noise, excess = variance or (1.0, 0.05)
    for step in range(MOST_STEPS):
        mean = offset * np.exp(design @ coefficients)
        if variance is None and step in (2, 4):
            noise, excess = fit_variance(count, mean, np.ones(len(count)))
        weight = mean / (noise + excess * mean)
        covariance = np.linalg.inv(design.T * weight @ design + penalty).astype(float)
        error = count / mean - 1
        move = covariance @ (design.T @ (weight * error) - penalty @ coefficients)
        coefficients = coefficients + move / max(1.0, np.abs(design @ move).max())
        if step >= 4 and np.abs(move).max() < 1e-4:
            break
    log_variance = ((design @ covariance) * design).sum(axis=1)
    leverage = np.minimum(weight * log_variance, 0.9)
    left_out = mean * np.exp(np.clip(-error * leverage / (1 - leverage), -1, 1))
    return CountModel(coefficients, covariance, left_out, log_variance / (1 - leverage))


def fit_variance(count: FloatArray, mean: FloatArray, weight: FloatArray) -> tuple[float, float]:
    """The noise and the excess in variance = noise × mean + excess × mean², by weighted moments."""
    terms = np.column_stack([mean, mean**2])
    squares = (count - mean) ** 2
    noise, excess = 1.0, 0.02
    for _ in range(6):
        variance = noise * mean + excess * mean**2
        # A squared error's own variance; the second term is what small counts add.
        precision = weight / (2 * variance**2 + variance * noise**2)
        normal, target = terms.T * precision @ terms, terms.T * precision @ squares
        # Units of one size cannot tell the two apart, so the noise leans towards Poisson's.
        normal[0, 0] += 1
        target[0] += 1
        noise = max(float(np.linalg.lstsq(normal, target)[0][0]), LEAST_NOISE)
        excess = (target[1] - normal[1, 0] * noise) / normal[1, 1]
        if excess < 0:
            noise, excess = max(target[0] / normal[0, 0], LEAST_NOISE), 0.0
    return float(noise), float(excess)
