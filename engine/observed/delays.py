"""The share of incidents that has been reported by a cut-off, from how long older ones took.

Time is counted in export days, which end at the cut-off's time of day. An incident `age` such
days old is in the export if its `lag`, the number of such days to its report, is no greater.
That is exact for report dates with no time too, where a wait in hours is not.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray

LONGEST_LAG, LONGEST_TAIL, LEARNING_DAYS = 56, 182, 364
FEWEST_DELAYS, MOST_DELAYS = 30, 100_000
# An hour's or a weekday's own delays, and a group's, are steadied by this many of everyone's.
STEADYING, GROUP_STEADYING = 100, 15


@dataclass(frozen=True, eq=False)
class Delays:
    """Incidents old enough to have shown any lag up to `horizon`; `rows` says which they are.

    `tail[age]` is the share that is not held back by a longer lag than that, or than the horizon.
    """

    cutoff: float
    horizon: int
    rows: IntArray
    hour: IntArray
    age: IntArray
    lag: IntArray
    tail: FloatArray

    @classmethod
    def of(cls, moments: FloatArray, learnt: FloatArray, cutoff: float) -> "Delays":
        """All in hours from one midnight. `learnt` is NaN where the report has no date."""
        horizon = int(np.clip((cutoff - moments.min(initial=cutoff)) // 48, 0, LONGEST_LAG))
        old = moments < cutoff - 24 * horizon
        rows = np.flatnonzero(old & (moments >= cutoff - 24 * (horizon + LEARNING_DAYS)))
        if len(rows) < 10 * FEWEST_DELAYS:
            rows = np.flatnonzero(old)
        rows = thinned(rows, MOST_DELAYS)
        age = ages(moments[rows], cutoff)
        lag: FloatArray = np.subtract(age, np.floor((cutoff - learnt[rows]) / 24))
        shown = lag <= horizon
        hour = np.floor(moments[rows[shown]]).astype(np.int64) % 24
        tail = _tail(age, lag, horizon)
        return cls(
            cutoff,
            horizon,
            rows[shown],
            hour,
            age[shown],
            lag[shown].clip(0).astype(np.int64),
            tail,
        )

    @property
    def enough(self) -> bool:
        return len(self.lag) >= FEWEST_DELAYS

    def arrived(self, moments: FloatArray) -> FloatArray:
        """The chance that an incident at each of `moments` is in the export.

        One late in the evening has had less time, and one at a weekend may wait for Monday.
        """
        age = ages(moments, self.cutoff)
        if not self.enough:
            return (age >= 0).astype(float)
        at, hour = age.clip(0, self.horizon), np.floor(moments).astype(np.int64) % 24
        by_hour = self._missing() * self.relative(self.hour, 24, STEADYING)
        missing = by_hour[hour, at] * self._by_weekday(by_hour)[age % 7, at]
        return np.where(
            age < 0, 0.0, (1 - missing.clip(0, 1)) * self.tail[age.clip(0, LONGEST_TAIL)]
        )

    def relative(self, group: IntArray, groups: int, steadying: float) -> FloatArray:
        """How many times everyone's share each group has still to come, (groups, horizon + 1)."""
        lags = self.horizon + 1
        by_lag = np.bincount(group * lags + self.lag, minlength=groups * lags).reshape(-1, lags)
        size, missing = by_lag.sum(axis=1, keepdims=True), self._missing()
        own = (size - by_lag.cumsum(axis=1) + steadying * missing) / (size + steadying)
        return own / np.maximum(missing, 1e-12)

    def scatter(self, days: int) -> float:
        """How many times more than by chance the reports to come of `days` days have varied."""
        if not self.enough or (span := int(self.age.max()) + 1 - self.horizon) < days + 14:
            return 1.0
        late, seen = np.zeros((2, span - days + 1))
        total = np.bincount(self.age - self.horizon, minlength=span)
        for age in range(days):
            missed = np.bincount(self.age - self.horizon, self.lag > age, span)
            late += missed[age : age + len(late)]
            seen += (total - missed)[age : age + len(late)]
        odds = late.sum() / max(seen.sum(), 1)
        chance = (seen * odds * (1 + odds)).sum()
        return max(1.0, float(((late - odds * seen) ** 2).sum() / max(chance, 1e-9)))

    def _by_weekday(self, by_hour: FloatArray) -> FloatArray:
        """Each weekday's share still to come, over what its hours alone would give it.

        A Saturday's incidents come late in the evening, which must not be allowed for twice.
        """
        weekday, missing = self.age % 7, self._missing()
        hours = np.bincount(weekday * 24 + self.hour, minlength=7 * 24).reshape(7, 24)
        due = (hours @ by_hour + STEADYING * missing) / (hours.sum(axis=1)[:, None] + STEADYING)
        return missing * self.relative(weekday, 7, STEADYING) / np.maximum(due, 1e-12)

    def _missing(self) -> FloatArray:
        return 1 - np.bincount(self.lag, minlength=self.horizon + 1).cumsum() / len(self.lag)


def _tail(age: IntArray, lag: FloatArray, horizon: int) -> FloatArray:
    """By the chain ladder: each longer lag's share among the incidents old enough to show it."""
    seen = (lag <= LONGEST_TAIL) & (lag <= age)
    age, lags = age[seen].clip(max=LONGEST_TAIL), lag[seen].clip(0).astype(np.int64)
    at, aged = (np.bincount(each, minlength=LONGEST_TAIL + 1) for each in (lags, age))
    could_show = at.cumsum() - np.r_[0, aged.cumsum()[:-1]]
    hazard = np.where(could_show >= 5 * FEWEST_DELAYS, at / np.maximum(could_show, 1), 0)
    hazard[: horizon + 1] = 0
    return np.r_[np.cumprod(1 - hazard[::-1])[::-1][1:], 1]


def thinned(rows: IntArray, most: int) -> IntArray:
    """At most about `most` rows, always the same ones, and at no regular step."""
    if len(rows) <= most:
        return rows
    return rows[np.random.default_rng(0).random(len(rows)) < most / len(rows)]


def ages(moments: FloatArray, cutoff: float) -> IntArray:
    """0 in the 24 hours before the cut-off, and negative after it."""
    return np.ceil((cutoff - moments) / 24).astype(np.int64) - 1


def delays_at(moments: FloatArray, learnt: FloatArray, cutoff: float) -> list[tuple[Delays, float]]:
    """The delays up to a real export's cut-off, each with its weight.

    Where reports have no time, an export taken during a day lies between those at its midnights.
    """
    into_day = cutoff % 24 / 24
    if not into_day or not dates_only(learnt):
        return [(Delays.of(moments, learnt, cutoff), 1.0)]
    midnight = cutoff // 24 * 24
    return [
        (Delays.of(moments, learnt, midnight), 1 - into_day),
        (Delays.of(moments, learnt, midnight + 24), into_day),
    ]


def arrived_share(delays: list[tuple[Delays, float]], hours: int) -> FloatArray:
    """The share of each hour's incidents that is in the export, for `hours` hours from zero."""
    share = np.ones(hours)
    first = int(np.clip(delays[0][0].cutoff - 24 * (LONGEST_TAIL + 1), 0, hours))
    middles = np.arange(first + 0.5, hours, dtype=np.float64)
    share[first:] = np.sum([weight * each.arrived(middles) for each, weight in delays], axis=0)
    return share


def dates_only(learnt: FloatArray) -> bool:
    """A report with no time is taken as made at the midnight that ends its day."""
    sample = learnt[:: len(learnt) // 2000 + 1]
    return bool(2 * (sample % 24 == 0).sum() > np.isfinite(sample).sum())
