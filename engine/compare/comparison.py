"""Testing every forecaster on the same origins, ranking them, and recommending one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import IntArray
from engine.compare.backtest import Backtest, BacktestSettings, run_backtest
from engine.compare.forecast import Forecast
from engine.compare.registry import ENSEMBLE, FORECASTERS, title_of
from engine.compare.scores import Scores, ensemble_weights, outcomes, paired_gap, pool, score
from engine.datasets import Counts
from engine.draws import Interval
from engine.errors import InputError, check_choice

FEWEST_PERIODS, TESTS, FAN = 6, 12, 5
PAPER_LONGEST_TEST, PAPER_SHORTEST_TEST = 16, 5
USABLE, CALIBRATED = 0.9, 0.85

Fitter = Callable[[Callable[..., Backtest], Counts, BacktestSettings], Backtest]


@dataclass(frozen=True)
class ComparisonSettings:
    """Forecasts are scored 1 to `horizon` periods ahead; with the "paper" design, to the end.

    `order` sets the order of `arima_auto` by hand: p, d, q and perhaps P, D, Q.
    """

    models: tuple[str, ...] = tuple(FORECASTERS)
    design: str = "rolling"
    horizon: int = 1
    order: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        check_choice(self.design, ("rolling", "paper"), "design")
        for model in self.models or ("",):
            check_choice(model, FORECASTERS, "forecaster")
        if self.order and (
            len(self.order) not in (3, 6) or not all(0 <= n <= 5 for n in self.order)
        ):
            raise InputError("An ARIMA order is p,d,q or p,d,q,P,D,Q, each from 0 to 5.")


@dataclass(frozen=True, eq=False)
class Comparison:
    """`counts` are the periods used. `scores` run from the lowest CRPS up.

    Each model's `forecasts` come from the `origins`, and last from all the data. `weights` are the
    ensemble's for that last one. `left_out` gives the reason for each model that is missing.
    """

    counts: Counts
    settings: ComparisonSettings
    origins: tuple[int, ...]
    horizon: int
    forecasts: dict[str, tuple[Forecast, ...]]
    scores: dict[str, Scores]
    weights: dict[str, float]
    left_out: dict[str, str]

    def coming(self, periods: int) -> IntArray:
        return self.counts.index[-1] + 1 + np.arange(periods)

    def gap(self, model: str, other: str) -> Interval:
        """By how much one model's CRPS exceeds another's."""
        return paired_gap(self.scores[model].crps, self.scores[other].crps, self.horizon)

    @property
    def best_baseline(self) -> str | None:
        return next(
            (name for name in self.scores if name != ENSEMBLE and FORECASTERS[name].baseline), None
        )

    def skill(self, model: str) -> Interval | None:
        """The share of the best baseline's CRPS that a model saves."""
        if (
            not (baseline := self.best_baseline)
            or not (crps := self.scores[baseline].crps.mean()) > 1e-9
        ):
            return None
        return Interval(*(part / crps for part in vars(self.gap(baseline, model)).values()))

    @property
    def recommended(self) -> str:
        """The ensemble, unless a model with sound intervals clearly beats it."""
        if ENSEMBLE not in self.scores:
            return next(iter(self.scores))
        better = (
            name
            for name, s in self.scores.items()
            if s.coverage >= CALIBRATED and self.gap(name, ENSEMBLE).upper < 0
        )
        return next(better, ENSEMBLE)

    @property
    def overfitted(self) -> list[str]:
        """Models that fit the past more closely than most, and then forecast much worse."""
        usual = np.median([s.training_rmse for s in self.scores.values()])
        best = min(s.test.rmse for s in self.scores.values())
        return [
            name
            for name, s in self.scores.items()
            if s.training_rmse < 0.85 * usual
            and s.test.rmse > max(1.5 * s.training_rmse, 1.05 * best)
        ]


def _usable(counts: Counts) -> Counts:
    keep = counts.observed >= USABLE
    keep[-1] &= not counts.unfinished[-1]
    counts.require(1, "A comparison of forecasts")
    usable = replace(counts.part(keep), population=None)
    usable.require(FEWEST_PERIODS, "Leaving out unfinished ones, a comparison of forecasts")
    return usable


def _origins(counts: Counts, settings: ComparisonSettings) -> tuple[tuple[int, ...], int]:
    periods, horizon = len(counts), settings.horizon
    if settings.design == "paper":
        counts.require(PAPER_LONGEST_TEST + 10, "The paper's design")
        first = periods - PAPER_LONGEST_TEST
        last = periods - PAPER_SHORTEST_TEST
        horizon = PAPER_LONGEST_TEST
    else:
        first = max(4, periods // 2, periods - horizon - TESTS + 1)
        last = max(periods - horizon, min(first + 2, periods - 1))
    origins = tuple(
        o for o in range(first, last + 1) if np.isfinite(outcomes(counts, o, horizon)).any()
    )
    if not origins:
        raise InputError(
            "The later periods have too many gaps to test on. Fill them, or end the dates earlier."
        )
    return origins, horizon


def _direct(fit: Callable[..., Backtest], counts: Counts, settings: BacktestSettings) -> Backtest:
    return fit(counts, settings)


def _run_all(
    counts: Counts,
    settings: ComparisonSettings,
    origins: tuple[int, ...],
    horizon: int,
    fitter: Fitter,
) -> dict[str, Backtest]:
    return {
        name: fitter(
            run_backtest,
            counts,
            BacktestSettings(
                name, origins, horizon, settings.order if name == "arima_auto" else None
            ),
        )
        for name in FORECASTERS
        if name in settings.models
    }


def compare_forecasters(
    counts: Counts, settings: ComparisonSettings | None = None, fitter: Fitter = _direct
) -> Comparison:
    """`fitter(run_backtest, counts, settings)` runs each model, and may load it from a store."""
    settings, counts = settings or ComparisonSettings(), _usable(counts)
    origins, horizon = _origins(counts, settings)
    tests = _run_all(counts, settings, origins, max(horizon, FAN), fitter)
    members = {name: test.forecasts for name, test in tests.items() if not test.reason}
    left_out = {name: test.reason for name, test in tests.items() if test.reason}
    if not members:
        raise InputError(
            "No chosen model applies. "
            + " ".join(f"{title_of(n)}: {why}." for n, why in left_out.items())
        )
    weights = [
        ensemble_weights(members, counts, origins, known) for known in (*origins, len(counts))
    ]
    forecasts = dict(members)
    if len(members) > 1:
        forecasts[ENSEMBLE] = tuple(
            pool([f[i] for f in members.values()], w, f"{len(members)} models")
            for i, w in enumerate(weights)
        )
    scores = {name: score(each, counts, origins, horizon) for name, each in forecasts.items()}
    ranked = dict(sorted(scores.items(), key=lambda item: item[1].crps.mean()))
    return Comparison(
        counts,
        settings,
        origins,
        horizon,
        forecasts,
        ranked,
        dict(zip(members, weights[-1], strict=True)),
        left_out,
    )


def what_if(comparison: Comparison, count: int, fitter: Fitter = _direct) -> dict[str, Forecast]:
    """Each model's forecast for the periods after the next one, were that to have `count`."""
    counts = comparison.counts
    extended = replace(
        counts,
        start=np.r_[counts.start, counts.starts(comparison.coming(1))],
        count=np.r_[counts.count, count],
        observed=np.r_[counts.observed, 1],
        provisional=np.r_[counts.provisional, False],
        rate=None,
        standard_error=None,
    )
    tests = _run_all(
        extended, replace(comparison.settings, models=tuple(comparison.weights)), (), FAN, fitter
    )
    forecasts = {name: test.forecasts[-1] for name, test in tests.items() if not test.reason}
    if len(forecasts) > 1:
        weights = np.array([comparison.weights[name] for name in forecasts])
        forecasts[ENSEMBLE] = pool(list(forecasts.values()), weights / weights.sum())
    return forecasts
