"""The average week and next week, which several analyses start from."""

import contextlib
from dataclasses import replace
from datetime import datetime

from engine import InputError, forecast
from engine.datasets import Incidents
from engine.forecast.history import checked_origin
from engine.patrol import PatrolAnalysis, PatrolSettings, analyse_patrol
from engine.patrol.settings import parse_groups
from incidentlab.analyses.options import AverageWeek, NextWeek
from incidentlab.analyses.report import Run

NETWORKS_REMEMBERED = 20


def average_week(run: Run, options: AverageWeek) -> PatrolAnalysis:
    settings = PatrolSettings(parse_groups(options.groups), options.hard_groups, options.criterion)
    return run.fitted(analyse_patrol, run.reading.data, settings)


def next_week(
    run: Run, options: NextWeek
) -> tuple[Incidents, forecast.WeekForecast, forecast.Network | None]:
    """The incidents by area, their forecast, and the network that made it if one did."""
    incidents, origin = run.reading.grouped(options.by), parse_origin(options.origin)
    model = "deep" if options.carry_on and options.model == "auto" else options.model
    network = None
    if model == "deep":
        settings = forecast.NetworkSettings(origin, options.architecture)
        network = _trained_network(run, incidents, settings, options.carry_on)
    week = run.fitted(
        forecast.forecast_week,
        incidents,
        forecast.ForecastSettings(origin, model, network, options.holidays),
    )
    return incidents, week, network


def parse_origin(text: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(text.strip()) if text else None
    except ValueError as error:
        raise InputError(
            f'Write the origin as 2024-03-18 or 2024-03-18T06:00, not "{text}".'
        ) from error


def _trained_network(
    run: Run, incidents: Incidents, settings: forecast.NetworkSettings, carry_on: bool
) -> forecast.Network:
    """With `carry_on`, start from the latest network of the same data with an earlier origin.

    Data are the same if their columns, filters and most of their areas are.
    """
    store = run.store
    reading = run.reading
    origin = str(checked_origin(incidents, settings.origin))
    name = (
        f"networks {reading.report.columns['start']} {reading.options.where} "
        f"{settings.architecture}"
    )
    trained = store.settings.get(name) if store else {}
    if carry_on:
        areas = set(incidents.areas()[0])
        keys = sorted((key for key in trained if trained[key] < origin), key=trained.__getitem__)
        loaded = (store.fits.load(key, forecast.Network) for key in reversed(keys)) if store else ()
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
    network = run.fitted(forecast.train_network, incidents, settings)
    if (
        store
        and (key := store.fits.key(forecast.train_network, incidents, settings, run.seed))
        not in trained
    ):
        with contextlib.suppress(OSError):
            store.settings.put(name, dict([*trained.items(), (key, origin)][-NETWORKS_REMEMBERED:]))
    return network
