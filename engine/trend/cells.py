"""A timeline as noisy readings of the log rate, in cells that are busy enough to be near normal."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray
from engine.trend.timeline import Timeline

MOST_CELLS, MOST_PERIODS, FEWEST_CELLS = 130, 200, 14
CELL_INCIDENTS, RECENT_WEEKS = 3, 8
HARMONICS = 6
PILOT_INCIDENTS, PILOT_REACH = 20, 1.25
# The standard deviation of log exposure in a unit of which almost nothing was recorded.
EXPOSURE_DOUBT = 0.2
ODD, ODD_COUNTS_AS = 4.0, 1.5
SEGMENT_INCIDENTS = 5


@dataclass(frozen=True, eq=False)
class Cells:
    """Cell i holds the units from `first[i]` up to `end[i]`. Wholly unrecorded cells are left out.

    Its `reading` of the log rate has variance dispersion / `weight`. `scatter` is a rough upper
    estimate of that dispersion. `odd` cells stand apart from their neighbours, and weigh little.
    `waves` (cells, columns) are yearly harmonics, with no columns where no season can be learnt.
    """

    timeline: Timeline
    first: IntArray
    end: IntArray
    count: FloatArray
    reading: FloatArray
    weight: FloatArray
    scatter: float
    odd: BoolArray
    waves: FloatArray

    def __len__(self) -> int:
        return len(self.first)

    @property
    def time(self) -> FloatArray:
        """Each cell's middle, as a share of the record."""
        return (self.first + self.end) / 2 / len(self.timeline)

    def without_odd(self) -> Timeline:
        """The timeline, with the odd cells' units marked."""
        odd = np.zeros(len(self.timeline), bool)
        for first, end in zip(self.first[self.odd], self.end[self.odd], strict=True):
            odd[first:end] = True
        return replace(self.timeline, odd=odd)

    def after(self, positions: IntArray) -> FloatArray:
        """The share of each cell that follows each position, shape (cells, positions)."""
        passed = self.timeline.passed
        low, high = passed[self.first, None], passed[self.end, None]
        return ((high - passed[positions]) / (high - low)).clip(0, 1)

    def apart(self, earlier: IntArray, later: IntArray) -> BoolArray:
        """Whether there is room for a level of its own between pairs of positions."""
        line = self.timeline
        recorded, size = line.recorded, line.passed
        if line.period == "day":
            fewest = np.where(later == len(line), 7, 14).clip(max=max(3, len(line) // 8))
        else:
            fewest = np.where(later == len(line), 1, 2)
        usual = line.count.sum() / size[-1]
        return (recorded[later] - recorded[earlier] > fewest - 0.5) & (
            usual * (size[later] - size[earlier]) >= SEGMENT_INCIDENTS
        )


def waves_over(first: np.ndarray, end: np.ndarray, columns: int) -> FloatArray:
    """Yearly harmonics, each averaged from the days `first` up to `end`; (spans, columns)."""
    first, end = (days.astype(float)[:, None] / 365.2425 for days in (first, end))
    number = np.arange(columns) // 2 + 1
    angle = np.pi * (first + end) * number + np.pi / 2 * (np.arange(columns) % 2)
    return np.sin(angle) * np.sinc((end - first) * number)


def make_cells(line: Timeline) -> Cells:
    edges = _edges(line)
    count, size, unsure = (
        np.add.reduceat(each, edges[:-1])
        for each in (line.count, line.size, line.size * (1 - line.observed).clip(0))
    )
    seen = size > 0
    first, end, count, size = edges[:-1][seen], edges[1:][seen], count[seen], size[seen]
    pilot = _pilot(count, size)
    reading = np.log(pilot / size) + count / pilot - 1
    seasonal = line.may_have_season and np.diff(edges).max() < line.per_year / 3
    waves = waves_over(line.starts[first], line.starts[end], 2 * HARMONICS * seasonal)
    adjusted = reading - _rough_season(reading, pilot, waves[:, :4])
    scatter = _scatter(adjusted, pilot)
    weight = 1 / (1 / pilot + (EXPOSURE_DOUBT * unsure[seen] / size) ** 2 / scatter)
    years = (first + end) / 2 / line.per_year if seasonal else None
    oddness = _oddness(adjusted, np.sqrt(scatter / weight), years)
    weight /= np.maximum(oddness / ODD_COUNTS_AS, 1) ** 2
    return Cells(line, first, end, count, reading, weight, scatter, oddness > 0, waves)


def _edges(line: Timeline) -> IntArray:
    """Counted back from the end. Days go in whole weeks, and the latest busy weeks singly."""
    units = len(line)
    busy = min(CELL_INCIDENTS * units / max(line.count.sum(), 1), units // FEWEST_CELLS)
    most = MOST_CELLS if line.period == "day" else MOST_PERIODS
    width = int(np.ceil(max(units / most, busy, 1)))
    recent = np.zeros(0, np.int64)
    if line.period == "day" and (width > 3 or units > MOST_CELLS):
        width = -(-width // 7) * 7
        if width > 7 >= busy:
            recent = units - 7 * np.arange(RECENT_WEEKS)
    older = np.arange(units - 7 * len(recent), width // 2, -width)
    return np.unique(np.r_[0, older, recent])


def _pilot(count: FloatArray, size: FloatArray) -> FloatArray:
    """The means to linearise around: a busy cell's own count, and a quiet one's neighbourhood."""
    cell = np.arange(len(count))
    low, high = (cell - cell[:, None]).clip(0), (cell + cell[:, None] + 1).clip(max=len(cell))
    counted, sized = (np.r_[0, each.cumsum()] for each in (count, size))
    held = counted[high] - counted[low]
    reach = (held < PILOT_INCIDENTS).sum(axis=0).clip(max=len(cell) - 1)
    nearby = size * np.maximum(held[reach, cell], 0.5) / (sized[high] - sized[low])[reach, cell]
    root = np.sqrt(count)
    return nearby.clip((root - PILOT_REACH).clip(0) ** 2 / 2, (root + PILOT_REACH) ** 2)


def _rough_season(reading: FloatArray, weight: FloatArray, waves: FloatArray) -> FloatArray:
    """From the moves between neighbours; nothing unless it makes most of them smaller."""
    if not waves.size or len(reading) <= 3 * waves.shape[1]:
        return 0 * reading
    unit = np.sqrt(1 / weight[1:] + 1 / weight[:-1])
    basis = np.diff(waves, axis=0) / unit[:, None]
    season = waves @ np.linalg.lstsq(basis, np.diff(reading) / unit)[0]
    return season * (_scatter(reading - season, weight) < _scatter(reading, weight))


def _scatter(reading: FloatArray, weight: FloatArray) -> float:
    """From the moves between neighbours, less the few largest."""
    if len(reading) < 3:
        return 1.0
    squares = np.sort(np.diff(reading) ** 2 / (1 / weight[1:] + 1 / weight[:-1]))
    # The smallest nine tenths of squared normal values average 0.623.
    return max(1.0, float(squares[: int(0.9 * len(squares))].mean()) / 0.623)


def _oddness(reading: FloatArray, error: FloatArray, years: FloatArray | None) -> FloatArray:
    """By how many errors each one-off cell departs from its neighbours; 0 for the rest.

    What recurs a year apart is a season. The last two cells may be the start of a new level, so
    they are one-offs only if the record has shown as large a one before.
    """
    if len(reading) < 8:
        return np.zeros(len(reading))
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(reading, 2, "reflect"), 5)
    usual = np.median(windows, axis=1)
    usual[-2:] = np.median(reading[-5:])
    apart = (reading - usual) / error
    odd = np.abs(apart) > ODD
    if years is not None:
        for shift in (-1, 1):
            other = np.abs(years + shift - years[:, None]).argmin(axis=0)
            near = np.abs(years[other] - years - shift) < 0.05
            odd &= ~(near & (apart[other] * apart > 0.4 * apart**2))
    size = np.abs(apart) * odd
    size[-2:] *= size[-2:] < 1.25 * size[:-2].max()
    return size
