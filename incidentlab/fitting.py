"""What pages and commands have in common, so that one function can run an analysis for both."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from typing import Any, Protocol, TypeVar

import numpy as np

from engine import InputError
from engine.datasets import Incidents
from engine.datasets.heaps import other_treatment
from engine.forecast import (
    ForecastSettings,
    Network,
    NetworkSettings,
    WeekForecast,
    WeeklyBacktestSettings,
    backtest_weeks,
    forecast_week,
    train_network,
)
from engine.forecast.history import checked_origin
from engine.inputs import Reading
from engine.nowcast import VintageBacktest, VintageSettings, backtest_vintages
from engine.patrol.plan import Demand
from engine.store import Store
from incidentlab.provenance import Provenance

Result = TypeVar("Result")
NETWORKS_REMEMBERED = 20


class Runner(Protocol):
    """A page, or a command's job."""

    reading: Reading
    seed: int

    @property
    def store(self) -> Store | None: ...

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result: ...

    def provenance(self, settings: tuple[str, ...] = ()) -> Provenance: ...


def resumable_backtest(runner: Runner, settings: VintageSettings) -> VintageBacktest:
    fit = wraps(backtest_vintages)(
        partial(backtest_vintages, shelf=runner.store.fits if runner.store else None)
    )
    return runner.fitted(fit, runner.reading.data, settings)


def trained_network(
    runner: Runner, incidents: Incidents, settings: NetworkSettings, carry_on: bool
) -> Network:
    """With `carry_on`, start from the latest network of the same data with an earlier origin.

    Data are the same if their columns, filters and most of their areas are.
    """
    store = runner.store
    reading = runner.reading
    origin = str(checked_origin(incidents, settings.origin))
    name = (
        f"networks {reading.report.columns['start']} {reading.options.where} "
        f"{settings.architecture}"
    )
    trained = store.settings.get(name) if store else {}
    if carry_on:
        areas = set(incidents.areas()[0])
        keys = sorted((key for key in trained if trained[key] < origin), key=trained.__getitem__)
        loaded = (store.fits.load(key, Network) for key in reversed(keys)) if store else ()
        start = next(
            (each for each in loaded if each and len(areas & set(each.names)) > len(areas) / 2),
            None,
        )
        if not start:
            raise InputError(
                "No network of these data with an earlier origin is stored. Train one on the "
                "earlier export first, or start afresh."
            )
        settings = replace(settings, start=start)
    network = runner.fitted(train_network, incidents, settings)
    if (
        store
        and (key := store.fits.key(train_network, incidents, settings, runner.seed)) not in trained
    ):
        with contextlib.suppress(OSError):
            store.settings.put(name, dict([*trained.items(), (key, origin)][-NETWORKS_REMEMBERED:]))
    return network


def forecast_demand(runner: Runner, incidents: Incidents, forecast: WeekForecast) -> Demand:
    """The forecast to plan for, with any past weeks' forecasts to test the plan on."""
    model = "structured" if forecast.model == "deep" else forecast.model
    origin = forecast.origin[0].item()
    try:
        test = runner.fitted(
            backtest_weeks, incidents, WeeklyBacktestSettings(models=(model,), origin=origin)
        )
        demand = test.demand(forecast, incidents)
    except InputError:
        week, never = forecast.from_monday(), incidents.start[:0]
        demand = Demand(
            week, week[None][:0], never, never, np.zeros(0, np.int64), np.ones(len(week))
        )
    if (flipped := other_treatment(incidents)) and model == forecast.model:
        return replace(
            demand,
            other=runner.fitted(
                forecast_week, flipped, ForecastSettings(origin, model)
            ).from_monday(),
        )
    return demand
