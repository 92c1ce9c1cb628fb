"""A record at its finest, day by day or period by period, and the plain counts in any part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import BoolArray, FloatArray, TimeArray
from engine.datasets import Counts, Incidents, Population, RegionPanel, as_counts
from engine.errors import InputError

FEWEST_PERIODS, FEWEST_EVENTS, FEWEST_DAYS = 6, 5, 14
SEASON_YEARS = 1.95


@dataclass(frozen=True)
class Level:
    """`count` incidents were recorded from `first` to `last`, which is `per_year` at that pace.

    The pace allows for unrecorded days, and leaves one-offs out. With a population, it is at the
    record's usual one.
    """

    first: str
    last: str
    count: float
    per_year: float


@dataclass(frozen=True, eq=False)
class Timeline:
    """Unit i, a day or a period, runs from `starts[i]` to `starts[i + 1]`.

    `size` is what it would hold at one underlying rate, beside a whole usual unit: 0 in a gap.
    `observed` is the share of it that was recorded. `weekdays` are the factors in `size` for Monday
    to Sunday. `odd` units are one-offs.
    """

    period: str
    per_year: float
    starts: TimeArray
    count: FloatArray
    size: FloatArray
    observed: FloatArray
    weekdays: FloatArray
    odd: BoolArray | None = None

    def __len__(self) -> int:
        return len(self.count)

    @property
    def may_have_season(self) -> bool:
        return self.period != "year" and len(self) >= SEASON_YEARS * self.per_year

    @cached_property
    def passed(self) -> FloatArray:
        """The size of the units before each of `starts`."""
        return np.r_[0, self.size.cumsum()]

    @cached_property
    def recorded(self) -> FloatArray:
        """How many units' worth was recorded before each of `starts`."""
        return np.r_[0, self.observed.clip(max=1).cumsum()]

    def position(self, days: TimeArray) -> FloatArray:
        """How many units after the record's start some days begin; later ones run on evenly."""
        known, wanted = self.starts.astype(float), days.astype("datetime64[D]").astype(float)
        outside = (wanted - wanted.clip(known[0], known[-1])) * self.per_year / 365.25
        return np.interp(wanted, known, np.arange(len(known))) + outside

    def level(self, first: int, end: int) -> Level:
        """The plain count of the units from `first` up to `end`."""
        first, end = max(first, 0), min(end, len(self))
        count, size = self.count[first:end], self.size[first:end]
        kept = np.ones(len(size)) if self.odd is None else ~self.odd[first:end]
        pace = (count @ kept) / (size @ kept) * self.per_year if size @ kept else np.nan
        return Level(
            str(self.starts[first]), str(self.starts[end] - 1), float(count.sum()), float(pace)
        )


def trend_counts(
    data: Incidents | Counts | RegionPanel,
    period: str | None = None,
    population: Population | None = None,
) -> Counts:
    """Counts by `period` or a sensible one, which is the day where weeks would be too few."""
    counts = as_counts(data, period, population)
    if period or counts.period != "week":
        return counts
    if isinstance(data, Incidents) and not has_days(data):
        return as_counts(data, "month", population)
    if len(counts) < FEWEST_PERIODS and has_days(data):
        return as_counts(data, "day", population)
    return counts


def has_days(data: Incidents | Counts | RegionPanel) -> bool:
    if isinstance(data, Incidents):
        return data.precision != "month"
    return isinstance(data, Counts) and data.period == "day" and data.rate is None


def require_enough(data: Incidents | Counts | RegionPanel, counts: Counts, dated: bool) -> None:
    if not (dated and isinstance(data, Incidents)):
        counts.require(FEWEST_PERIODS, "A search for changes")
    elif len(data) < FEWEST_EVENTS or data.days < FEWEST_DAYS:
        raise InputError(
            f"A search for changes needs at least {FEWEST_EVENTS} incidents over {FEWEST_DAYS} "
            f"days, and there are {len(data)} over {data.days}. Widen the dates or the filters."
        )


def finest_timeline(
    data: Incidents | Counts | RegionPanel, counts: Counts, period: str | None
) -> Timeline:
    """By day where the data allow and no `period` is chosen, otherwise as `counts` are."""
    dated = not period and has_days(data)
    require_enough(data, counts, dated)
    fine = as_counts(data, "day", counts.population) if dated else counts
    every = np.arange(fine.index[-1] + 1)
    count, observed = np.zeros((2, len(every)))
    count[fine.index], observed[fine.index] = fine.count, fine.observed
    starts, size = fine.starts(np.r_[every, len(every)]), fine.size(every) * observed
    weekdays = np.ones(7)
    if fine.period == "day":
        weekdays = _weekday_factors(count, size, weekday(starts[:-1]))
        size = size * weekdays[weekday(starts[:-1])]
    return Timeline(fine.period, fine.per_year, starts, count, size, observed, weekdays)


def weekday(days: TimeArray) -> np.ndarray:
    """Monday is 0."""
    return (days.astype("datetime64[D]").astype(np.int64) + 3) % 7


def _weekday_factors(count: FloatArray, size: FloatArray, day: np.ndarray) -> FloatArray:
    """Each weekday against the week around it, shrunk to 1 as far as chance explains the spread."""
    around, known = (np.convolve(each, np.ones(7))[3:-3] for each in (count, size))
    usual = size * around / np.maximum(known, 1e-9)
    seen, expected = (np.bincount(day, each, 7) for each in (count, usual))
    ratio = (seen + 1e-9) / (expected + 1e-9)
    scatter = ((count - usual * ratio[day]) ** 2).sum() / max(usual.sum(), 1e-9)
    chance = max(1.0, scatter * len(count) / max(6 / 7 * len(count) - 6, 1))
    spread = float(expected @ (ratio - 1) ** 2) / 6
    factors = np.maximum(1 + (ratio - 1) * (1 - chance / max(spread, chance)), 0.02)
    return factors / factors.mean()
