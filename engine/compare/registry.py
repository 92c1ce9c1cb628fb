"""The forecasters, by name. A new one is one function and one line here."""

from collections.abc import Callable, Sequence
from functools import partial

from engine.arrays import Progress
from engine.compare import arima, baselines, count_models
from engine.compare.forecast import Forecast, Forecaster, Request, Run
from engine.compare.hybrid import hybrid
from engine.datasets import Counts
from engine.parallel import spread

HYBRID_INPUTS = (3, 5, 7, 10)
ENSEMBLE = "ensemble"


def _each(forecast: Callable[[Counts, Request], Forecast], light: bool = False) -> Run:
    def run(histories: Sequence[Counts], request: Request, progress: Progress) -> list[Forecast]:
        return spread(
            forecast, [(history, request) for history in histories], progress, "Testing", light
        )

    return run


FORECASTERS = {
    "weibull_geometric": Forecaster(
        "Weibull-geometric process", _each(count_models.weibull_geometric), 8
    ),
    "changepoint_average": Forecaster(
        "Average of change-point models", _each(count_models.changepoint_average), 8
    ),
    "arima_paper": Forecaster("ARIMA(0,1,1) with drift", _each(arima.paper_arima, light=True), 10),
    "arima_auto": Forecaster("ARIMA, chosen order", arima.chosen_arima, 10),
    **{
        f"hybrid_{inputs}": Forecaster(
            f"Hybrid network, up to {inputs} inputs",
            partial(hybrid, inputs),
            12 + inputs,
            share=0.25,
        )
        for inputs in HYBRID_INPUTS
    },
    "regression": Forecaster("Regression on time", _each(count_models.regression, light=True), 4),
    "gaussian_process": Forecaster("Gaussian process", _each(count_models.gaussian_process), 10),
    "last_value": Forecaster(
        "Last value", _each(baselines.last_value, light=True), 3, True, share=0.5
    ),
    "recent_mean": Forecaster("Recent mean", _each(baselines.recent_mean, light=True), 3, True),
    "seasonal_naive": Forecaster(
        "Same period last year",
        _each(baselines.seasonal_naive, light=True),
        8,
        True,
        years=1,
        share=0.5,
    ),
    "exponential_smoothing": Forecaster(
        "Exponential smoothing", _each(baselines.exponential_smoothing, light=True), 7, True
    ),
}
# The quickest first, for a page that shows the ranking while it grows. Any other comes last.
STAGES = (
    ("regression", "last_value", "recent_mean", "seasonal_naive"),
    ("exponential_smoothing", "arima_paper"),
    ("weibull_geometric", "changepoint_average"),
    ("gaussian_process", "arima_auto"),
)
PAPER_MODELS = (
    "weibull_geometric",
    "arima_paper",
    *(f"hybrid_{inputs}" for inputs in HYBRID_INPUTS),
)


def title_of(name: str) -> str:
    return "Ensemble" if name == ENSEMBLE else FORECASTERS[name].title
