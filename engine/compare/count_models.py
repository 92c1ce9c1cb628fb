"""The Trend page's models, as forecasters."""

from dataclasses import replace

import numpy as np

from engine.compare.forecast import Forecast, Request
from engine.datasets import Counts
from engine.errors import InputError
from engine.trend import (
    GaussianSettings,
    fit_gaussian_trend,
    fit_regression,
)
from engine.trend.average import average_forecast
from engine.trend.latent import SPARSE
from engine.trend.rates import RATES

# The Gaussian process's cost grows with the cube of the periods.
GAUSSIAN_PERIODS = 108
FEWEST_EFFECTIVE_DRAWS = 20


def _finished(history: Counts) -> Counts:
    """The forecast starts after the history even if its last period is not fully reported."""
    count, observed = history.count.copy(), history.observed.copy()
    count[-1], observed[-1] = np.round(count[-1] / observed[-1]), 1
    return replace(history, count=count, observed=observed, provisional=np.zeros(len(count), bool))


def _change_points(history: Counts, request: Request, rates: tuple[str, ...]) -> Forecast:
    draws, fitted, best = average_forecast(_finished(history), rates, request.horizon, request.seed)
    return Forecast.of_draws(draws, fitted, f"likeliest: {best}")


def weibull_geometric(history: Counts, request: Request) -> Forecast:
    return _change_points(history, request, ("wg",))


def changepoint_average(history: Counts, request: Request) -> Forecast:
    return _change_points(history, request, tuple(RATES))


def regression(history: Counts, request: Request) -> Forecast:
    fit = fit_regression(_finished(history), request.horizon, request.seed)
    return Forecast.of_draws(
        fit.forecast,
        fit.mean.value[: len(history)],
        "negative binomial" if fit.extra else "Poisson",
    )


def gaussian_process(history: Counts, request: Request) -> Forecast:
    recent = _finished(history).part(slice(-GAUSSIAN_PERIODS, None))
    if recent.count.sum() < SPARSE:
        raise InputError(f"it needs at least {SPARSE} incidents before the first test")
    if not np.ptp(_finished(history).count):
        raise InputError("the counts never vary before the first test, so it has nothing to learn")
    settings = GaussianSettings(horizon=request.horizon, quick=True)
    fit = fit_gaussian_trend(recent, settings, request.seed)
    if fit.diagnostics.effective_draws < FEWEST_EFFECTIVE_DRAWS:
        raise InputError("its sampler failed on these counts")
    fitted = np.r_[
        np.full(len(history) - len(recent), np.nan), np.median(fit.mean[:, : len(recent)], axis=0)
    ]
    return Forecast.of_draws(fit.predicted()[:, len(recent) :], fitted, "strong timescale prior")
