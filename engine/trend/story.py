"""What a fit's draws say in plain counts. Nothing is told that they do not show."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.draws import Interval
from engine.trend.paths import Steps
from engine.trend.timeline import Level, Timeline

# How far back and on a change's plain levels may be counted, in years, after the whole segments.
REACHES = (2, 1, 1 / 2, 1 / 4, 1 / 6.5, 1 / 13)
ONE_WAY, SMALLEST_CHANGE, PLAIN_ERRORS = 0.7, np.log(1.04), 2.0
SURE, TURN_SURE, TURN_SHARE = 0.95, 0.99, 0.3
MARKS, LEVEL_INCIDENTS, MODE_BINS = 21, 15, 20


@dataclass(frozen=True)
class Change:
    """A sudden change: the first day of the new level with its 95% range, and the size.

    `ratio` is the model's estimate of the rate after over the rate before, free of season and
    drift. `before` and `after` are plain counts. With `year_earlier`, `before` covers the same
    dates as `after`, a year earlier.
    """

    date: str
    lower: str
    upper: str
    ratio: float
    ratio_lower: float
    ratio_upper: float
    before: Level
    after: Level
    year_earlier: bool


def plain_changes(line: Timeline, steps: Steps, seasonal: bool) -> tuple[Change, ...]:
    """The steps that have a clear direction and time, and that the plain counts bear out."""
    agreeing, middles = [], []
    for positions, rose in zip(steps.positions.T, steps.sizes.T > 0, strict=True):
        agreeing.append(_main_mode(positions, rose == (rose.mean() > 0.5), len(line)))
        middles.append(int(np.median(positions[agreeing[-1]])))
    bounds, changes = [0, *middles, len(line)], []
    for i, rows in enumerate(agreeing):
        size = Interval.about_median(steps.sizes[rows, i])
        first, middle, end = bounds[i : i + 3]
        levels = _plain_levels(line, first, middle, end, float(size.value), seasonal)
        if levels and rows.mean() >= ONE_WAY:
            when = Interval.about_median(steps.positions[rows, i].astype(float))
            date, lower, upper = (str(line.starts[int(at)]) for at in vars(when).values())
            ratio, low, high = (float(np.exp(each)) for each in vars(size).values())
            changes.append(Change(date, lower, upper, ratio, low, high, *levels))
    return tuple(changes)


def _main_mode(positions: IntArray, rows: BoolArray, units: int) -> BoolArray:
    """Of some `rows`, those that date one change, and not another far from it."""
    bins = positions * MODE_BINS // (units + 1)
    share = np.bincount(bins[rows], minlength=MODE_BINS) / rows.sum()
    empty = np.convolve(share, np.ones(3), "same") < 0.01
    mode = empty.cumsum()
    return rows & (mode[bins] == mode[share.argmax()])


def _plain_levels(
    line: Timeline, first: int, at: int, end: int, size: float, seasonal: bool
) -> tuple[Level, Level, bool] | None:
    """The longest stretches either side whose plain ratio is near the model's, or the nearest."""
    if not first < at < end:
        return None
    year, options = round(line.per_year), []
    for reach in (len(line), *(round(years * line.per_year) for years in REACHES)):
        stop = min(at + reach, end)
        if reach:
            options.append((line.level(max(at - reach, first), at), line.level(at, stop), False))
        if seasonal and reach == year and at - year >= first:
            options.append((line.level(at - year, stop - year), line.level(at, stop), True))
    shown = [
        (abs(moved - size), option)
        for option in options
        if (moved := _moved(*option[:2])) * np.sign(size) > max(SMALLEST_CHANGE, abs(size) / 3)
        and _beyond_chance(*option[:2])
    ]
    near = [option for miss, option in shown if miss < 0.2 * abs(size)]
    return near[0] if near else min(shown, key=lambda each: each[0])[1] if shown else None


def _moved(before: Level, after: Level) -> float:
    """The change in log rate; NaN if either stretch went unrecorded."""
    floor = 1e-3 * (before.per_year + after.per_year) + 1e-12
    return float(np.log((after.per_year + floor) / (before.per_year + floor)))


def _beyond_chance(before: Level, after: Level) -> bool:
    """Whether two plain levels differ by more than Poisson counts would."""
    if not (before.count and after.count):
        return before.count + after.count >= PLAIN_ERRORS**2
    return abs(_moved(before, after)) > PLAIN_ERRORS * np.sqrt(1 / before.count + 1 / after.count)


def plain_course(
    line: Timeline, spans: FloatArray, log_rate: FloatArray, seasonal: bool
) -> tuple[tuple[Level, ...], float]:
    """The plain levels at the start, at up to two turns and at the end; none without a direction.

    `log_rate` (draws, periods) is free of season, for periods that span the units `spans`. Also
    gives the share of the fitted level's variance that lines through those points explain.
    """
    firsts, ends, levels, draws = _marks(line, spans, log_rate, seasonal)
    middle, curve = (firsts + ends) / 2, log_rate.mean(axis=0)
    heights, last = draws.mean(axis=0), len(levels) - 1

    def clear(start: int, stop: int, sure: float) -> bool:
        rise = heights[stop] - heights[start]
        return bool(
            firsts[stop] >= ends[start]
            and ((draws[:, stop] - draws[:, start]) * rise > 0).mean() >= sure
            and _moved(levels[start], levels[stop]) * np.sign(rise) > SMALLEST_CHANGE / 2
        )

    def explained(points: tuple[int, ...]) -> float:
        lines = np.interp(spans.mean(axis=0), middle[list(points)], heights[list(points)])
        return float(1 - ((curve - lines) ** 2).mean() / (curve.var() + 1e-12))

    routes: list[tuple[int, ...]] = [(0, last)] if last and clear(0, last, SURE) else []
    for turns in (*combinations(range(1, last), 1), *combinations(range(1, last), 2)):
        route = (0, *turns, last)
        moves = np.diff(heights[list(route)])
        if (
            (moves[1:] * moves[:-1] < 0).all()
            and np.abs(moves).min() > TURN_SHARE * np.abs(moves).max()
            and all(clear(*leg, TURN_SURE) for leg in pairwise(route))
        ):
            routes.append(route)
    if not routes:
        return (), 0.0
    best = max(routes, key=lambda route: explained(route) - 0.05 * len(route))
    return tuple(levels[i] for i in best), explained(best)


def stretch(line: Timeline, seasonal: bool) -> int:
    """How many units a plain level is counted over."""
    units = len(line)
    width = max(units / 9, min(LEVEL_INCIDENTS * units / max(line.count.sum(), 1), units / 3), 1)
    if seasonal or (width > 0.6 * line.per_year and units >= 3 * line.per_year):
        # Whole years hold every season alike.
        width = min(max(round(width / line.per_year), 1) * line.per_year, units // 2)
    return max(round(width), 1)


def _marks(
    line: Timeline, spans: FloatArray, log_rate: FloatArray, seasonal: bool
) -> tuple[np.ndarray, np.ndarray, list[Level], FloatArray]:
    """Equal stretches along the record: their units, plain levels, and draws of the log rate."""
    units, width = len(line), stretch(line, seasonal)
    firsts = np.unique(np.linspace(0, units - width, MARKS).round().astype(np.int64))
    recorded = line.recorded[firsts + width] - line.recorded[firsts]
    firsts = firsts[recorded >= 0.3 * recorded.max()]
    ends = firsts + width
    share = (np.minimum(spans[1, :, None], ends) - np.maximum(spans[0, :, None], firsts)).clip(0)
    levels = [line.level(first, end) for first, end in zip(firsts, ends, strict=True)]
    return firsts, ends, levels, log_rate @ (share / np.maximum(share.sum(axis=0), 1e-9))
