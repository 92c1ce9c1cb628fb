"""A pseudo-real-time backtest: each past month's vintage, rebuilt from the publication delays."""

import contextlib
import warnings
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, TimeArray, silent
from engine.datasets import Indicators
from engine.errors import InputError
from engine.nowcast.accuracy import harvey_leybourne_newbold, pesaran_timmermann
from engine.nowcast.estimate import converged_fit
from engine.nowcast.prepare import Panel, prepare
from engine.nowcast.rivals import RIVALS
from engine.nowcast.settings import NowcastSettings, completed, vintage
from engine.parallel import spread
from engine.store.fits import FitShelf
from engine.threads import one_thread

FACTOR = "Factor model"


@dataclass(frozen=True)
class VintageSettings:
    """Vintages over the last `years` years that the target covers: every `step` months."""

    nowcast: NowcastSettings
    years: int = 4
    step: int = 1
    rivals: tuple[str, ...] = tuple(RIVALS)


@dataclass(frozen=True, eq=False)
class Vintage:
    """Each model's estimates for the `months` after the target's last; NaN if it failed."""

    TITLE = "Nowcast vintage"
    VERSION = 1

    months: TimeArray
    estimates: dict[str, FloatArray]


@dataclass(frozen=True, eq=False)
class VintageBacktest:
    """One entry for each vintage and month estimated. `horizon` counts from the last published."""

    TITLE = "Nowcast backtest"
    VERSION = 2

    as_of: TimeArray
    months: TimeArray
    horizon: IntArray
    actual: FloatArray
    estimates: dict[str, FloatArray]

    def errors(self, model: str) -> FloatArray:
        return np.abs(self.estimates[model] - self.actual)

    def _overlap(self) -> int:
        """How many vintages in a row estimate the same month."""
        return int(np.unique(self.months, return_counts=True)[1].max())

    def p_equal_accuracy(self, model: str) -> float:
        """Harvey-Leybourne-Newbold against the factor model, on each vintage's mean error."""
        gaps = self.errors(model) - self.errors(FACTOR)
        known = np.isfinite(gaps)
        which = np.unique(self.as_of[known], return_inverse=True)[1]
        return (
            harvey_leybourne_newbold(
                np.bincount(which, gaps[known]) / np.bincount(which), self._overlap()
            )
            if known.any()
            else np.nan
        )

    def p_direction(self, model: str) -> float:
        """Pesaran-Timmermann on month-to-month changes, each as its last vintage estimated it."""
        predicted = np.diff(self.estimates[model])
        actual = np.diff(self.actual)
        pairs = np.flatnonzero((np.diff(self.horizon) == 1) & np.isfinite(predicted))[::-1]
        last = pairs[np.unique(self.months[pairs], return_index=True)[1]]
        return pesaran_timmermann(predicted[last], actual[last])


def estimate_vintage(
    panel: Panel, how: tuple[int, tuple[str, ...], FloatArray | None], seed: int = 0
) -> Vintage:
    """`how` is the order, the rivals, and the parameters to start from."""
    order, rivals, start = how

    def factor(panel: Panel, seed: int) -> FloatArray:
        model, fit = converged_fit(panel, order, start)
        return model.expected(fit.parameters)[:, 0]

    after = slice(np.flatnonzero(np.isfinite(panel.values[:, 0]))[-1] + 1, None)
    estimates = {}
    for name, model in {FACTOR: factor, **{name: RIVALS[name] for name in rivals}}.items():
        estimates[name] = np.full(len(panel.months[after]), np.nan)
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError, IndexError):
            estimates[name] = panel.in_units(model(panel, seed))[after]
    return Vintage(panel.months[after], estimates)


def backtest_vintages(
    data: Indicators,
    settings: VintageSettings,
    seed: int = 0,
    progress: Progress = silent,
    shelf: FitShelf | None = None,
) -> VintageBacktest:
    """Estimates run to each vintage's own month. With a `shelf`, a stopped run resumes."""
    base = replace(completed(data, settings.nowcast), horizon=0)
    final = vintage(data, base)
    truth = final.series(str(base.target))
    if not np.isfinite(truth).any():
        raise InputError(f'"{base.target}" has no published value to test against.')
    last, panels = final.months[np.isfinite(truth)][-1], {}
    for as_of in last - np.arange(0, 12 * settings.years, settings.step)[::-1]:
        with contextlib.suppress(InputError):
            then = replace(base, as_of=str(as_of))
            if as_of >= data.months[0] and np.isnan(
                (panel := prepare(vintage(data, then), then)).values[-1, 0]
            ):
                panels[as_of] = panel
    if not panels:
        raise InputError(
            "No past vintage can be tested: the target needs a delay, and three years before the "
            "first."
        )

    # Vintages start from the first one with the same series, so none learns from a later one.
    progress(0, "Fitting the first vintage")
    starts: dict[tuple[str, ...], FloatArray | None] = {}
    for panel in panels.values():
        if panel.names not in starts:
            starts[panel.names] = None
            with contextlib.suppress(InputError), one_thread():
                starts[panel.names] = converged_fit(panel, base.order)[1].parameters
    tasks = [
        (panel, (base.order, settings.rivals, starts[panel.names]), seed)
        for panel in panels.values()
    ]
    keys = [FitShelf.key(estimate_vintage, *task) for task in tasks]
    done = [shelf.load(key, Vintage) if shelf else None for key in keys]
    missing = [i for i, result in enumerate(done) if result is None]

    def arrived(number: int, result: Vintage) -> None:
        done[missing[number]] = result
        if shelf:
            shelf.keep(keys[missing[number]], result)

    spread(
        estimate_vintage,
        [tasks[i] for i in missing],
        progress,
        "Estimating past vintages",
        arrived=arrived,
    )
    results = [result for result in done if result]
    months = np.concatenate([r.months for r in results])
    sizes = [len(r.months) for r in results]
    actual = truth[(months - final.months[0]).astype(np.int64)]
    known = np.isfinite(actual)
    estimates = {
        name: np.concatenate([r.estimates[name] for r in results])[known]
        for name in results[0].estimates
    }
    horizon = np.concatenate([np.arange(1, size + 1) for size in sizes])
    return VintageBacktest(
        np.repeat(list(panels), sizes)[known],
        months[known],
        horizon[known],
        actual[known],
        estimates,
    )
