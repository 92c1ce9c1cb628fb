"""The target's unpublished months, from the factor model fitted to one vintage."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray, Progress, silent
from engine.datasets import Indicators
from engine.draws import Interval
from engine.errors import InputError
from engine.nowcast.factor import LEAD_IN, FactorFit, FactorModel
from engine.nowcast.prepare import Panel, correlation, prepare
from engine.nowcast.residuals import residual_tests
from engine.nowcast.settings import NowcastSettings, completed, vintage
from engine.threads import one_thread

Z_95 = 1.959964
MOST_IN_YEARS = 60


@dataclass(frozen=True, eq=False)
class Nowcast:
    """Arrays follow `panel.months`. `target` is in its own units, and exact where `published`.

    `years` sums the calendar years that have an estimated month. `explained` is the share of each
    series' variance that the factor explains. `tests` has a row of p-values for the factor's shocks
    and for each series' one-month-ahead errors. `known` is the vintage.
    """

    TITLE = "Nowcast"
    VERSION = 2

    known: Indicators
    panel: Panel
    fit: FactorFit
    target: Interval
    years: dict[int, Interval]
    factor: Interval
    loading_errors: FloatArray
    explained: FloatArray
    tests: FloatArray
    warnings: tuple[str, ...]

    @property
    def published(self) -> BoolArray:
        return np.isfinite(self.panel.values[:, 0])

    @property
    def estimated(self) -> BoolArray:
        """The unpublished months since the target began."""
        return ~self.published & (self.published.cumsum() > 0)

    @property
    def r_squared(self) -> float:
        """The paper's figure: the target, completed to the vintage's month, on the factor.

        The estimated months come from the factor, so this flatters it more than `explained` does.
        """
        rows = np.flatnonzero((self.published | self.estimated)[: len(self.known)])
        target = (self.target.value - self.panel.offset) / self.panel.scale
        return correlation(target[rows], self.factor.value[rows]) ** 2


def converged_fit(
    panel: Panel, order: int, start: FloatArray | None = None
) -> tuple[FactorModel, FactorFit]:
    model = FactorModel(panel.values, panel.quarterly, order)
    if not (fit := model.fit(start)).converged:
        raise InputError(
            "The factor model did not converge, so there is no estimate. Try fewer indicators, "
            "or a lower order."
        )
    return model, fit


def response(panel: Panel, known: BoolArray, cell: tuple, parameters: FloatArray) -> FloatArray:
    """How the standardised target's estimates move with one of the `known` values."""
    impulse = np.where(known, 0.0, np.nan)
    impulse[cell] = 1
    return FactorModel(impulse, panel.quarterly, parameters.shape[1] - 2).expected(parameters)[:, 0]


def fit_nowcast(
    data: Indicators,
    settings: NowcastSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Nowcast:
    settings = completed(data, settings or NowcastSettings())
    known = vintage(data, settings)
    panel = prepare(known, settings)
    with one_thread():
        progress(0.1, "Fitting the factor model")
        model, fit = converged_fit(panel, settings.order)
        progress(0.6, "Working out its uncertainty")
        errors = model.loading_errors(fit.parameters)
        smoothed = model.smooth(fit.parameters)
        design = model.matrices(fit.parameters)["design"]
        state = smoothed.smoothed_state
        covariance = smoothed.smoothed_state_cov
        mean = panel.in_units((design[0] @ state)[LEAD_IN:])
        variance = np.einsum("i,ijt,j->t", design[0], covariance, design[0])[LEAD_IN:].clip(
            0
        ) * np.isnan(panel.values[:, 0])
        years = _years(panel, mean, variance, fit.parameters)
    positive = bool(np.nanmin(known.series(panel.names[0])) >= 0)
    factor = state[0, LEAD_IN:]
    shocks = state[0, 1:] - model.matrices(fit.parameters)["transition"][0] @ state[:, :-1]
    surprises = smoothed.forecasts_error / np.sqrt(
        np.diagonal(smoothed.forecasts_error_cov).T.clip(1e-12)
    )
    residuals = [
        shocks[np.isfinite(model.values[1:]).any(axis=1)],
        *np.where(np.isfinite(model.values.T), surprises, np.nan),
    ]
    quarter = np.convolve(factor, np.ones(3))[: len(factor)]
    explained = np.array(
        [
            correlation(v, quarter if q else factor) ** 2
            for v, q in zip(panel.values.T, panel.quarterly, strict=True)
        ]
    )
    rng, warnings = np.random.default_rng(seed), panel.warnings
    if explained[0] < 0.2 or (np.abs(fit.loadings / errors)[1:] < Z_95).all():
        warnings += (
            "The indicators say little about the target, so the estimate rests mostly on its own "
            "past.",
        )
    return Nowcast(
        known=known,
        panel=panel,
        fit=fit,
        target=_interval(mean, panel.scale * np.sqrt(variance), positive),
        years={year: _interval(*parts, positive) for year, parts in years.items()},
        factor=_interval(factor, np.sqrt(covariance[0, 0, LEAD_IN:].clip(0)), False),
        loading_errors=errors,
        explained=explained,
        tests=np.array([residual_tests(each, rng) for each in residuals]),
        warnings=warnings,
    )


def _interval(mean: FloatArray, deviation: FloatArray, positive: bool) -> Interval:
    return Interval(
        *(
            np.maximum(mean + side * Z_95 * deviation, 0 if positive else -np.inf)
            for side in (0, -1, 1)
        )
    )


def _years(
    panel: Panel, mean: FloatArray, variance: FloatArray, parameters: FloatArray
) -> dict[int, tuple[FloatArray, FloatArray]]:
    """Each year's sum and its deviation. Months err together, as each one's `response` shows."""
    year = panel.months.astype(np.int64) // 12 + 1970
    known = np.isfinite(panel.values)
    sums = {}
    hidden = np.flatnonzero(~known[:, 0] & (known[:, 0].cumsum() > 0))
    for each in np.unique(year[hidden[-MOST_IN_YEARS:]]):
        if (months := year == each).sum() == 12:
            total = 0.0
            for row in np.flatnonzero(months & ~known[:, 0]).tolist():
                supposed = known.copy()
                supposed[row, 0] = True
                total += (
                    panel.scale[row]
                    * variance[row]
                    * (panel.scale * response(panel, supposed, (row, 0), parameters))[months].sum()
                )
            sums[int(each)] = (mean[months].sum(), np.sqrt(max(total, 0)))
    return sums
