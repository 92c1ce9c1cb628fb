"""The six rate functions of Lei 2022, section 2.3, and their priors. Time is in days.

Every prior is written as a map from independent standard normal scores, so that one sampler
serves them all. Parameters come as a tuple of arrays that broadcast against time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import FloatArray

Parameters = tuple[FloatArray, ...]
# Prior standard deviations: of the log level, of a log exponent, and of the log rate's drift.
LEVEL, EXPONENT, DRIFT = 1.2, 0.6, 1.5


@dataclass(frozen=True)
class RateFunction:
    """`mean(t, *parameters)` is the expected count up to t, and `log_rate` the log of its slope.

    `paper_limits` bound the uniform priors of Table 2.1. `scaled(total, span, *scores)` gives the
    default prior's parameters, with `total` incidents expected in `span` days.
    """

    title: str
    names: tuple[str, ...]
    paper_limits: tuple[float, ...]
    mean: Callable[..., FloatArray]
    log_rate: Callable[..., FloatArray]
    scaled: Callable[..., Parameters]


@dataclass(frozen=True)
class Prior:
    """One segment's prior: the paper's, or tied to `total` incidents in `span` days."""

    rate: RateFunction
    paper: bool
    total: float
    span: float

    def parameters(self, scores: FloatArray) -> Parameters:
        """From scores of shape (..., parameters), arrays of shape (..., 1)."""
        columns = [scores[..., i, None] for i in range(scores.shape[-1])]
        if self.paper:
            return tuple(
                top * ndtr(z) for top, z in zip(self.rate.paper_limits, columns, strict=True)
            )
        return self.rate.scaled(self.total * np.exp(LEVEL * columns[0]), self.span, *columns[1:])

    def plausible(self, scores: FloatArray) -> FloatArray:
        """This prior's scores for what the default prior makes of `scores`: places to start."""
        if not self.paper:
            return scores
        values = np.abs(
            np.concatenate(
                Prior(self.rate, False, self.total, self.span).parameters(scores), axis=-1
            )
        )
        return ndtri((values / self.rate.paper_limits).clip(1e-30, 0.999))


def _power_scaled(total: FloatArray, span: float, z: FloatArray) -> Parameters:
    alpha = np.exp(EXPONENT * z)
    return alpha, span * total ** (-1 / alpha)


def _power_log_rate(t: FloatArray, alpha: FloatArray, beta: FloatArray) -> FloatArray:
    return np.log(alpha) - alpha * np.log(beta) + (alpha - 1) * np.log(t)


def _musa_scaled(total: FloatArray, span: float, z: FloatArray) -> Parameters:
    alpha = span * np.exp(DRIFT * (z - 0.5))
    return alpha, total / np.log1p(span / alpha)


def _goel_scaled(
    total: FloatArray, span: float, z: FloatArray, power: FloatArray | None = None
) -> Parameters:
    # Negative α and β give a rate that grows exponentially, which no other function here can.
    fall = DRIFT * z + 1e-12
    alpha = total / -np.expm1(-fall)
    if power is None:
        return alpha, fall / span
    gamma = np.exp(EXPONENT * power)
    return alpha, fall / span**gamma, gamma


def _weibull_mean(t: FloatArray, alpha: FloatArray, beta: FloatArray, p: FloatArray) -> FloatArray:
    power = (t / beta) ** alpha
    return power + np.log1p(-p * np.expm1(-power) / (1 - p))


RATES = {
    "constant": RateFunction(
        "Constant",
        ("lambda",),
        (1,),
        lambda t, rate: rate * t,
        lambda t, rate: np.log(rate) + 0 * t,
        lambda total, span: (total / span,),
    ),
    "plp": RateFunction(
        "Power law",
        ("alpha", "beta"),
        (100, 1e6),
        lambda t, alpha, beta: (t / beta) ** alpha,
        _power_log_rate,
        _power_scaled,
    ),
    "mo": RateFunction(
        "Musa-Okumoto",
        ("alpha", "beta"),
        (1e6, 100),
        lambda t, alpha, beta: beta * np.log1p(t / alpha),
        lambda t, alpha, beta: np.log(beta / (t + alpha)),
        _musa_scaled,
    ),
    "go": RateFunction(
        "Goel-Okumoto",
        ("alpha", "beta"),
        (1e6, 100),
        lambda t, alpha, beta: -alpha * np.expm1(-beta * t),
        lambda t, alpha, beta: np.log(alpha * beta) - beta * t,
        _goel_scaled,
    ),
    "ggo": RateFunction(
        "Generalised Goel-Okumoto",
        ("alpha", "beta", "gamma"),
        (1e6, 100, 100),
        lambda t, alpha, beta, gamma: -alpha * np.expm1(-beta * t**gamma),
        lambda t, alpha, beta, gamma: (
            np.log(alpha * beta * gamma) + (gamma - 1) * np.log(t) - beta * t**gamma
        ),
        _goel_scaled,
    ),
    "wg": RateFunction(
        "Weibull-geometric",
        ("alpha", "beta", "p"),
        (100, 1e6, 1),
        _weibull_mean,
        lambda t, alpha, beta, p: (
            _power_log_rate(t, alpha, beta) - np.log1p(-p * np.exp(-((t / beta) ** alpha)))
        ),
        lambda total, span, z, p: (*_power_scaled(total, span, z), ndtr(p)),
    ),
}
