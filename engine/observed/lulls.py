"""Stretches in which a series all but stops, told from the quiet spells that chance gives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from engine.arrays import FloatArray

FALSE_ALARMS = 0.004
SMALLEST_SEED, MOST_SEEDS = 6.0, 400
# A stray record inside a lull costs this many expected incidents' worth of silence.
STRAY_COST, GIVE_UP = 3.5, 9.0
FLANK_INCIDENTS, SURELY_MISSING = 60, 25


@dataclass(frozen=True)
class Lull:
    """Periods `first` to `stop` (not included) of a `series`, and what they should have held."""

    series: int
    first: int
    stop: int
    observed: float
    expected: float


def runs(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, first column and stopping column of each run of true cells in a matrix."""
    padded = np.pad(mask, ((0, 0), (1, 1)))
    row, column = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), mask.shape[1] + 1)
    return row[::2], column[::2], column[1::2]


def dispersion(stretches: list[tuple[FloatArray, FloatArray]], block: int) -> float:
    """Variance over mean of counts in blocks, each stretch about its own rate; at least 1."""
    squares = freedom = 0.0
    for counts, exposure in stretches:
        edges = np.arange(0, len(counts), block)
        if len(edges) < 2 or not counts.any() or not exposure.any():
            continue
        seen, weight = np.add.reduceat(counts, edges), np.add.reduceat(exposure, edges)
        used = weight > 0.2 * weight.mean()
        expected = weight[used] * max(seen[used].sum(), 1e-9) / weight[used].sum()
        squares += ((seen[used] - expected) ** 2 / expected).sum()
        freedom += used.sum() - 1
    return max(1.0, squares / max(freedom, 1))


def chance_of_so_few(observed: float, expected: float, usual: float, scatter: float) -> float:
    """Of at most `observed`, where `expected` was estimated from `usual` clustered incidents."""
    cluster = (scatter - 1) / np.log(scatter) if scatter > 1.001 else 1.0
    return float(betainc(usual / cluster, observed / cluster + 1, usual / (usual + expected)))


def find_lulls(counts: FloatArray, exposure: FloatArray, leak: float, flank: int) -> list[Lull]:
    """Lulls in each row of `counts` that hold at most `leak` of the lower level on either side.

    `exposure` weighs the periods, and a level is taken from at least `flank` of them.
    """
    if not exposure.any():
        return []
    rate = counts.sum(axis=1) / exposure.sum()
    running = np.r_[0, exposure.cumsum()]
    series, first, stop = runs(counts <= 0.25 * rate[:, None] * exposure)
    size = rate[series] * (running[stop] - running[first])
    chances = max(int(np.count_nonzero(counts)), 1)
    # The more periods there are, the longer the silences that chance gives between two incidents.
    inner = max(SMALLEST_SEED, 0.6 * np.log(chances / FALSE_ALARMS))
    at_an_end = (first == 0) | (stop == len(exposure))
    seeds = np.flatnonzero(size >= np.where(at_an_end, SMALLEST_SEED, inner))
    seeds = seeds[np.argsort(-size[seeds])[:MOST_SEEDS]]
    lulls = []
    for row in np.unique(series[seeds]):
        own, expected = counts[row], rate[row] * exposure
        spans = _spans(own, expected, [(first[i], stop[i]) for i in seeds[series[seeds] == row]])
        # A second gap must not pass for the usual level beside the first.
        clear = exposure.copy()
        for a, b in (tries[0] for tries in spans):
            if (
                expected[a:b].sum() >= SURELY_MISSING
                and own[a:b].sum() <= 0.05 * expected[a:b].sum()
            ):
                clear[a:b] = 0
        reach = max(flank, int(FLANK_INCIDENTS / expected.mean()))
        for tries in spans:
            for a, b in tries:
                observed, (due, chance) = own[a:b].sum(), _test(own, exposure, clear, a, b, reach)
                tests = 10 * len(counts) if a == 0 or b == len(own) else chances
                if observed <= leak * due and chance * tests < FALSE_ALARMS:
                    lulls.append(Lull(int(row), int(a), int(b), float(observed), due))
                    break
    return sorted(lulls, key=lambda lull: (lull.first, lull.series))


def _spans(
    counts: FloatArray, expected: FloatArray, seeds: list[tuple[int, int]]
) -> list[list[tuple[int, int]]]:
    """For each seed: itself grown past stray records, and then itself alone."""
    score = expected - STRAY_COST * counts
    spans: list[list[tuple[int, int]]] = []
    for first, stop in seeds:
        if not any(a < stop and first < b for (a, b), *_ in spans):
            a, b = first - _growth(score[:first][::-1]), stop + _growth(score[stop:])
            spans.append(list(dict.fromkeys([(a, b), (first, stop)])))
    return spans


def _growth(score: FloatArray) -> int:
    total = np.r_[0, score.cumsum()]
    lost = np.maximum.accumulate(total) - total > GIVE_UP
    return int(total[: lost.argmax() if lost.any() else None].argmax())


def _test(
    counts: FloatArray, exposure: FloatArray, clear: FloatArray, first: int, stop: int, reach: int
) -> tuple[float, float]:
    """What the stretch should have held by the quieter side, and the chance of so few."""
    around = (np.flatnonzero(clear[:first])[-reach:], stop + np.flatnonzero(clear[stop:])[:reach])
    sides = [(counts[side], clear[side]) for side in around if len(side)]
    seen, weight = (np.array([side[i].sum() for side in sides]) for i in (0, 1))
    if sum(map(len, around)) < 5 or not seen.any():
        return 0.0, 1.0
    pooled = seen.sum() / weight.sum()
    # A side too short to show a level cannot lower it.
    rate = min([pooled, *(seen / weight)[pooled * weight >= 10]])
    if not rate:
        return 0.0, 1.0
    block = int(np.clip(stop - first, 1, max(1, sum(map(len, around)) // 10)))
    scatter = max(dispersion(sides, 1), dispersion(sides, block))
    due = float(rate * exposure[first:stop].sum())
    return due, chance_of_so_few(counts[first:stop].sum(), due, rate * weight.sum(), scatter)
