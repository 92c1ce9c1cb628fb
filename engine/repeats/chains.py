"""Chains of incidents, each close in place and time to another, that could still grow."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from scipy.special import pdtrc

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.repeats.events import Events
from engine.repeats.pairs import close_pairs, joined

# A run that has gone on for this many links' worth of days is a standing hot spot.
STANDING = 4
HISTORY_DAYS, LEAST_HISTORY_DAYS = 730, 28


@dataclass(frozen=True, eq=False)
class Chain:
    """`rows` index its incidents in order of time, and `xy` (rows, 2) places them in metres.

    `events` counts the rows of one night on one street once. `usual` is how many events its
    streets had in as many days beforehand, or None with too little history.
    """

    rows: IntArray
    xy: FloatArray
    events: int
    first: date
    last: date
    live_until: date
    usual: float | None


def live_chains(
    events: Events,
    separate: BoolArray,
    offence: IntArray,
    metres: float,
    days: float,
    period: tuple[date, date],
    power: int = 2,
) -> tuple[tuple[Chain, ...], int]:
    """The live chains, the most unusual first, and the number of standing hot spots left out.

    Only rows with the same `offence` code are linked. `separate` marks the first row of each
    event. `period` is the first and last day observed.
    """
    chains, standing = [], 0
    for code in np.unique(offence):
        own = offence == code
        found = _of_one_offence(events[own], separate[own], metres, days, period, power)
        chains += found[0]
        standing += found[1]
    return tuple(sorted(chains, key=_chance)), standing


def _of_one_offence(
    events: Events,
    separate: BoolArray,
    metres: float,
    days: float,
    period: tuple[date, date],
    power: int,
) -> tuple[list[Chain], int]:
    now = (period[1] - period[0]).days + 1
    looked_at = events.days >= now - (STANDING + 1) * days
    recent, counted = events[looked_at], separate[looked_at]
    if not len(recent):
        return [], 0
    first, second, _ = joined(close_pairs(recent.xy, recent.days, metres, days, power))
    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(len(recent),) * 2)
    label = connected_components(links, directed=False)[1]
    live = np.unique(label[recent.days + days > now])
    live = live[np.bincount(label, counted)[live] >= 2]
    history = events[separate & (events.days >= now - HISTORY_DAYS)]
    tree = cKDTree(history.xy)
    chains, standing = [], 0
    for each in live:
        chain = recent[label == each]
        began, ended = chain.days[0], chain.days[-1]
        if began < now - STANDING * days:
            standing += 1
            continue
        around = np.unique(np.concatenate(tree.query_ball_point(chain.xy, metres, p=power)))
        before = began - max(now - HISTORY_DAYS, events.days[0])
        earlier = (history.days[around.astype(int)] < began).sum()
        usual = (earlier + 0.5) * (now - began) / before if before >= LEAST_HISTORY_DAYS else None
        opened, closed, until = (
            period[0] + timedelta(int(day))
            for day in (began, min(ended, now - 1), ended + days - 1)
        )
        count = int(counted[label == each].sum())
        chains.append(
            Chain(chain.rows, chain.xy, count, opened, closed, max(until, period[1]), usual)
        )
    return chains, standing


def _chance(chain: Chain) -> tuple[float, int]:
    """Of as many further events at the usual rate. It only ranks: chains are picked for size."""
    usual = 1.0 if chain.usual is None else chain.usual
    return float(pdtrc(chain.events - 2, usual)), -chain.last.toordinal()
