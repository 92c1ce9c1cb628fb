"""Scoring backtests, and pooling them into an ensemble."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from engine.arrays import FloatArray
from engine.compare.forecast import LEVELS, Forecast
from engine.compare.registry import FORECASTERS
from engine.datasets import Counts
from engine.draws import Interval

SHARPNESS, PRIOR_TESTS = 6, 4


@dataclass(frozen=True)
class Errors:
    """`mape` is a percentage, or None where a count of zero makes it undefined."""

    rmse: float
    mae: float
    mape: float | None

    @classmethod
    def of(cls, predicted: FloatArray, actual: FloatArray) -> "Errors":
        known = np.isfinite(predicted + actual)
        miss, actual = np.abs(predicted - actual)[known], actual[known]
        mape = float(100 * (miss / actual).mean()) if actual.all() else None
        return cls(float(np.sqrt((miss**2).mean())), float(miss.mean()), mape)


@dataclass(frozen=True, eq=False)
class Scores:
    """`crps`, `training` and `tests` hold one entry for each origin."""

    test: Errors
    coverage: float
    crps: FloatArray
    training: tuple[Errors, ...]
    tests: tuple[Errors, ...]

    @property
    def training_rmse(self) -> float:
        return float(np.mean([errors.rmse for errors in self.training]))


def outcomes(counts: Counts, origin: int, horizon: int, known: int | None = None) -> FloatArray:
    """What followed the first `origin` periods, as far as the first `known` show; NaN in gaps."""
    lead = counts.index[origin:known] - counts.index[origin - 1] - 1
    actual = np.full(horizon, np.nan)
    actual[lead[lead < horizon]] = (counts.count / counts.observed)[origin:known][lead < horizon]
    return actual


def score(
    forecasts: Sequence[Forecast], counts: Counts, origins: Sequence[int], horizon: int
) -> Scores:
    actual = np.array([outcomes(counts, origin, horizon) for origin in origins])
    tested = forecasts[: len(origins)]
    mean, lower, upper = (
        np.array([getattr(f.interval, part)[:horizon] for f in tested])
        for part in ("value", "lower", "upper")
    )
    whole = counts.count / counts.observed
    return Scores(
        test=Errors.of(mean, actual),
        coverage=float(
            ((lower <= actual + 1e-9) & (actual - 1e-9 <= upper))[np.isfinite(actual)].mean()
        ),
        crps=np.array([np.nanmean(f.crps(seen)) for f, seen in zip(tested, actual, strict=True)]),
        training=tuple(Errors.of(f.fitted, whole[: len(f.fitted)]) for f in tested),
        tests=tuple(Errors.of(*pair) for pair in zip(mean, actual, strict=True)),
    )


def paired_gap(first: FloatArray, second: FloatArray, overlap: int) -> Interval:
    """The mean of first − second over origins. Tests that share periods count as fewer."""
    gap = first - second
    effective = max(len(first) / np.sqrt(overlap), 1.5)
    reach = (
        stdtrit(effective - 1, 0.975) * gap.std(ddof=1) / np.sqrt(effective)
        if len(gap) > 1
        else np.inf
    )
    return Interval(gap.mean(), gap.mean() - reach, gap.mean() + reach)


def ensemble_weights(
    members: Mapping[str, Sequence[Forecast]], counts: Counts, origins: Sequence[int], known: int
) -> FloatArray:
    """By each member's CRPS on the periods that the first `known` had already shown."""
    losses, tests = np.zeros(len(members)), 0
    for i, origin in enumerate(origins):
        if origin < known:
            actual = outcomes(
                counts, origin, next(iter(members.values()))[i].quantiles.shape[1], known
            )
            seen = np.isfinite(actual) / (1 + np.arange(len(actual))) ** 2
            losses += [
                np.nan_to_num(forecasts[i].crps(actual)) @ seen for forecasts in members.values()
            ]
            tests += 1
    # A few tests prove little, so every member starts with some typical ones to its name.
    losses += PRIOR_TESTS * np.median(losses) / max(tests, 1) + 1e-9
    weights = (
        np.array([FORECASTERS[name].share for name in members])
        * (losses / losses.min()) ** -SHARPNESS
    )
    return weights / weights.sum()


def pool(forecasts: Sequence[Forecast], weights: FloatArray, detail: str = "") -> Forecast:
    """The mixture of some forecasts."""
    values = np.concatenate([f.quantiles for f in forecasts])
    mass = np.repeat(weights, len(LEVELS)) / len(LEVELS)
    orders = np.argsort(values, axis=0, kind="stable").T
    quantiles = np.column_stack(
        [
            values[order, i][np.searchsorted(mass[order].cumsum(), LEVELS)]
            for i, order in enumerate(orders)
        ]
    )
    fitted = np.ma.filled(
        np.ma.average(np.ma.masked_invalid([f.fitted for f in forecasts]), 0, weights), np.nan
    )
    return Forecast(quantiles, Interval.about_mean(quantiles), fitted, detail)
