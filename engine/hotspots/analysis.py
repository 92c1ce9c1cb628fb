"""The whole analysis: the spots for the days after the data, and how such spots did before."""

from datetime import timedelta

import numpy as np
from threadpoolctl import threadpool_limits

from engine.arrays import BoolArray, Progress, silent
from engine.datasets import Incidents
from engine.errors import InputError
from engine.geography import Points, locate
from engine.hotspots import cautions
from engine.hotspots.backtest import judge, pick_in_turn
from engine.hotspots.baselines import KERNELS
from engine.hotspots.describe import describe
from engine.hotspots.evidence import PRIOR
from engine.hotspots.history import PAST_DAYS, History
from engine.hotspots.lattice import Lattice, TooWide, land_by_day
from engine.hotspots.level import daily_forecast
from engine.hotspots.result import Hotspots
from engine.hotspots.settings import HotspotSettings
from engine.hotspots.stacks import find_stacks

DEFAULT_SHARE, LARGEST_SHARE, MOST_SQUARES = 0.01, 0.5, 5000


def find_hotspots(
    incidents: Incidents,
    settings: HotspotSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Hotspots:
    """`seed` only deals incidents that have no day among the days of their month."""
    settings = settings or HotspotSettings()
    points = locate(incidents)
    everything = History.of(incidents, settings.offences, seed).placed(points.located)
    usable = points.located & everything.before(everything.days)
    stack = np.full(len(incidents), -1)
    stack[usable], distinct = find_stacks(points.x[usable], points.y[usable])
    if settings.leave_out_stacked:
        usable &= stack < 0
    periods = everything.part(usable).periods(settings.horizon)
    lattice, kept = _lay_out(points, usable, settings.width)
    history = everything.part(kept)
    lands = land_by_day(points.x[kept], points.y[kept], history.known, settings.width)
    land = float(lands[-1])
    budget = int(_cover(settings, land) / lattice.cell_km2 + 1e-6)

    # The matrices are too small for threads to pay.
    with threadpool_limits(1):
        picks = pick_in_turn(
            history, lattice, budget, periods, lambda done, step: progress(0.7 * done, step)
        )
        backtest, calibration = judge(history, lattice, picks, periods, lands)
        progress(0.7, "Fitting each spot's week")
        cells, group, evidence = picks[-1].spots(backtest.method, lattice)
        share = evidence @ picks[-1].weights
        order = np.argsort(-share, kind="stable")
        city = float(daily_forecast(history, history.days, settings.horizon).sum())
        counts = calibration.counts(share[order], city)
        spots, stacks, timing = describe(
            incidents,
            points,
            history,
            lattice,
            cells,
            np.argsort(order)[group],
            counts,
            stack,
            settings,
        )

    unlocated = int((everything.target & ~points.located).sum())
    weights = picks[-1].weights / picks[-1].weights.sum()
    return Hotspots(
        settings=settings,
        first_day=incidents.last_day + timedelta(1),
        past_days=min(PAST_DAYS, history.days),
        spots=spots,
        backtest=backtest,
        plane=points.plane,
        land_km2=land,
        city_expected=city,
        located=int(history.target.sum()),
        unlocated=unlocated,
        timing=timing,
        stacks=stacks,
        weights=dict(zip(PRIOR, weights.tolist(), strict=True)),
        kernel_metres=KERNELS[picks[-1].kernel][0] * settings.width,
        warnings=(
            *cautions.enforcement_warning(incidents, history.rows[history.target]),
            *cautions.scatter_warning(backtest, land),
            *cautions.location_warnings(
                unlocated / everything.target.sum(), kept.sum(), distinct, (usable & ~kept).sum()
            ),
        ),
    )


def _lay_out(points: Points, usable: BoolArray, width: float) -> tuple[Lattice, BoolArray]:
    """A lattice and the incidents on it: all the usable ones, unless far-flung strays won't fit."""
    try:
        return Lattice.under(points.x[usable], points.y[usable], width), usable
    except TooWide:
        near = usable & points.near_the_rest
        return Lattice.under(points.x[near], points.y[near], width), near


def _cover(settings: HotspotSettings, land: float) -> float:
    most = max(min(LARGEST_SHARE * land, MOST_SQUARES * settings.square_km2), settings.square_km2)
    if settings.cover is None:
        return min(most, max(float(f"{DEFAULT_SHARE * land:.2g}"), settings.square_km2))
    if settings.cover > most:
        raise InputError(
            f"{settings.cover:g} km² is too much to cover with spots {settings.width:g} m wide, "
            f"where {land:,.4g} km² of land has incidents. "
            f"Cover at most {np.floor(most * 1000) / 1000:g} km²."
        )
    return settings.cover
