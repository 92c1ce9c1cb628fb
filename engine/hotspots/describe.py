"""From chosen cells to spots with a name, a shape, offences, a status and a week."""

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.datasets import Incidents
from engine.geography import Points
from engine.hotspots.backtest import position
from engine.hotspots.history import PAST_DAYS, History
from engine.hotspots.hours import fit_weeks
from engine.hotspots.lattice import SIDE, Lattice
from engine.hotspots.names import Namer, commonest, told_apart
from engine.hotspots.outlines import outline
from engine.hotspots.result import Spot
from engine.hotspots.settings import HotspotSettings
from engine.hotspots.stacks import Stack
from engine.hotspots.status import classify

FEWEST_FOR_A_MIX = 20


def describe(
    incidents: Incidents,
    points: Points,
    history: History,
    lattice: Lattice,
    cells: IntArray,
    group: IntArray,
    counts: tuple[FloatArray, IntArray, IntArray],
    stack: IntArray,
    settings: HotspotSettings,
) -> tuple[tuple[Spot, ...], tuple[Stack, ...], str]:
    """The spots, the stacked addresses, and how finely the spots' weeks are known.

    `group` is each cell's spot, best first, and `stack` each incident's stack or -1.
    """
    spot = np.append(group, -1)[position(cells, lattice.cell, -1).astype(np.int64)]
    km2 = np.bincount(group).astype(float) * lattice.cell_km2
    spot_of = np.full(len(incidents), -1)
    spot_of[history.rows] = spot
    target = np.zeros(len(incidents), bool)
    target[history.rows[history.target]] = True
    weeks, timing = fit_weeks(incidents, target, spot_of[target], len(km2))

    corners = lattice.corners(cells)
    shapes = [outline(corners[rows], lattice.width / SIDE) for rows in members(group, len(km2))]
    namer = Namer(incidents.details, points.x, points.y, settings.area_word)
    inside = members(spot, len(km2))
    named = [
        namer.name(history.rows[rows], shape.centroid.coords[0])
        for rows, shape in zip(inside, shapes, strict=True)
    ]
    names, statuses = told_apart([name for name, _ in named]), classify(history, spot, km2)
    spots = []
    for at, (expected, lower, upper) in enumerate(zip(*counts, strict=True)):
        own = inside[at][history.target[inside[at]]]
        lately = own[history.day[own] >= history.days - PAST_DAYS]
        rows = history.rows[lately if len(lately) >= FEWEST_FOR_A_MIX else own]
        mix = commonest(incidents.details, "offence", rows)[:3]
        spots.append(
            Spot(
                rank=at + 1,
                name=names[at],
                area=named[at][1],
                area_km2=round(float(km2[at]), 9),
                expected=float(expected),
                lower=int(lower),
                upper=int(upper),
                past=len(lately),
                offences={name: count / len(rows) for name, count in mix},
                status=statuses[at],
                week=weeks[at],
                stacked=float((stack[rows] >= 0).sum() / max(1, len(rows))),
                wkt=shapes[at].wkt,
            )
        )

    stacks = []
    for rows in members(stack, int(stack.max()) + 1):
        place = float(points.x[rows[0]]), float(points.y[rows[0]])
        rank = int(spot_of[rows[0]]) + 1 or None
        stacks.append(Stack(namer.name(rows, place)[0], *place, len(rows), rank))
    return tuple(spots), tuple(stacks), timing


def members(group: IntArray, groups: int) -> list[IntArray]:
    """The rows in each group, leaving out those in group -1."""
    rows = np.flatnonzero(group >= 0)
    rows = rows[np.argsort(group[rows], kind="stable")]
    return np.split(rows, np.bincount(group[rows], minlength=groups).cumsum())[:-1]
