"""The hourly forecasters by name, and the automatic choice among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from engine.arrays import FloatArray, Progress, silent
from engine.datasets import Incidents
from engine.datasets.incidents import HOUR
from engine.errors import InputError, check_choice
from engine.forecast import baselines
from engine.forecast.deep import Network, NetworkSettings, predict_deep, train_on
from engine.forecast.history import History, checked_origin, history_at, origin_range
from engine.forecast.public_holidays import AUTOMATIC, NONE, holiday_names
from engine.forecast.structured import by_day, predict_structured
from engine.forecast.week import WeekForecast
from engine.forecast.windows import Windows
from engine.observed import without_heaps
from engine.observed.as_of import as_of
from engine.patrol.holdout import Gain
from engine.patrol.hours import HOURS
from engine.threads import one_thread

MODELS = {
    "auto": "Automatic choice",
    "structured": "Structured",
    "deep": "DeepCensored",
    "flat": "Flat week",
    "aoristic": "Aoristic, by area",
    "pooled": "Aoristic, pooled",
    "ets": "Exponential smoothing",
    "arima": "Automatic ARIMA",
}
_PREDICTORS = {
    "structured": predict_structured,
    "flat": baselines.flat,
    "aoristic": baselines.aoristic,
    "pooled": baselines.pooled_aoristic,
    "ets": baselines.exponential_smoothing,
    "arima": baselines.arima,
}
CANDIDATES, TRIAL_WEEKS, RECENT_DAYS = ("structured", "pooled", "aoristic", "flat"), 4, 91
WEEK = HOURS * HOUR


@dataclass(frozen=True, eq=False)
class ForecastSettings:
    """`origin` defaults to the midnight after the data. "deep" trains a `network` if given none.

    `holidays` is a country's code, "auto" to try several countries', or "none".
    """

    origin: datetime | None = None
    model: str = "auto"
    network: Network | None = None
    holidays: str = AUTOMATIC

    def __post_init__(self) -> None:
        check_choice(self.model, MODELS, "model")
        if self.holidays not in (AUTOMATIC, NONE):
            holiday_names(self.holidays, 2000, 2000)


def forecast_week(
    incidents: Incidents,
    settings: ForecastSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> WeekForecast:
    """Forecast each of the incidents' areas for the 168 hours from the origin."""
    settings = settings or ForecastSettings()
    origin = checked_origin(incidents, settings.origin)
    model = settings.model
    choice = ""
    if model == "auto":
        trials = {}
        for done, earlier in enumerate(trial_origins(incidents, origin)):
            progress(done / (TRIAL_WEEKS + 1), "Trying the models on the last weeks")
            trials[earlier] = forecasts_at(
                incidents, earlier, CANDIDATES, seed, holidays=settings.holidays
            )
        model, choice = choose(incidents, origin, trials)
    progress(0.8 * bool(choice), "Forecasting")
    history = history_at(incidents, origin, settings.holidays)
    forecast = _forecast(incidents, history, model, seed, settings.network, progress)
    if choice and model != "structured":
        forecast = with_total_of(forecast, _forecast(incidents, history, "structured", seed, None))
    return replace(forecast, choice=choice)


def with_total_of(forecast: WeekForecast, structured: WeekForecast) -> WeekForecast:
    """A baseline that wins the trial is better at hours, which says nothing for its level."""
    return replace(
        forecast,
        mean=forecast.mean * (structured.mean[-1].sum() / forecast.mean[-1].sum()),
        extra=np.r_[forecast.extra[:-1], structured.extra[-1]],
    )


def trial_origins(incidents: Incidents, origin: np.datetime64) -> list[np.datetime64]:
    earlier = [origin - weeks * WEEK for weeks in range(TRIAL_WEEKS, 0, -1)]
    return [each for each in earlier if each >= origin_range(incidents)[0]]


def forecasts_at(
    incidents: Incidents,
    origin: np.datetime64,
    models: Sequence[str],
    seed: int,
    architecture: str = "extended",
    holidays: str = AUTOMATIC,
) -> dict[str, WeekForecast]:
    """Several models' forecasts from a past origin; none if too little was known by then."""
    try:
        history = history_at(incidents, origin, holidays)
    except InputError:
        return {}
    network = (
        train_on(history, NetworkSettings(architecture=architecture), seed)
        if "deep" in models
        else None
    )
    return {model: _forecast(incidents, history, model, seed, network) for model in models}


def _forecast(
    incidents: Incidents,
    history: History,
    model: str,
    seed: int,
    network: Network | None,
    progress: Progress = silent,
) -> WeekForecast:
    if model == "deep":
        predicted = predict_deep(
            history, network or train_on(history, NetworkSettings(), seed, progress), seed
        )
    else:
        with one_thread():
            predicted = _PREDICTORS[model](history)
    names = incidents.areas()[0]
    rows = [names.index(name) for name in history.names]
    total = predicted.mean.sum(axis=0)
    # An area with no incident yet has the city's shape, and half an incident over the history.
    mean = np.tile(total / total.mean() * 0.5 / history.known.sum(), (len(names), 1))
    extra = np.full(len(names), 2.0)
    counts = np.zeros((len(names), history.hours // 24))
    mean[rows], extra[rows], counts[rows] = (
        predicted.mean,
        predicted.extra,
        by_day(history.windows.spread()),
    )
    mean, counts = (np.r_[a, a.sum(axis=0, keepdims=True)] for a in (mean, counts))
    usual = counts.sum(axis=1) / history.known.sum() * HOURS
    known = by_day(history.known) / 24
    return WeekForecast(
        np.array([history.origin]),
        model,
        names,
        mean,
        np.r_[extra, predicted.total_extra],
        usual,
        counts[:, -RECENT_DAYS:],
        known[-RECENT_DAYS:],
        holidays=history.note if model == "structured" else "",
    )


def week_windows(incidents: Incidents, origin: np.datetime64) -> Windows:
    """The incidents that start in the week from `origin`, cut at its end."""
    rows = (incidents.start >= origin) & (incidents.start < origin + WEEK)
    names, area = incidents.areas()
    opens, closes = ((times[rows] - origin) / HOUR for times in (incidents.start, incidents.end))
    return Windows.of(area[rows], opens, closes, (len(names), HOURS))


def log_scores(forecast: WeekForecast, windows: Windows) -> FloatArray:
    """The log chance of each incident's window among its area's 168 hours (Tian, section 4.5)."""
    mean = forecast.mean[:-1]
    return np.log(windows.mass(mean / mean.sum(axis=1, keepdims=True)))


def choose(
    incidents: Incidents,
    origin: np.datetime64,
    trials: Mapping[np.datetime64, Mapping[str, WeekForecast]],
) -> tuple[str, str]:
    """The structured model, unless another scored clearly better; and a sentence that says so."""
    known = without_heaps(as_of(incidents, origin))
    weeks = [(week_windows(known, earlier), tried) for earlier, tried in trials.items() if tried]
    if sum(len(windows.opens) for windows, _ in weeks) < 2:
        return (
            "structured",
            "The history is too short for a trial, so the structured model is used.",
        )
    scores = {
        m: np.concatenate([log_scores(tried[m], windows) for windows, tried in weeks])
        for m in CANDIDATES
    }
    rival = max(CANDIDATES[1:], key=lambda model: scores[model].mean())
    gain = Gain.of(scores["structured"] - scores[rival])
    chosen = rival if gain.mean < -2 * gain.standard_error else "structured"
    return chosen, (
        f"Chosen automatically: {MODELS[chosen]}. In a trial on the last {len(weeks)} weeks, the "
        f"structured model scored {gain.mean:+.3f} ± {gain.standard_error:.3f} per incident "
        f"against the best baseline ({MODELS[rival]}), which takes over only if clearly better."
    )
