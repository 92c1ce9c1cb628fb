"""Forecasting past weeks with every model, from what was known at the time."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.arrays import FloatArray, Progress, TimeArray, silent
from engine.datasets import Incidents
from engine.datasets.incidents import DAY
from engine.errors import InputError, check_choice
from engine.forecast.history import checked_origin, origin_range
from engine.forecast.models import (
    CANDIDATES,
    MODELS,
    WEEK,
    choose,
    forecasts_at,
    log_scores,
    trial_origins,
    week_windows,
    with_total_of,
)
from engine.forecast.public_holidays import AUTOMATIC
from engine.forecast.week import WeekForecast
from engine.forecast.windows import Windows
from engine.observed import without_heaps
from engine.parallel import spread
from engine.patrol.holdout import Gain
from engine.patrol.hours import HOURS, busiest_hours
from engine.patrol.plan import Demand

REPORTED = 0.9


@dataclass(frozen=True)
class WeeklyBacktestSettings:
    """The last `weeks` full weeks, Monday to Sunday, before `origin`. Networks train afresh."""

    weeks: int = 8
    models: tuple[str, ...] = tuple(model for model in MODELS if model != "deep")
    origin: datetime | None = None
    architecture: str = "extended"
    holidays: str = AUTOMATIC


@dataclass(frozen=True, eq=False)
class WeeklyScore:
    """`error` and `coverage` are for an area's weekly total. `arc[h]` is the share in h hours.

    `patterns` are the forecasts for all areas together, shape (weeks, 168).
    """

    log_score: float
    standard_error: float
    over_pooled: Gain
    over_flat: Gain
    error: float
    coverage: float
    total_coverage: float
    arc: FloatArray
    patterns: FloatArray


@dataclass(frozen=True, eq=False)
class WeeklyBacktest:
    TITLE = "Backtest of weekly forecasts"
    VERSION = 2

    origins: TimeArray
    incidents: int
    scores: dict[str, WeeklyScore]

    def demand(self, forecast: WeekForecast, incidents: Incidents) -> Demand:
        """What a shift plan needs. A model that was not tested borrows the structured one's."""
        incidents = without_heaps(incidents)
        week = np.searchsorted(self.origins, incidents.start, side="right") - 1
        rows = (week >= 0) & (incidents.start < self.origins[week] + WEEK)
        patterns = self.scores.get(forecast.model, self.scores["structured"]).patterns
        return Demand(
            forecast.from_monday(),
            patterns,
            incidents.start[rows],
            incidents.end[rows],
            week[rows],
            np.ones(HOURS),
        )


def _origins(incidents: Incidents, settings: WeeklyBacktestSettings) -> list[np.datetime64]:
    end = min(
        checked_origin(incidents, settings.origin),
        np.datetime64(incidents.settled().last_day) + DAY,
    ).astype("datetime64[D]")
    monday = np.busday_offset(end, 0, "backward", "Mon")
    first = np.datetime64(incidents.first_day)
    known = incidents.daily_exposure()
    origins: list[np.datetime64] = []
    while len(origins) < settings.weeks and (monday := monday - 7) >= origin_range(incidents)[0]:
        week = known[(monday - first) // DAY :][:7]
        if week.mean() >= REPORTED and week.max() <= 1 / REPORTED:
            origins.append(monday.astype("datetime64[h]"))
    return origins[::-1]


def backtest_weeks(
    incidents: Incidents,
    settings: WeeklyBacktestSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> WeeklyBacktest:
    settings = settings or WeeklyBacktestSettings()
    for model in settings.models:
        check_choice(model, MODELS, "model")
    origins = _origins(incidents, settings)
    wanted = [m for m in MODELS if m in (*settings.models, "structured", "flat", "pooled")]
    needed = {
        trial: CANDIDATES
        for origin in origins
        if "auto" in wanted
        for trial in trial_origins(incidents, origin)
    }
    models = tuple(
        dict.fromkeys((*(m for m in wanted if m != "auto"), *CANDIDATES * ("auto" in wanted)))
    )
    tasks = [
        (incidents, origin, each, seed, settings.architecture, settings.holidays)
        for origin, each in (needed | dict.fromkeys(origins, models)).items()
    ]
    made = {
        task[1]: result
        for task, result in zip(
            tasks, spread(forecasts_at, tasks, progress, "Forecasting past weeks"), strict=True
        )
    }
    origins = [origin for origin in origins if made[origin]]
    treated = without_heaps(incidents)
    weeks = [week_windows(treated, origin) for origin in origins]
    if sum(len(windows.opens) for windows in weeks) < 2:
        raise InputError(
            "A backtest needs a full week with incidents after the first four. Export a longer "
            "period."
        )
    for origin in origins if "auto" in wanted else ():
        trials = {t: made[t] for t in trial_origins(incidents, origin)}
        chosen = made[origin][choose(incidents, origin, trials)[0]]
        made[origin]["auto"] = with_total_of(chosen, made[origin]["structured"])
    logs = {
        m: np.concatenate([log_scores(made[o][m], w) for o, w in zip(origins, weeks, strict=True)])
        for m in wanted
    }
    scores = {
        m: _score([made[origin][m] for origin in origins], weeks, logs[m], logs) for m in wanted
    }
    return WeeklyBacktest(np.array(origins), len(logs["flat"]), scores)


def _score(
    forecasts: list[WeekForecast],
    weeks: list[Windows],
    own: FloatArray,
    logs: dict[str, FloatArray],
) -> WeeklyScore:
    actual = np.array(
        [np.r_[np.bincount(w.series, minlength=w.shape[0]), len(w.series)] for w in weeks]
    )
    mean, lower, upper = np.array([list(vars(f.weekly).values()) for f in forecasts]).transpose(
        1, 0, 2
    )
    inside = (lower <= actual) & (actual <= upper)
    # One referee for every model: each incident spread evenly over its window. Ties share alike.
    covered = np.zeros(HOURS)
    for forecast, windows in zip(forecasts, weeks, strict=True):
        _, tie = np.unique(forecast.mean[-1], return_inverse=True)
        shared = np.bincount(tie, windows.spread().sum(axis=0)) / np.bincount(tie)
        covered += shared[tie][busiest_hours(forecast.mean[-1], HOURS)].cumsum()
    return WeeklyScore(
        float(own.mean()),
        Gain.of(own).standard_error,
        Gain.of(own - logs["pooled"]),
        Gain.of(own - logs["flat"]),
        float(np.abs(mean - actual)[:, :-1].mean()),
        float(inside[:, :-1].mean()),
        float(inside[:, -1].mean()),
        np.r_[0, covered / covered[-1]],
        np.array([forecast.from_monday() for forecast in forecasts]),
    )
