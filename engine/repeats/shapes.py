"""The shapes from which the space-time Hawkes model builds its rate, each seen at every event."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from engine.arrays import BoolArray, FloatArray
from engine.repeats.pairs import joined, near_pairs

# Standard deviations in metres. The first stands for the very same address.
SPREADS = np.array([0.4, 20, 40, 80, 160, 320])
REACH = 3.2
# Mean delays in days: of a repeat, and of another row of the same event.
DELAYS, SAME_EVENT_DELAYS = np.array([1.0, 3, 8, 20]), (0.03, 0.15)
# The background may drift, as a triangle of this many days either way.
DRIFTS = np.array([150.0, 500])
ANCHORS = 400


@dataclass(frozen=True, eq=False)
class Layout:
    """`time` is in order, on a clock that runs at the city's own rate from 0 to `end`.

    `spreads` are in metres. `delays`, `drifts` and the `same_event` delays are on that clock.
    """

    xy: FloatArray
    time: FloatArray
    end: float
    spreads: FloatArray
    delays: FloatArray
    same_event: FloatArray
    drifts: FloatArray


class Shapes:
    """Every method gives (events, shapes), and each shape integrates to about one.

    The background has the very spreads that triggering has. Otherwise a recent neighbour would
    improve the map of the city, and that would pass for triggering.
    """

    def __init__(self, layout: Layout, rng: np.random.Generator) -> None:
        self.layout, self._rng, self._size = layout, rng, len(layout.time)
        earlier, later, distance = joined(near_pairs(layout.xy, REACH * layout.spreads[-1]))
        order = np.argsort(distance)
        self._earlier, self._later, distance = earlier[order], later[order], distance[order]
        self._lag = layout.time[self._later] - layout.time[self._earlier]
        # Pairs are in order of distance, so a narrow spread needs only the first of them.
        self._nearness = [
            np.exp(-0.5 * (distance[distance < REACH * spread] / spread) ** 2)
            / (2 * np.pi * spread**2)
            for spread in layout.spreads
        ]
        self._nearness[0][:] = 1 / (2 * np.pi * layout.spreads[0] ** 2)

    def following(self, delays: FloatArray) -> FloatArray:
        """Rates that follow each event and fade, by delay and then by spread."""
        left = self.layout.end - self.layout.time
        soon = np.flatnonzero(self._lag < 8 * delays.max())
        columns = []
        for delay in delays:
            fading = np.exp(-self._lag[soon] / delay) / delay / -np.expm1(-left / delay).sum()
            for nearness in self._nearness:
                pairs = soon[: np.searchsorted(soon, len(nearness))]
                weights = nearness[pairs] * fading[: len(pairs)]
                columns.append(np.bincount(self._later[pairs], weights, self._size))
        return np.column_stack(columns)

    def background(self, weights: FloatArray) -> FloatArray:
        """Maps of the other events, each counted by its chance of being background.

        An event's map leaves out those that come soon after it. Its own repeats would otherwise
        make its address look a likely one, and the background would swallow them.
        """
        time, end = self.layout.time, self.layout.end
        soon = min(3 * self.layout.delays[-1], end / 5)
        distant = self._lag >= soon
        columns = []
        for drift in (np.inf, *self.layout.drifts):
            fading = np.maximum(1 - self._lag / drift, 0)
            ahead = np.maximum(_area(end - time, drift) - _area(np.array(soon), drift), 0)
            forward = self._sums(self._later, fading * weights[self._earlier])
            backward = self._sums(self._earlier, fading * weights[self._later] * distant)
            columns.append(
                (forward + backward) / ((_area(time, drift) + ahead) * weights.sum())[:, None]
            )
        return np.hstack(columns)

    def past_background(self) -> FloatArray:
        """As `background`, from earlier events alone: what a forecast could have known."""
        time = self.layout.time
        before = np.arange(self._size)
        columns = [self._sums(self._later, np.ones(len(self._lag))) / (before + 1e-9)[:, None]]
        elapsed = np.r_[0, np.cumsum(time)]
        for drift in self.layout.drifts:
            first = np.searchsorted(time, time - drift)
            mass = (before - first) * (1 - time / drift) + (elapsed[:-1] - elapsed[first]) / drift
            fading = np.maximum(1 - self._lag / drift, 0)
            columns.append(self._sums(self._later, fading) / np.maximum(mass, 1e-9)[:, None])
        return np.hstack(columns) / self.layout.end

    def broad(self, known: BoolArray) -> FloatArray:
        """Maps from district scale up, from a sample of the `known` events. No place gets zero."""
        xy = self.layout.xy
        anchors = self._rng.permutation(np.flatnonzero(known))[:ANCHORS]
        squares = cdist(xy, xy[anchors], "sqeuclidean").astype(np.float32)
        narrowest = 1.5 * self.layout.spreads[-1]
        widest = max(float(np.sqrt(np.median(squares))) / 2, 2 * narrowest)
        squares[anchors, np.arange(len(anchors))] = np.inf
        # Student's t with four degrees of freedom, whose tails leave room for a stray point.
        columns = [
            (1 / (1 + squares / np.float32(4 * spread**2)) ** 3).mean(axis=1) / spread**2
            for spread in np.geomspace(narrowest, widest, 3)
        ]
        return np.column_stack(columns).astype(float) / (2 * np.pi * self.layout.end) + 1e-60

    def mass_following(self, delays: FloatArray) -> FloatArray:
        """The whole map's rate under each of the shapes of `following`, just before each event."""
        time = self.layout.time
        columns = []
        for delay in delays:
            past = np.r_[-np.inf, np.logaddexp.accumulate(time / delay)[:-1]]
            total = -np.expm1(-(self.layout.end - time) / delay).sum()
            columns += [np.exp(past - time / delay) / delay / total] * len(self._nearness)
        return np.column_stack(columns)

    def share_following(self, delays: FloatArray, start: float, stop: float) -> FloatArray:
        """How much of each of the shapes of `following` lies between two times."""
        marks = np.array([start, stop, self.layout.end])[:, None, None]
        faded = -np.expm1(-np.maximum(marks - self.layout.time, 0) / delays[:, None]).sum(axis=2)
        return np.repeat((faded[1] - faded[0]) / faded[2], len(self._nearness))

    def _sums(self, at: np.ndarray, weights: FloatArray) -> FloatArray:
        return np.column_stack(
            [
                np.bincount(at[: len(nearness)], nearness * weights[: len(nearness)], self._size)
                for nearness in self._nearness
            ]
        )


def _area(length: FloatArray, drift: float) -> FloatArray:
    """Under one side of a drift's triangle, from its peak for this `length`."""
    length = np.minimum(length, drift)
    return length * (1 - length / (2 * drift))
