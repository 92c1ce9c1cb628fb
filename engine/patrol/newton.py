"""Newton's method on the observed, penalised likelihood (Tian 2024, eq. 3.4, with exposure)."""

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from engine.arrays import FloatArray
from engine.patrol.coverage import Coverage

MOST_STEPS = 200
LONGEST_STEP = 3.0


def log_likelihood(coverage: Coverage, exposure: FloatArray, log_rate: FloatArray) -> float:
    rate = np.exp(log_rate)
    return float(coverage.counts @ np.log(coverage.mass(rate)) - exposure @ rate)


def derivatives(
    coverage: Coverage, exposure: FloatArray, log_rate: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The log likelihood's gradient, and the observed information (minus its Hessian)."""
    rate = np.exp(log_rate)
    gradient = coverage.expected_counts(rate) - exposure * rate
    information = coverage.gram(coverage.counts / coverage.mass(rate) ** 2) * np.outer(rate, rate)
    return gradient, information - np.diag(gradient)


def maximise(
    coverage: Coverage,
    exposure: FloatArray,
    precision: FloatArray,
    log_rate: FloatArray,
    tolerance: float = 1e-7,
) -> FloatArray:
    """The log intensity that maximises the penalised likelihood, starting from `log_rate`."""

    def objective(values: FloatArray) -> float:
        centred = values - values.mean()
        return log_likelihood(coverage, exposure, values) - 0.5 * centred @ precision @ centred

    height = objective(log_rate)
    tolerance = max(tolerance, 1e-14 * coverage.counts.sum() ** 2)
    for _ in range(MOST_STEPS):
        gradient, information = derivatives(coverage, exposure, log_rate)
        try:
            factor = cho_factor(information + precision, check_finite=False)
        except LinAlgError:
            # Far from the top the surface need not be concave; drop the part that bends up.
            safe = information + np.diag(gradient.clip(0) + 1e-6)
            factor = cho_factor(safe + precision, check_finite=False)
        slope = gradient - precision @ (log_rate - log_rate.mean())
        step = cho_solve(factor, slope, check_finite=False)
        if slope @ step < tolerance:
            return log_rate + step
        step *= min(1.0, LONGEST_STEP / np.abs(step).max())
        while (reached := objective(log_rate + step)) < height:
            step /= 2
            if np.abs(step).max() < 1e-9:
                return log_rate
        log_rate, height = log_rate + step, reached
    raise ArithmeticError("The weekly pattern did not converge.")
