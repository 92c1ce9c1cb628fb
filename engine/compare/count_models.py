"""The Trend page's models, as forecasters."""

from dataclasses import replace

import numpy as np

from engine.compare.forecast import Forecast, Request
from engine.datasets import Counts
from engine.errors import InputError
from engine.trend import (
    ChangePointSettings,
    GaussianSettings,
    fit_gaussian_trend,
    fit_regression,
)
from engine.trend.changepoints import weigh_processes
from engine.trend.latent import SPARSE

# The Gaussian process's cost grows with the cube of the periods.
GAUSSIAN_PERIODS = 108
FEWEST_EFFECTIVE_DRAWS = 20


def _finished(history: Counts) -> Counts:
    """The forecast starts after the history even if its last period is not fully reported."""
    count, observed = history.count.copy(), history.observed.copy()
    count[-1], observed[-1] = np.round(count[-1] / observed[-1]), 1
    return replace(history, count=count, observed=observed, provisional=np.zeros(len(count), bool))


def _change_points(history: Counts, request: Request, **choices: tuple) -> Forecast:
    settings = replace(ChangePointSettings(horizon=request.horizon), **choices)  # type: ignore[arg-type]
    fit = weigh_processes(_finished(history), settings, request.seed)
    best = max(fit.models, key=lambda model: model.probability)
    return Forecast.of_draws(fit.forecast(), fit.fitted.value, f"likeliest: {best.title}")


def weibull_geometric(history: Counts, request: Request) -> Forecast:
    return _change_points(history, request, rates=("wg",))


def changepoint_average(history: Counts, request: Request) -> Forecast:
    return _change_points(history, request)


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
    fit = fit_gaussian_trend(recent, GaussianSettings(horizon=request.horizon), request.seed)
    if fit.diagnostics.effective_draws < FEWEST_EFFECTIVE_DRAWS:
        raise InputError("its sampler failed on these counts")
    fitted = np.r_[
        np.full(len(history) - len(recent), np.nan), np.median(fit.mean[:, : len(recent)], axis=0)
    ]
    return Forecast.of_draws(fit.predicted()[:, len(recent) :], fitted, "strong timescale prior")
