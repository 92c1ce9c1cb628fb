"""What a change-point process is fitted to: counts in cells, whose edges may be change points."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.datasets import Counts, Incidents
from engine.trend.noise import Noise
from engine.trend.rates import Parameters, Prior

MOST_CELLS = 300
MOST_EXACT_EVENTS = 600
SHORTEST_SHARE = 0.05
HOPELESS = -1e7


@dataclass(frozen=True, eq=False)
class Record:
    """Cell i runs from `edges[i]` to `edges[i + 1]`, in days, and `weight` multiplies its mean.

    `events` are exact times, if they are used, and `event_cell` their cells. The log likelihood is
    divided by `dispersion`, and `constant` completes it. No segment is shorter than `shortest`.
    `period_edges` are where the periods of the counts, observed or coming, begin and end, shape
    (2, periods). Time `clock[i]` is the day `calendar[i]`.
    """

    edges: FloatArray
    count: FloatArray
    weight: FloatArray
    dispersion: float
    constant: float
    shortest: float
    period_edges: FloatArray
    clock: FloatArray
    calendar: TimeArray
    binned: bool
    events: FloatArray | None = None
    event_cell: IntArray | None = None
    stands_for: FloatArray | None = None

    @property
    def width(self) -> FloatArray:
        """The days for which each edge stands as a change point."""
        return np.gradient(self.edges) if self.stands_for is None else self.stands_for

    @property
    def may_change(self) -> BoolArray:
        """The edges that leave room for a segment on either side."""
        inside = (self.edges >= self.shortest) & (self.edges <= self.span - self.shortest)
        inside[[0, -1]] = False
        return inside

    @property
    def span(self) -> float:
        return float(self.edges[-1])

    @property
    def total(self) -> float:
        """The incidents that the whole span would hold at full weight."""
        return float(max(self.count.sum(), 0.5) * self.span / (self.weight @ np.diff(self.edges)))

    def dates(self, times: FloatArray) -> TimeArray:
        days = np.interp(times, self.clock, self.calendar.astype(float))
        return np.round(days).astype(np.int64).astype("datetime64[D]")

    def cell_means(self, prior: Prior, parameters: Parameters) -> FloatArray:
        """Expected counts, shape (..., cells)."""
        means = np.diff(prior.rate.mean(self.edges, *parameters), axis=-1)
        return np.fmin(means, 1e200).clip(1e-200) * np.maximum(self.weight, 1e-12)

    def running(self, prior: Prior, scores: FloatArray) -> FloatArray:
        """The log likelihood up to each edge, less `constant`; shape (..., cells + 1)."""
        with np.errstate(all="ignore"):
            parameters = prior.parameters(scores)
            means = self.cell_means(prior, parameters)
            if self.events is None or self.event_cell is None:
                # Measured from a perfect fit, so that large counts lose no precision.
                cells = self.count * np.log(means / np.maximum(self.count, 1)) + self.count - means
            else:
                cells = -means
                filled, first = np.unique(self.event_cell, return_index=True)
                cells[..., filled] += np.add.reduceat(
                    prior.rate.log_rate(self.events, *parameters), first, axis=-1
                )
            cells = np.where(np.isfinite(cells), cells / self.dispersion, HOPELESS).clip(HOPELESS)
        return np.concatenate([np.zeros_like(cells[..., :1]), cells.cumsum(axis=-1)], axis=-1)

    def placements(self, changes: int) -> FloatArray:
        """The log prior of every edge (one change), or pair of edges (two), as change points."""
        weight = self.width * self.may_change
        if changes == 2:
            weight = np.outer(weight, weight) * (
                self.edges - self.edges[:, None] >= max(self.shortest, 1e-9)
            )
        with np.errstate(divide="ignore"):
            return np.log(weight / weight.sum())


def binned_record(counts: Counts, noise: Noise, index: IntArray, paper: bool) -> Record:
    """Periods as cells of equal length, joined where there are too many. Gaps have no weight."""
    days, periods = 365.25 / counts.per_year, int(counts.index[-1]) + 1
    firsts = np.arange(0, periods, -(-periods // MOST_CELLS))
    edges = np.r_[firsts, periods]
    cell = np.searchsorted(firsts, counts.index, side="right") - 1
    count = np.bincount(cell, counts.count, len(firsts)).astype(float)
    weight = np.bincount(
        cell, noise.size(counts, counts.index) * counts.observed, len(firsts)
    ) / np.diff(edges)
    constant = (xlogy(count, count) - count - gammaln(count + 1)).sum() / noise.dispersion
    shortest = 0 if paper else max(2, np.floor(SHORTEST_SHARE * periods)) - 1e-6
    every = np.arange(periods + 1)
    return Record(
        edges * days,
        count,
        weight,
        noise.dispersion,
        float(constant),
        shortest * days,
        np.array([index * days, (index + 1) * days], float),
        np.asarray(every * days, float),
        counts.starts(every),
        binned=True,
    )


def event_record(
    incidents: Incidents, counts: Counts, noise: Noise, index: IntArray, paper: bool
) -> Record:
    """Each incident at noon of its day; many incidents are counted in cells of whole days."""
    first = np.datetime64(incidents.first_day)
    daily = incidents.daily_counts()
    calendar = first + np.arange(incidents.days)
    exposure = incidents.daily_exposure() * noise.season(calendar)
    if counts.population:
        exposure *= (
            counts.population.at(calendar)
            / counts.population.at(counts.middles(counts.index)).mean()
        )
    origin = 0.0
    span = float(incidents.days)
    events = None
    cell = None
    width = None
    if len(incidents) > MOST_EXACT_EVENTS:
        edges = np.unique(np.linspace(0, span, MOST_CELLS + 1).round())
        count = np.add.reduceat(daily, edges[:-1].astype(np.int64)).astype(float)
    else:
        events = np.repeat(np.arange(incidents.days) + 0.5, daily)
        if daily[0]:
            # The record opens because of its first incident, which therefore only marks time zero.
            origin = 0.5
            span = span - (1 if paper else 0.5)
            events = np.maximum(events[1:] - 0.5, 0.25)
        edges = np.linspace(0, span, min(MOST_CELLS, incidents.days) + 1)
        if paper:
            # With no shortest segment, evidence gathers at the ends and around tight clusters.
            tight = np.argsort(np.diff(events))[:20]
            reach = edges[1] * np.array([[0.03], [0.2]])
            around = np.r_[events[tight] - reach, events[tight + 1] + reach].ravel().clip(0, span)
            near = edges[1] * np.geomspace(0.01, 2, 12)
            cuts = np.unique(np.r_[edges[::2], events, around, near, span - near, span])
            edges = np.r_[0, (cuts[1:] + cuts[:-1]) / 2, span]
            width = np.r_[0, np.diff(cuts), 0]
        cell = (np.searchsorted(edges, events) - 1).clip(0, len(edges) - 2)
        count = np.bincount(cell, minlength=len(edges) - 1).astype(float)
    passed = np.interp(edges + origin, np.arange(incidents.days + 1), np.r_[0, exposure.cumsum()])
    weight = np.diff(passed) / np.diff(edges)
    if events is None:
        constant = (xlogy(count, count / np.diff(edges)) - count).sum()
    else:
        constant = xlogy(count, np.maximum(weight, 1e-12)).sum()
    bounds = np.array([(counts.starts(index + side) - first).astype(float) for side in (0, 1)])
    return Record(
        edges,
        count,
        weight,
        noise.dispersion,
        float(constant / noise.dispersion),
        0 if paper else SHORTEST_SHARE * span,
        (bounds - origin).clip(0),
        np.array([0, incidents.days]) - origin,
        first + np.array([0, incidents.days]),
        False,
        events,
        cell,
        width,
    )
