"""Fitting log-linear lines that bend at joinpoints, many models at a time (Tian 2024, ch. 2)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from engine.arrays import FloatArray, IntArray
from engine.trend.glm import fit_counts

RIDGE = 1e-7


@dataclass(frozen=True, eq=False)
class Observations:
    """Observation i has mean `size[i]` × the average rate over `time` weighted by `share[i]`.

    `time` runs from 0 to 1, and without `share` each observation has one time. With `weight`,
    `value` is a log rate fitted by weighted least squares; otherwise it is a count.
    """

    time: FloatArray
    value: FloatArray
    size: FloatArray
    share: FloatArray | None = None
    weight: FloatArray | None = None
    dispersion: float = 1.0

    def bic(self, misfit: FloatArray, joinpoints: int) -> FloatArray:
        """From the deviance, or for rates the weighted sum of squares, as NCI Joinpoint does."""
        n = len(self.value)
        if self.weight is not None:
            return n * np.log(np.maximum(misfit / n, 1e-9)) + (2 * joinpoints + 2) * np.log(n)
        perfect = (xlogy(self.value, self.value) - self.value - gammaln(self.value + 1)).sum()
        return (misfit - 2 * perfect) / self.dispersion + (joinpoints + 2) * np.log(n)


def design(time: FloatArray, knots: FloatArray) -> FloatArray:
    """Columns 1, t and (t − knot)₊ for `knots` (models, joinpoints); (models, times, columns)."""
    line = np.broadcast_to(np.c_[np.ones(len(time)), time], (len(knots), len(time), 2))
    return np.concatenate([line, (time[:, None] - knots[:, None]).clip(0)], axis=2)


def _means(
    data: Observations, columns: FloatArray, log_rate: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each observation's mean, and the slope of its logarithm in each coefficient."""
    rate = np.exp(log_rate.clip(-200, 200))
    if data.share is None:
        return data.size * rate, columns
    average = rate @ data.share.T
    return data.size * average, data.share @ (columns * rate[..., None]) / average[..., None]


def fit_exactly(data: Observations, knots: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each model's misfit, coefficients and covariance, by Fisher scoring."""
    columns = design(data.time, knots)
    ridge = RIDGE * np.eye(knots.shape[1] + 2)
    if data.weight is not None:
        weighted = columns.transpose(0, 2, 1) * data.weight
        covariance = np.linalg.inv(weighted @ columns + ridge)
        coefficients = covariance @ (weighted @ data.value)[..., None]
        misfit = (data.value - (columns @ coefficients)[..., 0]) ** 2 @ data.weight
        return (
            misfit,
            coefficients[..., 0],
            covariance * misfit[:, None, None] / (len(data.value) - 2 * knots.shape[1] - 2),
        )
    # A tenth of an incident over the whole record keeps the slopes finite in a run of zeros.
    value = data.value + 0.1 * data.size / data.size.sum() * (data.value == 0).any()
    coefficients = np.zeros((len(knots), len(ridge), 1))
    coefficients[:, 0] = np.log(value.sum() / data.size.sum())
    for _ in range(40):
        mean, slopes = _means(data, columns, (columns @ coefficients)[..., 0])
        turned = slopes.transpose(0, 2, 1)
        information = (turned * mean[:, None]) @ slopes + ridge
        gradient = turned @ (value - mean)[..., None]
        step = np.linalg.solve(information, gradient)
        if (step * gradient).sum(axis=1).max() < 1e-4:
            break
        coefficients += step / np.maximum(1, np.abs(columns @ step).max(axis=1, keepdims=True) / 2)
    deviance = 2 * (xlogy(data.value, data.value / mean) - data.value + mean).sum(axis=1)
    return deviance, coefficients[..., 0], np.linalg.inv(information) * data.dispersion


def screen(
    data: Observations, candidates: FloatArray, models: IntArray, log_rate: FloatArray
) -> FloatArray:
    """Every model's misfit up to a constant, from one linearisation around `log_rate`."""
    columns = design(data.time, candidates[None])
    if data.weight is not None:
        weight, slopes, response = data.weight, columns[0], data.value
    else:
        weight, slopes = (
            a[0] for a in _means(data, np.c_[columns[0], log_rate][None], log_rate[None])
        )
        slopes, response = slopes[:, :-1], slopes[:, -1] + data.value / weight - 1
    scaled = np.c_[slopes, response] * np.sqrt(weight)[:, None]
    line = np.linalg.qr(scaled[:, :2])[0]
    rest = scaled[:, 2:] - line @ (line.T @ scaled[:, 2:])
    gram = rest.T @ rest + RIDGE * np.eye(rest.shape[1])
    overlap = gram[models, -1]
    solved = np.linalg.solve(gram[models[:, :, None], models[:, None]], overlap[..., None])
    return gram[-1, -1] - (solved[..., 0] * overlap).sum(axis=1)


def fit_by_em(data: Observations, knots: FloatArray, tolerance: float = 1e-8) -> float:
    """The paper's EM for one model of polls, kept as the reference. Gives the deviance."""
    share = np.eye(len(data.time)) if data.share is None else data.share
    asked = data.size[:, None] * share
    days = asked.sum(axis=0) > 0
    asked = asked[:, days]
    columns = design(data.time[days], knots[None])[0]
    rate = np.full(days.sum(), data.value.sum() / data.size.sum())
    deviance = np.inf
    for _ in range(5000):
        daily = rate * (asked.T @ (data.value / (asked @ rate)))
        rate = fit_counts(columns, daily, asked.sum(axis=0), ridge=RIDGE).mean / asked.sum(axis=0)
        mean, before = asked @ rate, deviance
        deviance = 2 * (xlogy(data.value, data.value / mean) - data.value + mean).sum()
        if before - deviance < tolerance:
            break
    return float(deviance)
