"""One change-point process: its posterior draws, and what follows from them."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray, TimeArray
from engine.draws import Diagnostics
from engine.trend.rates import RATES, Prior
from engine.trend.record import Record
from engine.trend.segments import Segments

PLACEMENTS, DRAWS_EACH = 200, 10
DRAWS = PLACEMENTS * DRAWS_EACH
END_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Process:
    """A rate function with some change points. Arrays of draws have the draws first.

    `parameters` is (draws, segments, parameters), with time in days. `times` and `dates` are the
    change points (draws, changes), and `steps` the rate after each over the rate before it.
    `growth` is the rate in the last tenth of the record over that in the first. `fitted` is the
    mean count of each whole period in the data, and `expected` draws of it for the coming ones.
    `dic_sound` is false where the posterior's mean does not represent it.
    """

    rate: str
    change_points: int
    log_evidence: float
    evidence_error: float
    probability: float
    dic: float
    dic_sound: bool
    rss: float
    parameters: FloatArray
    times: FloatArray
    dates: TimeArray
    steps: FloatArray
    growth: FloatArray
    fitted: FloatArray
    expected: FloatArray
    diagnostics: Diagnostics

    @property
    def title(self) -> str:
        return process_title(self.rate, self.change_points)

    @property
    def steady(self) -> bool:
        return (self.rate, self.change_points) == ("constant", 0)

    def named_draws(self) -> dict[str, FloatArray]:
        """Each parameter's draws, numbered by segment where there are several; `tau` is in days."""
        named = {
            name + (f"_{segment + 1}" if self.change_points else ""): self.parameters[:, segment, i]
            for segment in range(self.change_points + 1)
            for i, name in enumerate(RATES[self.rate].names)
        }
        return named | {f"tau_{i + 1}": times for i, times in enumerate(self.times.T)}


def process_title(rate: str, changes: int) -> str:
    return (
        f"{RATES[rate].title}, {('no change point', '1 change point', '2 change points')[changes]}"
    )


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the edges (draws, changes + 2) and scores (draws, segments, parameters)."""

    bounds: IntArray
    scores: FloatArray
    diagnostics: Diagnostics


def draw_posterior(
    segments: Segments, changes: int, rng: np.random.Generator
) -> tuple[Posterior, float, float]:
    """The draws, the log evidence and its Monte Carlo error."""
    bounds = segments.draw_bounds(rng, changes, PLACEMENTS)
    pairs = np.stack([bounds[:, :-1], bounds[:, 1:]], axis=-1).reshape(-1, 2)
    edges = len(segments.evidence)
    distinct, which, uses = np.unique(pairs @ [edges, 1], return_inverse=True, return_counts=True)
    weights = segments.weights(*np.divmod(distinct, edges))
    # Each segment's weights sum to 1, so one running total serves them all.
    totals, size = weights.cumsum(), weights.shape[1]
    wanted = which[:, None] + rng.random((len(which), DRAWS_EACH))
    picked = (np.searchsorted(totals, wanted) - size * which[:, None]).clip(0, size - 1)
    scores = segments.scores[picked.reshape(PLACEMENTS, changes + 1, DRAWS_EACH).transpose(2, 0, 1)]
    # The evidence moves with each draw by that draw's share in the segments.
    squares = float(((uses @ weights / PLACEMENTS) ** 2).sum())
    error = np.sqrt(max(squares - (changes + 1) ** 2 / len(segments.scores), 0))
    diagnostics = Diagnostics("native", min(DRAWS, (changes + 1) / squares))
    posterior = Posterior(
        np.tile(bounds, (DRAWS_EACH, 1)), scores.reshape(DRAWS, changes + 1, -1), diagnostics
    )
    return (
        posterior,
        segments.log_evidence(changes),
        float(error),
    )


def mean_counts(
    record: Record, prior: Prior, posterior: Posterior, spans: FloatArray
) -> FloatArray:
    """Expected counts between pairs of times (2, spans); the last segment runs on."""
    times, which = np.unique(spans, return_inverse=True)
    which = which.reshape(spans.shape)
    limits = record.edges[posterior.bounds]
    segment = (times > limits[:, 1:-1, None]).sum(axis=1)
    with np.errstate(all="ignore"):
        parameters = prior.parameters(posterior.scores)
        opening, closing = (
            np.fmin(prior.rate.mean(at[..., None], *parameters)[..., 0], 1e12)
            for at in (limits[:, :-1], limits[:, 1:])
        )
        # What the earlier segments hold, less what this one's function would have by its start.
        offset = (closing - opening).cumsum(axis=1) - closing
        offset, *own = (
            np.take_along_axis(each, segment, axis=1) if each.shape[1] > 1 else each
            for each in (offset, *(p[..., 0] for p in parameters))
        )
        so_far = offset + prior.rate.mean(times, *own)
        return np.fmin(so_far[:, which[1]] - so_far[:, which[0]], 1e12).clip(0)


def rate_steps(record: Record, prior: Prior, posterior: Posterior) -> FloatArray:
    times = record.edges[posterior.bounds[:, 1:-1], None]
    with np.errstate(all="ignore"):
        before, after = (
            prior.rate.log_rate(times, *prior.parameters(s))
            for s in (posterior.scores[:, :-1], posterior.scores[:, 1:])
        )
        return np.exp(np.nan_to_num(after - before)[..., 0].clip(-20, 20))


def deviance_criterion(record: Record, prior: Prior, posterior: Posterior) -> tuple[float, bool]:
    """DIC (Lei 2022, section 2.4) at the mean of the scores, and whether that mean is typical."""

    def log_likelihood(bounds: IntArray, scores: FloatArray) -> FloatArray:
        running = record.running(prior, scores)
        ends = [
            np.take_along_axis(running, b[..., None], axis=-1)
            for b in (bounds[:, :-1], bounds[:, 1:])
        ]
        return (ends[1] - ends[0]).sum(axis=(1, 2)) + record.constant

    times = record.edges[posterior.bounds]
    centre = np.abs(times.mean(axis=0)[:, None] - record.edges).argmin(axis=1)
    at_mean = log_likelihood(centre[None], posterior.scores.mean(axis=0, keepdims=True))[0]
    typical = log_likelihood(posterior.bounds[:400], posterior.scores[:400]).mean()
    # With one mode, a fair share of the change points lies near their mean.
    inner = times[:, 1:-1]
    near = np.abs(inner - inner.mean(axis=0)) <= np.maximum(
        inner.std(axis=0) / 2, np.diff(record.edges).max()
    )
    return float(2 * at_mean - 4 * typical), bool(
        at_mean >= typical
        and (near.mean(axis=0) > 0.3).all()
        and (inner.std(axis=0) < 0.15 * record.span).all()
    )
