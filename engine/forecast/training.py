"""Training DeepCensored by EM (Tian 2024, algorithm 4), and forecasting with it.

The E-step places each incident in one hour by simulation. Fractional counts would be smoother
than real ones, and the network would learn a persistence that its own sampled paths lack.
"""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from engine.arrays import FloatArray, IntArray, Progress
from engine.datasets.incidents import HOUR
from engine.errors import InputError
from engine.forecast.history import History
from engine.forecast.module import DeepCensored, squash
from engine.forecast.structured import fit_structure
from engine.forecast.week import Prediction
from engine.patrol.hours import HOURS

ROUNDS, STEPS, BATCH, PATIENCE = 24, 25, 16, 6
LEARNING_RATE, DECAY, AVERAGING = 0.005, 0.05, 0.96
TRAINING_WEEKS, PATHS, SERIES_AT_ONCE = 26, 24, 64
# A series' scale is last week's rate, steadied by this many incidents' worth of its usual share of
# all series together.
STEADYING = 100
_SEEDING = threading.Lock()


class Samples:
    """Two-week stretches of a history: a week of context, then a week to predict."""

    def __init__(self, history: History, extended: bool, rng: np.random.Generator) -> None:
        self.history, self._extended, self._rng = history, extended, rng
        structure = fit_structure(history)
        self.rate = structure.rate.copy()
        self._patterns = np.log(structure.patterns).astype(np.float32)
        self._week = history.hour_of_week
        month = (
            (history.origin + (np.arange(len(self._week)) - history.hours) * HOUR)
            .astype("datetime64[M]")
            .astype(float)
            * np.pi
            / 6
        )
        calendar = np.c_[
            np.eye(24)[self._week % 24],
            np.eye(7)[self._week // 24],
            0.1 * np.sin(month),
            0.1 * np.cos(month),
        ]
        self._calendar = torch.tensor(calendar, dtype=torch.float32)
        self._usual = np.bincount(history.windows.series) / history.known.sum()
        self.share_out()

    def share_out(self) -> None:
        """The E-step. As inputs, the counts also include draws of the reports still to come."""
        self.counts = self.history.windows.drawn_counts(self.rate, self._rng)
        completed = self.counts + self._rng.poisson(self.rate * (1 - self.history.known))
        self._inputs = np.pad(completed, ((0, 0), (1, HOURS))).astype(np.float32)
        self._everywhere = self._inputs.sum(axis=0)

    def steps(self, series: IntArray, first: IntArray) -> tuple[Tensor, Tensor]:
        """The network's inputs for the weeks that begin at hours `first`, and their scales."""
        hours = first[:, None] + np.arange(-HOURS, HOURS)
        previous = self._inputs[series[:, None], hours]
        usual = self._usual[series]
        everywhere = self._everywhere[hours[:, 1 : HOURS + 1]].sum(axis=1)
        expected = usual * (everywhere + STEADYING) / (HOURS * self._usual.sum() + STEADYING)
        own = previous[:, 1 : HOURS + 1].sum(axis=1)
        scale = (own + STEADYING) / (HOURS + STEADYING / expected)
        relative = squash(torch.tensor(previous / scale[:, None], dtype=torch.float32))
        features = [relative[..., None], self._calendar[hours]]
        if self._extended:
            last_week = torch.cat(
                [torch.zeros(len(series), HOURS), relative[:, 1 : HOURS + 1]], dim=1
            )
            level = torch.tensor(np.log(scale / usual), dtype=torch.float32)[:, None].expand_as(
                relative
            )
            features.append(
                torch.stack(
                    [
                        torch.tensor(self._patterns[series[:, None], self._week[hours]]),
                        last_week,
                        level,
                    ],
                    dim=2,
                )
            )
        return torch.cat(features, dim=2), torch.tensor(scale, dtype=torch.float32)

    def predict(self, network: DeepCensored, series: IntArray, first: IntArray) -> Tensor:
        steps, scale = self.steps(series, first)
        return network(steps, torch.tensor(series))[:, HOURS:] * scale[:, None]

    @torch.no_grad()
    def refit(self, network: DeepCensored, earliest: int) -> None:
        """Replace the intensity from hour `earliest` on by the network's."""
        grid = np.meshgrid(
            np.arange(len(self.rate)), np.arange(self.history.hours - HOURS, earliest - 1, -HOURS)
        )
        for series, first in zip(
            *(np.array_split(a.ravel(), -(-a.size // SERIES_AT_ONCE)) for a in grid), strict=True
        ):
            self.rate[series[:, None], first[:, None] + np.arange(HOURS)] = self.predict(
                network, series, first
            ).numpy()

    def loss(self, first: int, last: int) -> float:
        """The censored negative log likelihood, per incident, of those that start in some hours."""
        windows = self.history.windows
        inside = windows.part((windows.opens >= first) & (windows.opens < last))
        expected = (self.rate[:, first:last] @ self.history.known[first:last]).sum()
        return float((expected - np.log(inside.mass(self.rate)).sum()) / max(len(inside.opens), 1))


def build(names: tuple[str, ...], extended: bool, seed: int, trained: Any = None) -> DeepCensored:
    """A network for some series, with the weights of a `trained` one, matched to them by name."""
    with _SEEDING, torch.random.fork_rng():
        torch.manual_seed(seed)
        network = DeepCensored(len(names), extended)
    if trained:
        weights = {name: torch.tensor(array) for name, array in trained.weights.items()}
        known = dict(zip(trained.names, weights["embedding.weight"], strict=True))
        weights["embedding.weight"] = torch.stack(
            [known.get(name, network.embedding.weight[0].detach()) for name in names]
        )
        network.load_state_dict(weights)
    return network


@contextlib.contextmanager
def _one_thread() -> Iterator[None]:
    """More threads gain nothing on so small a network, and lose much on a busy machine."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)


@_one_thread()
def train(
    history: History, network: DeepCensored, seed: int, progress: Progress
) -> tuple[dict[str, np.ndarray], FloatArray]:
    """The weights that did best on the held-out last week, and each round's two losses."""
    rng, hours = np.random.default_rng(seed), history.hours
    samples = Samples(history, network.extended, rng)
    earliest = max(HOURS, hours - TRAINING_WEEKS * HOURS)
    averaged = AveragedModel(network, multi_avg_fn=get_ema_multi_avg_fn(AVERAGING))
    optimiser = torch.optim.AdamW(
        network.parameters(), LEARNING_RATE, weight_decay=DECAY, fused=True
    )
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, ROUNDS * STEPS)
    usual, curve = float(samples.rate.mean()), np.zeros((0, 2))
    for done in range(ROUNDS):
        latest = f"; held-out loss {curve[-1, 1]:.4f}" if done else ""
        for step in range(STEPS):
            progress(
                (done + step / STEPS) / ROUNDS, f"Training the network, round {done + 1}{latest}"
            )
            series = rng.integers(len(history.names), size=BATCH)
            first = rng.integers(earliest, hours - 2 * HOURS + 1, BATCH)
            rate = samples.predict(network, series, first)
            week = first[:, None] + np.arange(HOURS)
            counts, known = (
                torch.tensor(a, dtype=torch.float32)
                for a in (samples.counts[series[:, None], week], history.known[week])
            )
            optimiser.zero_grad()
            ((known * rate - counts * torch.log(rate)).mean() / usual).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
            schedule.step()
            averaged.update_parameters(network)
        samples.refit(averaged.module, earliest)  # type: ignore[arg-type]
        curve = np.r_[
            curve, [[samples.loss(earliest, hours - HOURS), samples.loss(hours - HOURS, hours)]]
        ]
        if not np.isfinite(curve).all():
            raise InputError(
                "The network's training failed. Try another seed, or the structured model."
            )
        if curve[:, 1].argmin() == done:
            weights = {
                name: tensor.numpy().copy() for name, tensor in averaged.module.state_dict().items()
            }
        elif done - curve[:, 1].argmin() >= PATIENCE:
            break
        samples.share_out()
    return weights, curve


@_one_thread()
def predict(history: History, network: DeepCensored, seed: int) -> Prediction:
    samples = Samples(history, network.extended, np.random.default_rng(seed))
    generator, parts = torch.Generator().manual_seed(seed), []
    for series in np.array_split(
        np.arange(len(history.names)), -(-len(history.names) // SERIES_AT_ONCE)
    ):
        steps, scale = samples.steps(series, np.full(len(series), history.hours))
        parts.append(
            network.sample(steps, torch.tensor(series), scale, HOURS, PATHS, generator)
            .double()
            .numpy()
        )
    paths = np.concatenate(parts)
    totals = paths.sum(axis=2)
    totals = np.r_[totals, totals.sum(axis=0, keepdims=True)]
    # Paths vary only by their own counts. The scale that they start from is an estimate too.
    extra = totals.var(axis=1) / totals.mean(axis=1) ** 2 + 1 / (
        totals.mean(axis=1) + np.r_[np.full(len(paths), STEADYING / 5), 0]
    )
    return Prediction(paths.mean(axis=1), extra[:-1], float(extra[-1]))
