"""The brief's figures for a table of counts, which knows whole periods and nothing finer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betainc, betaincinv, ndtri, stdtrit

from engine.arrays import FloatArray
from engine.datasets import Counts
from engine.datasets.periods import shifted
from engine.draws import Interval

# The spans compared, in periods; alerts look at the last of them against up to `USUAL` before it.
SPANS = {"day": (7, 28), "week": (1, 4), "month": (1, 3), "quarter": (1,), "year": (1,)}
USUAL = {"day": 182, "week": 26, "month": 12, "quarter": 8, "year": 5}
A_YEAR = {"day": 364, "week": 52, "month": 12, "quarter": 4, "year": 1}
FALSE_ALARMS, STEADYING = 0.05, 8


@dataclass(frozen=True, eq=False)
class Tally:
    """`count` is (periods, names) for an unbroken run of periods, with NaN where unknown."""

    period: str
    start: np.ndarray
    days: FloatArray
    names: tuple[str, ...]
    count: FloatArray

    @classmethod
    def of(cls, counts: Counts, by: pd.DataFrame | None = None) -> "Tally":
        """The whole, or the columns of `by`, which has a row for each period of `counts`."""
        index = np.arange(counts.index[-1] + 1)
        start = counts.starts(index)
        frame = pd.DataFrame({"All": counts.count}) if by is None else by
        count = np.full((len(index), frame.shape[1]), np.nan)
        count[counts.index] = frame.to_numpy(float)
        count[counts.index[counts.unfinished]] = np.nan
        days = (counts.starts(index + 1) - start).astype(float)
        last = np.flatnonzero(np.isfinite(count).any(axis=1)).max(initial=0) + 1
        return cls(counts.period, start[:last], days[:last], tuple(frame.columns), count[:last])

    def sums(self, periods: int) -> tuple[FloatArray, FloatArray]:
        """Counts and days over the `periods` up to each period; NaN if any is unknown."""
        count, days = (
            pd.DataFrame(v).rolling(periods).sum().to_numpy() for v in (self.count, self.days)
        )
        return np.maximum(count, 0), days


@dataclass(frozen=True, eq=False)
class Against:
    """Each group's earlier `count`, and the 95% range of the ratio of the two rates a day."""

    count: FloatArray
    ratio: Interval


@dataclass(frozen=True, eq=False)
class TableChange:
    """One span of whole periods, from its `first` day to its `last`, for each of `names`."""

    span: str
    first: np.datetime64
    last: np.datetime64
    names: tuple[str, ...]
    count: FloatArray
    before: Against | None
    last_year: Against | None


@dataclass(frozen=True)
class TableAlert:
    """`p_value` allows for the number of areas."""

    area: str
    observed: int
    expected: float
    p_value: float


def compare_periods(tally: Tally) -> list[TableChange]:
    """The last periods and the year to date, against those before and a year earlier."""
    period, length = tally.period, len(tally.start)
    spans = {f"Last {n} {period}s" if n > 1 else f"Last {period}": n for n in SPANS[period]}
    years = tally.start.astype("datetime64[Y]")
    if period != "year" and years[0] < years[-1]:
        spans["Year to date"] = int((years == years[-1]).sum())
    return [
        TableChange(
            span,
            tally.start[-periods],
            shifted(tally.start[-1:], period, 1)[0] - 1,
            tally.names,
            tally.sums(periods)[0][-1],
            None if span == "Year to date" else _against(tally, periods, periods),
            None if period == "year" else _against(tally, periods, max(A_YEAR[period], periods)),
        )
        for span, periods in spans.items()
        if periods <= length
    ]


def _against(tally: Tally, periods: int, back: int) -> Against | None:
    if periods + back > len(tally.start):
        return None
    sums, days = tally.sums(periods)
    # How far one span strayed from the span before, earlier in the table, is the yardstick.
    step = periods if len(sums) >= 5 * periods else 1
    past, past_days = (each[-1 - periods :: -step][:25] for each in tally.sums(step))
    scatter = _scatter(past[:-1], past[1:], past_days[:-1] / past_days[1:], 0.025)
    now, then, scale = sums[-1], sums[-1 - back], days[-1 - back] / days[-1]
    x, y = now / scatter, then / scatter
    with np.errstate(divide="ignore", invalid="ignore"):
        low = np.where(x == 0, 0, betaincinv(x, y + 1, 0.025))
        high = np.where(y == 0, 1, betaincinv(x + 1, y, 0.975))
        odds = (now / then, low / (1 - low), high / (1 - high))
    return Against(then, Interval(*(scale * each for each in odds)))


def _scatter(now: FloatArray, then: FloatArray, odds: FloatArray, tail: float) -> FloatArray:
    """Each group's variance beside Poisson's, from past pairs whose expected ratio is `odds`.

    It is widened for the few pairs that it rests on, as Student's t widens the normal.
    """
    both = now + then
    seen = np.isfinite(both * odds) & (both > 0)
    squares = np.zeros(both.shape)
    np.divide((now - odds * then) ** 2, odds * both, squares, where=seen)
    pairs, size = seen.sum(axis=0), np.where(seen, both, 0).sum(axis=0)
    if not pairs.any():
        return np.ones(both.shape[1])
    excess = max(0, (squares.sum() - pairs.sum()) / size.sum())
    pooled = np.maximum(squares.sum() / pairs.sum(), 1 + excess * size / np.maximum(pairs, 1))
    borrowed = min(STEADYING, pairs.sum() - pairs.max())
    own = (squares.sum(axis=0) + borrowed * pooled) / np.maximum(pairs + borrowed, 1)
    widening = (stdtrit(max(2, min(pairs.sum(), 4 * pairs.max())), tail) / ndtri(tail)) ** 2
    return np.maximum(1, np.maximum(own, pooled) * widening)


def table_alerts(tally: Tally) -> tuple[TableAlert, ...] | None:
    """Areas above their own earlier level, raised by any rise elsewhere; None if too short."""
    recent = SPANS[tally.period][-1] if tally.period in ("day", "week") else 1
    sums, days = (
        each[::-recent][: 1 + USUAL[tally.period] // recent] for each in tally.sums(recent)
    )
    known = np.isfinite(sums[1:])
    if known.any(axis=1).sum() < 3:
        return None
    now, usual = sums[0], np.nansum(sums[1:], axis=0)
    steady = days[0] / np.maximum(np.where(known, days[1:], 0).sum(axis=0), 1)
    judged = np.isfinite(now) & (known.sum(axis=0) >= 3)
    actual, if_steady = (np.where(judged, each, 0) for each in (now, usual * steady))
    odds = steady * np.maximum(1, (actual.sum() - actual + 1) / (if_steady.sum() - if_steady + 1))
    past = sums[1:]
    rest = np.nansum(past, axis=1, keepdims=True) - np.nan_to_num(past) + 1
    drift = rest[:-1] / rest[1:] if len(tally.names) > 1 else days[1:-1] / days[2:]
    scatter = _scatter(past[:-1], past[1:], drift, FALSE_ALARMS / len(now))
    chance = betainc(np.maximum(actual / scatter, 1e-9), usual / scatter + 1, odds / (1 + odds))
    p_value = np.where(judged, chance * judged.sum(), 1)
    return tuple(
        TableAlert(tally.names[i], int(now[i]), float(usual[i] * odds[i]), float(p_value[i]))
        for i in np.argsort(p_value)
        if p_value[i] < FALSE_ALARMS
    )
