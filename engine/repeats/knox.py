"""Knox's count of pairs that are close in both place and time, with dates shuffled among places."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, silent
from engine.repeats.events import DAY_SECONDS, NIGHT_SECONDS, Events
from engine.repeats.pairs import Pairs, close_pairs, near_pairs
from engine.repeats.settings import METRICS, RepeatSettings

SHORTEST_STRETCH_DAYS, STEADYING_PAIRS = 91, 3
# Counts over this many pairs fit in a byte, which sums several times faster than a word.
PAIRS_A_STEP = 255
MOST_SHUFFLED_TIMES = 26_000_000


@dataclass(frozen=True, eq=False)
class KnoxTable:
    """Each array is (distance bands, time bands). `p` is the chance of as many pairs or more."""

    pairs: IntArray
    expected: FloatArray
    p: FloatArray

    @classmethod
    def of(cls, counts: FloatArray) -> "KnoxTable":
        """From counts whose first is the observed one, and the rest those of the shuffles."""
        return cls(counts[0].round().astype(np.int64), counts[1:].mean(axis=0), p_values(counts))

    @property
    def ratio(self) -> FloatArray:
        """NaN where no pair could have fallen in the cell."""
        return self.pairs / np.where(self.expected > 0, self.expected, np.nan)


def p_values(counts: FloatArray) -> FloatArray:
    return (counts >= counts[0] - 1e-9).mean(axis=0)


def plain_table(
    events: Events, settings: RepeatSettings, rng: np.random.Generator, progress: Progress = silent
) -> KnoxTable:
    """The textbook table: every row, shuffled over the whole period, with open last bands.

    Its expected counts are exact: pairs in the distance band × pairs in the time band / all pairs.
    """
    edges = _edges(settings)
    counts, near = [], np.zeros(0, np.int64)
    for orders in _shuffles(np.array([0, len(events)]), settings.permutations, rng):
        pairs = near_pairs(events.xy, settings.distances[-1], METRICS[settings.metric])
        under, near = _count_under(pairs, orders, events, settings, edges, False, progress)
        counts.append(under)
    total = len(events) * (len(events) - 1) // 2
    behind = np.arange(1, len(events) + 1)
    soon = [(np.searchsorted(events.middle, events.middle + e) - behind).sum() for e in edges]
    by_time = np.diff(np.r_[0, soon, total])
    inner = np.diff(np.concatenate(counts), axis=2, prepend=0)
    inner = np.concatenate([inner, near[:, None] - inner.sum(axis=2, keepdims=True)], axis=2)
    whole = np.concatenate([inner, by_time - inner.sum(axis=1, keepdims=True)], axis=1)
    expected = np.outer(np.r_[near, total - near.sum()] / total, by_time)
    return KnoxTable(whole[0], expected, p_values(whole.astype(float)))


def guarded_counts(
    events: Events, settings: RepeatSettings, rng: np.random.Generator, progress: Progress = silent
) -> FloatArray:
    """Pairs at least a night apart, as observed and with dates shuffled within a few months.

    Only pairs in the same stretch of months count. The shape is (1 + permutations, distance bands,
    time bands).
    """
    starts, length = _stretches(events, settings)
    edges, power = _edges(settings), METRICS[settings.metric]
    pieces, near = [], np.zeros(0, np.int64)
    for orders in _shuffles(starts, settings.permutations, rng):
        pairs = (
            (i + start, j + start, distance)
            for start, stop in pairwise(starts)
            for i, j, distance in near_pairs(events.xy[start:stop], settings.distances[-1], power)
        )
        under, near = _count_under(pairs, orders, events, settings, edges, True, progress)
        pieces.append(under)
    under = np.concatenate(pieces)
    # Each shuffle is scaled to have as many pairs as the data have beyond the last band. Unscaled,
    # it would spread the repeats themselves into the usual level, and understate them.
    usual = near - under[:, :, -1] + STEADYING_PAIRS
    if length >= 2 * settings.days[-1]:
        usual = usual - under[:, :, -2]
    return np.diff(under[:, :, :-1], axis=2, prepend=0) * (usual[0] / usual)[:, :, None]


def same_night_pairs(events: Events, settings: RepeatSettings) -> IntArray:
    """For each distance band, the pairs whose windows are under a night apart."""
    counts = np.zeros(len(settings.distances), np.int64)
    reach = (2 * events.half.max() + NIGHT_SECONDS) / DAY_SECONDS
    for i, j, distance in close_pairs(
        events.xy, events.days, settings.distances[-1], reach, METRICS[settings.metric]
    ):
        gap = events.middle[j] - events.middle[i] - events.half[i] - events.half[j]
        band = np.searchsorted(settings.distances, distance[gap < NIGHT_SECONDS], side="right")
        counts += np.bincount(band, minlength=len(counts))
    return counts


def _edges(settings: RepeatSettings) -> IntArray:
    return np.ceil(np.array(settings.days) * DAY_SECONDS - 1e-6).astype(np.int64)


def _stretches(events: Events, settings: RepeatSettings) -> tuple[IntArray, float]:
    """Where each stretch of the calendar starts among the events, and their length in days."""
    days = events.days - events.days[0]
    whole = days[-1] + 1e-3
    length = whole / max(round(whole / max(SHORTEST_STRETCH_DAYS, 3 * settings.days[-1])), 1)
    return np.r_[0, np.flatnonzero(np.diff(days // length)) + 1, len(days)], length


def _shuffles(
    starts: IntArray, permutations: int, rng: np.random.Generator
) -> Iterator[np.ndarray]:
    """Batches of orders, shape (events, orders), each between `starts`. The first is no shuffle."""
    batch = max(MOST_SHUFFLED_TIMES // starts[-1], 1)
    for done in range(0, permutations + 1, batch):
        size = min(batch, permutations + 1 - done)
        orders = np.tile(np.arange(starts[-1], dtype=np.int32), (size, 1))
        for start, stop in pairwise(starts):
            part = orders[int(done == 0) :, start:stop]
            rng.permuted(part, axis=1, out=part)
        yield orders.T


def _count_under(
    pieces: Iterator[Pairs],
    orders: np.ndarray,
    events: Events,
    settings: RepeatSettings,
    edges: IntArray,
    guarded: bool,
    progress: Progress,
) -> tuple[IntArray, IntArray]:
    """Pairs under each edge of time, shape (orders, distance bands, edges); and each band's pairs.

    An event's dates under all the orders lie side by side, so a pair costs two reads of a row.
    If `guarded`, same-night pairs are under no edge, and are counted in one more column.
    """
    offsets = events.middle - events.middle[0]
    varied = guarded and np.ptp(events.half) > 0
    # Whole days fit in two bytes, which halves the work.
    unit = 1 if varied else max(int(np.gcd.reduce(offsets)), 1)
    limits = (-(-edges // unit)).tolist()
    night = -(-(2 * int(events.half[0]) + NIGHT_SECONDS) // unit)
    widest = 2 * events.half.max() + NIGHT_SECONDS if varied else night
    largest = int(max(offsets[-1] // unit, limits[-1], widest))
    kind = np.promote_types(np.int16, np.min_scalar_type(-largest - 1))
    times = _spread(offsets // unit, orders, kind)
    halves = _spread(events.half + NIGHT_SECONDS // 2, orders, kind) if varied else times
    bands = len(settings.distances)
    counts = np.zeros((bands, len(limits) + guarded, orders.shape[1]), np.int64)
    near = np.zeros(bands, np.int64)
    for first, second, distance in pieces:
        progress(0, "Shuffling the dates")
        band = np.searchsorted(settings.distances, distance, side="right")
        near += np.bincount(band, minlength=bands)
        for row, tally in enumerate(counts):
            ones, others = first[band == row], second[band == row]
            for start in range(0, len(ones), PAIRS_A_STEP):
                i, j = ones[start : start + PAIRS_A_STEP], others[start : start + PAIRS_A_STEP]
                lag = times[i]
                lag -= times[j]
                np.abs(lag, out=lag)
                if guarded:
                    same = lag < (halves[i] + halves[j] if varied else night)
                    tally[-1] += _column_sums(same)
                    np.putmask(lag, same, limits[-1])
                for column, limit in enumerate(limits):
                    tally[column] += _column_sums(lag < limit)
    return counts.transpose(2, 0, 1), near


def _spread(values: IntArray, orders: np.ndarray, kind: np.dtype) -> np.ndarray:
    spread, values = np.empty(orders.shape, kind), values.astype(kind)
    for start in range(0, len(orders), 512):
        spread[start : start + 512] = values[orders[start : start + 512]]
    return spread


def _column_sums(flags: np.ndarray) -> np.ndarray:
    return np.add.reduce(flags.view(np.uint8), axis=0, dtype=np.uint8)
