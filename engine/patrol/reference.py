"""The paper's EM (Tian 2024, algorithm 2), written plainly to test the fast solver against."""

import numpy as np

from engine.arrays import FloatArray, TimeArray
from engine.patrol.hours import HOURS, second_of_week


def weight_matrix(start: TimeArray, end: TimeArray) -> FloatArray:
    """How much of each hour of the week each window holds (eq. 3.1), shape (incidents, 168)."""
    weights = np.zeros((len(start), HOURS))
    lengths = (end - start) / np.timedelta64(1, "h")
    for row, opens, length in zip(weights, second_of_week(start) / 3600, lengths, strict=True):
        if length == 0:
            row[int(opens)] = 1
            continue
        hours = np.arange(int(opens), np.ceil(opens + length))
        overlap = np.minimum(hours + 1, opens + length) - np.maximum(hours, opens)
        np.add.at(row, hours.astype(int) % HOURS, overlap)
    return weights


def fit_by_em(
    weights: FloatArray, exposure: FloatArray, precision: FloatArray, tolerance: float = 1e-6
) -> tuple[FloatArray, float]:
    """The log intensity and its AIC. `precision` is the paper's P + Pᵀ."""
    exact = weights[(weights > 0).sum(axis=1) == 1] > 0
    guess = exact.sum(axis=0) + 1.0
    log_rate = np.log(guess / guess.sum() * len(weights) / exposure)
    change = np.inf
    while change > tolerance:
        rate = np.exp(log_rate)
        counts = rate * (weights.T @ (1 / (weights @ rate)))
        fitted = exposure * rate
        updated = np.linalg.solve(np.diag(fitted) + precision, counts - fitted + fitted * log_rate)
        change, log_rate = np.abs(updated - log_rate).max(), updated
    rate = np.exp(log_rate)
    complete = np.diag(exposure * rate)
    effective = np.linalg.solve(complete + precision, complete).trace()
    fit = np.log(weights @ rate / weights.sum(axis=1)).sum() - exposure @ rate
    return log_rate, float(2 * effective - 2 * fit)
