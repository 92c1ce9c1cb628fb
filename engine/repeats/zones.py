"""Zones around recent incidents, and how they would have done beside standing hot spots."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.repeats.events import Events

AHEAD_DAYS, MOST_WEEKS, FEWEST_WEEKS, LEAST_HISTORY_DAYS = 7, 26, 4, 56
CELLS_A_RADIUS, MOST_EVENTS, HALF_LIFE_DAYS = 4, 30_000, 500


@dataclass(frozen=True, eq=False)
class ZoneBacktest:
    """One entry a week: its `incidents`, and those caught by zones and hot spots of one area."""

    incidents: IntArray
    zones: IntArray
    hot_spots: IntArray
    square_km: FloatArray

    @property
    def lead(self) -> tuple[float, float]:
        """The zones' catch less the hot spots', over all the weeks, and its standard error."""
        gaps = self.zones - self.hot_spots
        return float(gaps.sum()), float(gaps.std(ddof=1) * np.sqrt(len(gaps)))


@dataclass(frozen=True, eq=False)
class Zones:
    """Circles of `metres` around the events of the last `days`, for the week after the data."""

    centres: FloatArray
    metres: float
    days: float
    square_km: float
    backtest: ZoneBacktest | None


def raised_zones(
    events: Events, known: FloatArray, metres: float, days: float, now: int, settled: int
) -> Zones:
    """Times are days from the first. `known` is when each event was on record, `now` is the end
    of the data, and `settled` the end of the days that are fully reported.
    """
    events, known = events[-MOST_EVENTS:], known[-MOST_EVENTS:]
    side = metres / CELLS_A_RADIUS
    steps = np.arange(-CELLS_A_RADIUS, CELLS_A_RADIUS + 1)
    offsets = (steps[:, None] + 1j * steps).ravel()
    offsets = offsets[np.argsort(np.abs(offsets), kind="stable")]
    offsets = offsets[np.abs(offsets) <= CELLS_A_RADIUS]
    # Only cells near an event are ever numbered, so the size of the map does not matter.
    corner = np.floor(events.xy / side).astype(np.int64) @ [1 << 32, 1]
    shifts = (offsets.real * (1 << 32) + offsets.imag).astype(np.int64)
    cells, stamps = np.unique(corner[:, None] + shifts, return_inverse=True)
    # A hot spot's score: an incident's own cell above all, as addresses repeat, then its street.
    kernel = np.exp(-2 * (np.abs(offsets) / CELLS_A_RADIUS) ** 2)
    kernel[0] += kernel.sum()

    def covered(origin: float, on_record: np.ndarray) -> np.ndarray:
        inside = np.zeros(len(cells), bool)
        inside[stamps[on_record & (events.days >= origin - days)]] = True
        return inside

    origins = settled - AHEAD_DAYS * np.arange(MOST_WEEKS, 0, -1)
    weeks = []
    for origin in origins[origins >= events.days[0] + max(LEAST_HISTORY_DAYS, days)]:
        on_record = known <= origin
        zone = covered(origin, on_record)
        age = 0.5 ** ((origin - events.days[on_record]) / HALF_LIFE_DAYS)
        score = np.bincount(stamps[on_record].ravel(), np.outer(age, kernel).ravel(), len(cells))
        hot = np.zeros(len(cells), bool)
        hot[np.argpartition(-score, max(zone.sum() - 1, 0))[: zone.sum()]] = True
        week = ~on_record & (events.days >= origin) & (events.days < origin + AHEAD_DAYS)
        fell = stamps[week, 0]
        weeks.append((len(fell), zone[fell].sum(), hot[fell].sum(), zone.sum()))
    backtest = None
    if len(weeks) >= FEWEST_WEEKS:
        incidents, zones, hot_spots, area = np.array(weeks).T
        if incidents.sum() >= 20:
            backtest = ZoneBacktest(incidents, zones, hot_spots, area * side**2 / 1e6)
    area = covered(now, np.ones(len(events), bool)).sum() * side**2 / 1e6
    return Zones(events.xy[events.days >= now - days], metres, days, float(area), backtest)
