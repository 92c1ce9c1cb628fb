"""The evidence of every possible segment at once, by adaptive importance sampling.

Segments have independent priors, so a model's evidence is a sum, over its change points, of
products of segment evidences. One set of weighted parameter draws serves every segment, and
the change points are summed over, never sampled by a chain that could stick in one mode.
"""

from dataclasses import dataclass
from math import lgamma

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.draws import resample
from engine.trend.rates import Prior
from engine.trend.record import Record

PROPOSALS, TAILS = 36, 4
# Draws from the prior, then from each proposal in each round. The paper's priors are so much wider
# than any posterior that they get every round. Ours stop once each segment that matters has
# `ENOUGH` effective draws.
PAPER_DRAWS, SCALED_DRAWS, ENOUGH = (700, 30, 40, 60), (300, 20, 20, 30, 50), 25


@dataclass(frozen=True, eq=False)
class Segments:
    """`scores` (draws, parameters) have `log_weight` under the prior and `running` likelihoods.

    `evidence[a, b]` is the log evidence of the segment from edge a to edge b.
    """

    record: Record
    scores: FloatArray
    log_weight: FloatArray
    running: FloatArray
    evidence: FloatArray

    def joint(self, changes: int) -> FloatArray:
        """The log of prior × evidence for each placement of the change points."""
        before, after = self.evidence[0], self.evidence[:, -1]
        if changes == 0:
            return before[-1:]
        if changes == 1:
            return before + after + self.record.placements(1)
        return before[:, None] + self.evidence + after + self.record.placements(2)

    def log_evidence(self, changes: int) -> float:
        return float(np.logaddexp.reduce(self.joint(changes), axis=None) + self.record.constant)

    def draw_bounds(
        self, rng: np.random.Generator, changes: int, draws: int, heat: float = 1
    ) -> IntArray:
        """Posterior draws of the edges that bound the segments, shape (draws, changes + 2)."""
        joint = self.joint(changes)
        inner = np.unravel_index(resample(rng, joint.ravel() / heat, draws), joint.shape)[:changes]
        return np.column_stack(
            [np.zeros(draws, int), *inner, np.full(draws, len(self.evidence) - 1)]
        )

    def weights(self, first: IntArray, last: IntArray) -> FloatArray:
        """Each draw's share in some segments, shape (segments, draws)."""
        weights = _scaled(self.running[last] - self.running[first] + self.log_weight)[0]
        return weights / weights.sum(axis=1, keepdims=True, dtype=float)


def weigh_segments(
    record: Record, prior: Prior, most_changes: int, rng: np.random.Generator
) -> Segments:
    size = len(prior.rate.names)
    from_prior, *rounds = PAPER_DRAWS if prior.paper else SCALED_DRAWS
    scores = rng.standard_normal((from_prior, size))
    running = record.running(prior, scores).T
    starts = prior.plausible(rng.standard_normal((200, size)))
    start_running = record.running(prior, starts).T
    marks = np.linspace(0, len(record.count), 9).round().astype(int)
    first, last = (marks[side] for side in np.triu_indices(9, 1))
    if not most_changes:
        first, last = 0 * first, 0 * last + marks[-1]
    proposals = []
    for number, each in enumerate(rounds):
        heights = start_running[last] - start_running[first] - 0.5 * (starts**2).sum(axis=1)
        centre, root = _peaks(record, prior, starts[heights.argmax(axis=1)], first, last, rng)
        spread = rng.standard_normal((len(centre), each, size)) / np.sqrt(
            rng.chisquare(TAILS, (len(centre), each, 1)) / TAILS
        )
        drawn = (centre[:, None] + spread @ np.linalg.inv(root)).reshape(-1, size)
        proposals.append((centre, root, each))
        scores = np.r_[scores, drawn]
        running = np.c_[running, record.running(prior, drawn).T]
        log_weight = _log_weights(scores, proposals, from_prior)
        evidence = _evidence(record, running, log_weight, most_changes)
        segments = Segments(record, scores, log_weight, running, evidence)
        placements, heat = PROPOSALS // (6 if most_changes == 2 else 3), max(2 - number / 2, 1)
        bounds = [segments.draw_bounds(rng, k, placements, heat) for k in range(most_changes + 1)]
        first, last = (
            np.concatenate([b[:, side].ravel() for b in bounds])
            for side in (slice(-1), slice(1, None))
        )
        if not prior.paper and (segments.weights(first, last) ** 2).sum(axis=1).max() < 1 / ENOUGH:
            break
        starts, start_running = scores, running
    return segments


def _peaks(
    record: Record,
    prior: Prior,
    scores: FloatArray,
    first: IntArray,
    last: IntArray,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Fisher scoring for each segment: its peak, and the Cholesky root of its precision.

    Each climbs under a randomly shifted prior, so that the peaks spread along a curved ridge.
    """
    cells, identity = np.arange(len(record.count)), np.eye(scores.shape[1])
    inside = ((cells >= first[:, None]) & (cells < last[:, None])) / record.dispersion
    shift = 0.8 * rng.standard_normal(scores.shape)
    rows = np.arange(len(scores))
    with np.errstate(all="ignore"):
        for _ in range(10):
            nudged = scores + np.r_[identity[:1] * 0, identity * 1e-5][:, None]
            means = record.cell_means(prior, prior.parameters(nudged))
            slopes = (np.log(means[1:] / means[0]) / 1e-5).clip(-1e3, 1e3).transpose(1, 0, 2)
            mean = np.minimum(means[0], 10 * record.total)
            precision = (
                slopes * (inside * (3 * mean + record.count) / 4)[:, None]
            ) @ slopes.transpose(0, 2, 1) + identity
            gradient = (
                (slopes @ (inside * (record.count - mean))[..., None])[..., 0] + shift - scores
            )
            step = np.linalg.solve(precision, gradient[..., None])[..., 0]
            tried = scores + np.array([0, 1, 0.3, 0.05])[:, None, None] * step
            means = record.cell_means(prior, prior.parameters(tried))
            height = (inside * (record.count * np.log(means) - means)).sum(axis=-1) - 0.5 * (
                (tried - shift) ** 2
            ).sum(axis=-1)
            scores = tried[height.argmax(axis=0), rows]
    return scores, np.linalg.cholesky(precision * (1 + 1e-9 * identity))


def _log_weights(
    scores: FloatArray, proposals: list[tuple[FloatArray, FloatArray, int]], from_prior: int
) -> FloatArray:
    """The prior over the whole mixture of proposals: itself, and Student t's at the peaks."""
    size = scores.shape[1]
    log_prior = -0.5 * (scores**2).sum(axis=1) - size / 2 * np.log(2 * np.pi)
    norm = lgamma((TAILS + size) / 2) - lgamma(TAILS / 2) - size / 2 * np.log(TAILS * np.pi)
    density = from_prior * np.exp(log_prior)
    for centre, root, each in proposals:
        turned = root.transpose(0, 2, 1)
        white = (turned.reshape(-1, size) @ scores.T).reshape(len(root), size, -1)
        white -= turned @ centre[..., None]
        near = 1 / (1 + np.einsum("psd,psd->pd", white, white) / TAILS)
        height = each * np.exp(norm) * np.diagonal(root, axis1=1, axis2=2).prod(axis=1)
        density += height @ _power(near, TAILS + size)
    return log_prior - np.log(density)


def _power(base: FloatArray, halves: int) -> FloatArray:
    """`base` to the power `halves` / 2, by products, which are several times quicker."""
    result = np.sqrt(base) if halves % 2 else np.ones_like(base)
    for _ in range(halves // 2):
        result *= base
    return result


def _evidence(
    record: Record, running: FloatArray, log_weight: FloatArray, most_changes: int
) -> FloatArray:
    """Sum over draws for all pairs of edges.

    Pairs that straddle a middle edge are one matrix product of two halves, each scaled to stay in
    range; the pairs on either side follow in the same way, as long as a segment fits between them.
    """
    edges = len(running)
    evidence = np.full((edges, edges), -np.inf)
    allowed = np.flatnonzero(record.may_change)
    blocks = [(allowed[0], allowed[-1] + 1)] if most_changes == 2 and len(allowed) else []
    while blocks:
        low, high = blocks.pop()
        if high - low > 1 and record.edges[high - 1] - record.edges[low] >= record.shortest:
            middle = (low + high) // 2
            halves = (
                running[middle] - running[low:middle] + log_weight / 2,
                running[middle:high] - running[middle] + log_weight / 2,
            )
            tops = [half.max(axis=1, keepdims=True) for half in halves]
            left, right = (
                np.exp(np.maximum(half - top, -350)) for half, top in zip(halves, tops, strict=True)
            )
            evidence[low:middle, middle:high] = np.log(left @ right.T) + tops[0] + tops[1].T
            blocks += [(low, middle), (middle, high)]
    if most_changes:
        evidence[0, 1:] = _log_sums(running[1:] + log_weight)
        evidence[:-1, -1] = _log_sums(running[-1] - running[:-1] + log_weight)
    evidence[0, -1] = _log_sums(running[-1:] + log_weight)[0]
    return evidence


def _scaled(terms: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each row's exponential over its largest, in single precision for speed; and that largest."""
    top = terms.max(axis=1, keepdims=True)
    return np.exp(np.maximum(terms - top, -80, dtype=np.float32)), top[:, 0]


def _log_sums(terms: FloatArray) -> FloatArray:
    scaled, top = _scaled(terms)
    return np.log(scaled.sum(axis=1, dtype=float)) + top
