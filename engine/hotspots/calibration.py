"""From a place's score to a count with an interval, by what such scores led to before."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammaln

from engine.arrays import FloatArray, IntArray
from engine.hotspots.evidence import MIDDLING_DAYS
from engine.hotspots.history import History, Periods
from engine.hotspots.level import daily_forecast

CONFIDENCE = 0.95
PRIOR_INCIDENTS, ENOUGH_INCIDENTS = 1, 300
# On short stretches of four cities' records, hit rates grew about as this power of the history.
# The power had halved once a spot's square held so many past incidents.
LEARNING, LEARNT = 0.45, 8
# A count's variance is mean × (1 + bunching) + (drift × mean)². These are the values tried.
_BUNCHING, _DRIFT = (
    grid.reshape(-1, 1)
    for grid in np.meshgrid([0.02, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2.5, 4], np.geomspace(0.04, 1.2, 14))
)
USUAL_DRIFT, JUMPS = 0.25, 0.03


@dataclass(frozen=True, eq=False)
class Outcome:
    """For the places picked at an earlier origin: the share foretold, and the incidents that came.

    `city` is the count that came everywhere, and `city_foretold` the forecast of it. `depth` is the
    number of incidents, allowing for their fading, that the places were picked on.
    """

    share: FloatArray
    came: FloatArray
    city: float
    city_foretold: float
    depth: float


@dataclass(frozen=True)
class Calibration:
    """A list is expected to catch what earlier lists did, and not what its own past suggests.

    That is `caught` of every `among` incidents. The places divide it by their scores.
    """

    caught: float
    among: float
    bunching: float
    drift: float

    @classmethod
    def of(
        cls, outcomes: Sequence[Outcome], depth: float, chance: float, squares: float
    ) -> "Calibration":
        """For so many `squares`, picked on `depth` incidents, whose land would catch `chance`."""
        if not (among := sum(past.city for past in outcomes)):
            return cls(0, 0, 0.2, USUAL_DRIFT)
        came = np.concatenate([past.came for past in outcomes])
        rate = came.sum() / among
        mean = rate * np.concatenate(
            [past.share / past.share.sum() * past.city_foretold for past in outcomes]
        )
        # Lists get better as the history grows, by what they have learnt beyond chance.
        power = LEARNING * (1 - rate) / (1 + rate * depth / squares / LEARNT)
        growth = np.average(
            [(depth / past.depth) ** power for past in outcomes],
            weights=[past.city for past in outcomes],
        )
        caught = among * min(1, rate + max(0, rate - chance) * (growth - 1))
        # One place that jumped must not widen the interval of every other.
        usual = np.log1p(-JUMPS) + _log_chance(came, mean, _BUNCHING, _DRIFT)
        fit = np.logaddexp(usual, np.log(JUMPS) + _log_chance(came, mean, 1, 1)).sum(axis=1)
        best = np.argmax(fit - np.log(_DRIFT[:, 0] / USUAL_DRIFT) ** 2 / (2 * 0.5**2))
        return cls(float(caught), among, float(_BUNCHING[best, 0]), float(_DRIFT[best, 0]))

    def counts(self, share: FloatArray, city: float) -> tuple[FloatArray, IntArray, IntArray]:
        """Each place's expected count, and the ends of its 95% interval."""
        usual = min(1, share.sum())
        rate = (self.caught + PRIOR_INCIDENTS) / (self.among + PRIOR_INCIDENTS / usual)
        mean = share / share.sum() * rate * city
        size, chance = _negative_binomial(mean, self.bunching, self.drift)
        tail = (1 - CONFIDENCE) / 2
        upper = np.maximum(_quantile(1 - tail, size, chance), np.ceil(mean).astype(np.int64))
        return mean, _quantile(tail, size, chance), upper


class TrackRecord:
    """What was foretold at earlier origins.

    `picked` gives, for each origin, the evidence for its places, shape (places, kinds), and the
    place (or -1) of each of the period's incidents. `weights` mix the evidence at each origin.
    `chance` is the share of the land that the places take, and `squares` their size.
    """

    def __init__(
        self,
        history: History,
        periods: Periods,
        picked: dict[int, tuple[FloatArray, IntArray]],
        weights: dict[int, FloatArray],
        chance: dict[int, float],
        squares: dict[int, float] | None = None,
    ) -> None:
        self._history, self._periods, self._picked = history, periods, picked
        self._weights, self._chance, self._squares = weights, chance, squares or {}
        self._depth = {
            origin: 1 / float((history.faded(origin, MIDDLING_DAYS, history.target) ** 2).sum())
            for origin in weights
        }
        self._daily = {origin: daily_forecast(history, origin, periods.length) for origin in picked}

    def calibration(self, origin: int) -> Calibration:
        """From what had come of the latest picks by `origin`, and of older ones if need be."""
        outcomes: list[Outcome] = []
        for start in sorted((start for start in self._picked if start < origin), reverse=True):
            came = sum(outcome.came.sum() for outcome in outcomes)
            if len(outcomes) < self._periods.remembered or came < ENOUGH_INCIDENTS:
                outcomes.append(self._outcome(start, origin, self._weights[origin]))
        squares = self._squares.get(origin, 1)
        return Calibration.of(outcomes, self._depth[origin], self._chance[origin], squares)

    def check(self) -> tuple[FloatArray, FloatArray, float]:
        """Each tested period's expected and actual total, and the share of intervals that held."""
        expected, came = np.zeros((2, len(self._periods.tested)))
        held = []
        for turn, origin in enumerate(self._periods.tested):
            if origin in self._picked:
                result = self._outcome(origin, self._history.days, self._weights[origin])
                mean, lower, upper = self.calibration(origin).counts(
                    result.share, result.city_foretold
                )
                expected[turn], came[turn] = mean.sum(), result.came.sum()
                held += ((lower <= result.came) & (result.came <= upper)).tolist()
        return expected, came, float(np.mean(held))

    def _outcome(self, start: int, seen_on: int, weights: FloatArray) -> Outcome:
        history, length = self._history, self._periods.length
        evidence, place = self._picked[start]
        share = evidence @ weights
        place = place[history.known[history.during(start, length)] < seen_on]
        exposure = history.exposure[start : min(start + length, seen_on)]
        came = np.bincount(place[place >= 0], minlength=len(share)).astype(float)
        foretold = float(self._daily[start][: len(exposure)] @ exposure)
        return Outcome(share, came, float(len(place)), foretold, self._depth[start])


def _negative_binomial(
    mean: FloatArray, bunching: FloatArray | float, drift: FloatArray | float
) -> tuple[FloatArray, FloatArray]:
    mean = np.maximum(mean, 1e-6)
    excess = bunching + drift**2 * mean
    return mean / excess, 1 / (1 + excess)


def _log_chance(
    came: FloatArray, mean: FloatArray, bunching: FloatArray | float, drift: FloatArray | float
) -> FloatArray:
    """Up to a term that depends only on `came`."""
    size, chance = _negative_binomial(mean, bunching, drift)
    return gammaln(came + size) - gammaln(size) + size * np.log(chance) + came * np.log1p(-chance)


def _quantile(level: float, size: FloatArray, chance: FloatArray) -> IntArray:
    """By bisection, since scipy.stats takes longer to import than a backtest takes to run."""
    low, high = np.full(len(size), -1), np.full(len(size), 2**26)
    while (high - low > 1).any():
        middle = (low + high + 1) // 2
        enough = betainc(size, middle + 1, chance) >= level
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
