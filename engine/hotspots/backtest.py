"""Pick spots at a run of origins, each knowing only its past, and count what they then caught."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray, Progress
from engine.hotspots.baselines import KERNEL, KERNELS, rank_blocks
from engine.hotspots.calibration import Calibration, TrackRecord
from engine.hotspots.evidence import gather, learn_weights
from engine.hotspots.history import History, Periods
from engine.hotspots.lattice import CELLS, Lattice, cells_of
from engine.hotspots.outlines import merge
from engine.hotspots.placing import place_squares

OURS = "placed_squares"
CURVE = np.arange(37) / 12


@dataclass(frozen=True, eq=False)
class Picks:
    """What every method picked at one origin.

    `ranked` holds each method's cells, best first, and `shares` each kind of evidence for those
    within the cover, which `weights` mix. Our own whole squares take `taken` cells.
    """

    origin: int
    ranked: dict[str, IntArray]
    shares: dict[str, FloatArray]
    taken: int
    weights: FloatArray
    kernel: int

    def chosen(self, method: str) -> IntArray:
        fitting = len(self.shares[method])
        return self.ranked[method][: self.taken if method == OURS else fitting - fitting % CELLS]

    def spots(self, method: str, lattice: Lattice) -> tuple[IntArray, IntArray, FloatArray]:
        """A method's cells, each one's spot, and each spot's evidence, shape (spots, kinds)."""
        cells = self.chosen(method)
        spot = merge(lattice.corners(cells))
        kinds = self.shares[method][: len(cells)].T
        return cells, spot, np.column_stack([np.bincount(spot, kind) for kind in kinds])


@dataclass(frozen=True, eq=False)
class Backtest:
    """Periods of `days` days that start on the days `origins`, counted from the data's first.

    `incidents` is each period's count, and `caught` each method's hits in `km2` of land. `curves`
    are hit rates at the areas `curve_km2`. `method` is the one used: a usual method, if it led by
    more than a standard error. `expected` is what was expected in its spots in each period,
    `came` what fell there, and `within` the share of its spots whose count lay in their interval.
    """

    days: int
    km2: float
    origins: IntArray
    incidents: IntArray
    caught: dict[str, FloatArray]
    curve_km2: FloatArray
    curves: dict[str, FloatArray]
    method: str
    expected: FloatArray
    came: FloatArray
    within: float

    @property
    def hit_rates(self) -> dict[str, float]:
        return {name: hits.sum() / self.incidents.sum() for name, hits in self.caught.items()}

    @property
    def hit_rate(self) -> float:
        return self.hit_rates[self.method]

    @property
    def baselines(self) -> dict[str, float]:
        return {name: rate for name, rate in self.hit_rates.items() if name != OURS}


def pick_in_turn(
    history: History, lattice: Lattice, budget: int, periods: Periods, progress: Progress
) -> list[Picks]:
    """Picks at each earlier origin and, last, for the days after the data. `budget` is in cells."""
    origins, length = periods.origins, periods.length
    squares = -(-budget // CELLS)
    picks = []
    outlooks: list[tuple[int, IntArray, FloatArray, list[IntArray]]] = []
    for turn, origin in enumerate([*origins, history.days]):
        progress(turn / (len(origins) + 1), "Testing spots on earlier periods")
        # Earlier periods are judged only by what had been reported by this origin.
        lessons, kernel_hits = [], np.zeros(len(KERNELS))
        for start, blocks, shares, kernels in outlooks[-periods.remembered :]:
            came = lattice.totals(history.during(start, length) & history.before(origin))
            lessons.append((shares * came.sum(), came[blocks]))
            kernel_hits += [came[best[:squares]].sum() for best in kernels]
        weights = learn_weights(lessons, not history.target[history.before(origin)].all())

        reach = int(CURVE[-1]) if origin in periods.tested else 1
        usual, kernels = rank_blocks(history, lattice, origin, reach * squares)
        usual[KERNEL] = kernels[kernel := int(kernel_hits.argmax())]
        also = np.concatenate([blocks[:squares] for blocks in usual.values()])
        evidence = gather(history, lattice, origin, squares, also)
        score = evidence.shares @ weights
        order, used = place_squares(evidence.patches, evidence.centred(score), reach * budget)
        ranked = {OURS: evidence.cells(order)} | {name: cells_of(usual[name]) for name in usual}
        foretold = {
            name: evidence.shares[evidence.indices(cells[:budget])]
            for name, cells in ranked.items()
        }
        taken = int(used[used <= budget][-1])
        picks.append(Picks(origin, ranked, foretold, taken, weights, kernel))
        outlooks.append((origin, evidence.blocks, evidence.by_block(), kernels))
    return picks


def judge(
    history: History, lattice: Lattice, picks: list[Picks], periods: Periods, lands: FloatArray
) -> tuple[Backtest, Calibration]:
    """Score the picks made at earlier origins, and learn how to read the last ones."""
    length = periods.length
    trials = [past for past in picks if past.origin in periods.tested]
    later = [lattice.cell[history.during(trial.origin, length)] for trial in trials]
    # Where each later incident's cell stood in a method's ranking, as a multiple of the cover.
    standing = {
        method: [
            (position(trial.ranked[method], cells, np.inf) + 1) / trial.taken
            for trial, cells in zip(trials, later, strict=True)
        ]
        for method in picks[-1].ranked
    }
    pooled = {method: np.concatenate(stood) for method, stood in standing.items()}
    usable = {name: pooled[name] <= 1 for name, cells in picks[-1].ranked.items() if len(cells)}
    method = _winner(usable)

    spots = {
        past.origin: past.spots(method, lattice) for past in picks[:-1] if len(past.ranked[method])
    }

    def members(origin: int) -> tuple[FloatArray, IntArray]:
        cells, spot, share = spots[origin]
        return share, np.append(spot, -1)[
            position(cells, lattice.cell[history.during(origin, length)], -1).astype(np.int64)
        ]

    weights = {past.origin: past.weights for past in picks}
    cover = float(np.mean([trial.taken for trial in trials])) * lattice.cell_km2
    picked = {origin: members(origin) for origin in spots}
    chance = {
        past.origin: past.taken * lattice.cell_km2 / lands[: past.origin + 1][-1] for past in picks
    }
    squares = {past.origin: past.taken / CELLS for past in picks}
    record = TrackRecord(history, periods, picked, weights, chance, squares)
    expected, came, within = record.check()
    backtest = Backtest(
        days=length,
        km2=cover,
        origins=np.array([trial.origin for trial in trials]),
        incidents=np.array([len(cells) for cells in later]),
        caught={
            name: np.array([float((period <= 1).sum()) for period in stood])
            for name, stood in standing.items()
        },
        curve_km2=CURVE * cover,
        curves={
            name: np.searchsorted(np.sort(stood), CURVE, side="right") / len(stood)
            for name, stood in pooled.items()
        },
        method=method,
        expected=expected,
        came=came,
        within=within,
    )
    return backtest, record.calibration(history.days)


def position(ranked: IntArray, cells: IntArray, absent: float) -> FloatArray:
    """Where each of `cells` stands in `ranked`."""
    if not len(ranked):
        return np.full(len(cells), absent, float)
    order = np.argsort(ranked)
    at = order[np.searchsorted(ranked, cells, sorter=order).clip(max=len(ranked) - 1)]
    return np.where(ranked[at] == cells, at, absent).astype(float)


def _winner(hits: dict[str, BoolArray]) -> str:
    """The best method, unless its lead over ours is within the standard error of a paired count."""
    best = max(hits, key=lambda name: hits[name].sum())
    lead = hits[best].sum() - hits[OURS].sum()
    return best if lead > np.sqrt((hits[best] != hits[OURS]).sum()) else OURS
