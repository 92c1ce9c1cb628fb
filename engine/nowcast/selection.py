"""The paper's forward selection: keep an indicator if the fit converges and its loading counts."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from engine.arrays import Progress, silent
from engine.datasets import Indicators
from engine.errors import InputError
from engine.nowcast.factor import FactorModel
from engine.nowcast.prepare import MOST_INDICATORS, USUAL_INDICATORS, correlation, lagged, prepare
from engine.nowcast.settings import NowcastSettings, Treatment, completed, vintage
from engine.threads import one_thread

LAGS, SIGNIFICANT = 12, 0.05


@dataclass(frozen=True)
class Trial:
    """`p_value` is the loading's, allowing for a search of lags; None if the fit failed."""

    name: str
    lag: int
    p_value: float | None
    kept: bool


@dataclass(frozen=True)
class Selection:
    TITLE = "Choice of indicators"
    VERSION = 2

    trials: tuple[Trial, ...]

    def applied(self, settings: NowcastSettings) -> NowcastSettings:
        lags = {trial.name: trial.lag for trial in self.trials if trial.kept}
        treated = {
            name: replace(settings.treatments.get(name, Treatment()), lag=lag)
            for name, lag in lags.items()
        }
        return replace(settings, use=tuple(lags), treatments=settings.treatments | treated)


def select_indicators(
    data: Indicators, settings: NowcastSettings, seed: int = 0, progress: Progress = silent
) -> Selection:
    """Closest to the target first. Each is tried as it is, then at its best lag of up to a year."""
    settings = completed(data, settings)
    panel = prepare(vintage(data, settings), settings, MOST_INDICATORS)
    target = panel.values[:, 0]
    closeness = np.abs(
        [
            [correlation(lagged(series, lag), target) for lag in range(LAGS + 1)]
            for series in panel.values.T
        ]
    )
    columns, chosen, trials = [0], [target], []
    for done, column in enumerate(np.argsort(-closeness[1:].max(axis=1)) + 1):
        name = panel.names[column]
        progress(done / (len(panel.names) - 1), f"Trying {name}")
        best = int(closeness[column].argmax()) * (not panel.treatments[name].lag)
        # A clearly better lag is tried first.
        for lag in dict.fromkeys(
            (best, 0) if closeness[column, best] > closeness[column, 0] + 0.05 else (0, best)
        ):
            values = lagged(panel.values[:, column], lag)
            model = FactorModel(
                np.column_stack([*chosen, values]),
                panel.quarterly[[*columns, column]],
                settings.order,
            )
            with one_thread():
                p_value = _last_loadings_p_value(model, LAGS + 1 if lag else 1)
            kept = p_value is not None and p_value < SIGNIFICANT
            trials.append(Trial(name, lag + panel.treatments[name].lag, p_value, kept))
            if kept:
                columns, chosen = [*columns, column], [*chosen, values]
                break
        if len(columns) > USUAL_INDICATORS:
            break
    if len(columns) == 1:
        raise InputError(
            "No indicator has a significant loading. Add series that move with the target."
        )
    return Selection(tuple(trials))


def _last_loadings_p_value(model: FactorModel, tried: int) -> float | None:
    """The best of several lags looks good even for noise, hence Bonferroni's correction."""
    fit = model.fit()
    if not fit.converged:
        return None
    z = abs(fit.loadings[-1]) / model.loading_errors(fit.parameters)[-1]
    return min(float(2 * ndtr(-z) * tried), 1.0)
