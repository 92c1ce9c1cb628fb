"""Many one-hidden-layer networks, trained as one batch (Lei and MacKenzie 2023, eq. 9 to 13).

All have `WIDEST` inputs and hidden nodes in memory, and masks make them smaller. This is the
reference, by PyTorch's automatic gradients, against which `packed` is tested.
"""

from dataclasses import dataclass

import numpy as np
import torch

from engine.arrays import FloatArray, IntArray
from engine.compare.packed import L2, LEARNING_RATE, STEPS, WIDEST, starting_weights


@dataclass(frozen=True, eq=False)
class Networks:
    """`weights` are each layer's matrix and bias. `error` is each network's mean squared error."""

    weights: tuple[torch.Tensor, ...]
    error: FloatArray

    def predict(self, lags: FloatArray) -> FloatArray:
        """From (networks, rows, inputs), latest residual first, to (networks, rows)."""
        return _forward(self.weights, torch.tensor(lags, dtype=torch.float32)).double().numpy()


def _forward(weights: tuple[torch.Tensor, ...], lags: torch.Tensor) -> torch.Tensor:
    first, first_bias, second, second_bias = weights
    hidden = torch.tanh(torch.baddbmm(first_bias, lags, first))
    return torch.sigmoid((hidden * second).sum(dim=2) + second_bias)


def train(
    lags: FloatArray, targets: FloatArray, inputs: IntArray, hidden: IntArray, seeds: IntArray
) -> Networks:
    """`lags` is (networks, rows, inputs) and `targets` (networks, rows), NaN in unused rows.

    The loss is a sum over networks and Adam treats each weight alone, so none affects another.
    """
    width = lags.shape[2]
    starts = {seed: starting_weights(seed) for seed in set(seeds)}
    start = np.array([starts[seed] for seed in seeds])
    nodes = (np.arange(WIDEST) < hidden[:, None])[:, None]
    links = nodes & (np.arange(width) < inputs[:, None])[..., None]
    masks = [
        torch.tensor(m, dtype=torch.float32)
        for m in (links, nodes, nodes, np.ones((len(seeds), 1)))
    ]
    initial = (
        start[:, :width],
        -0.5 * (start[:, :width] * links).sum(axis=1, keepdims=True),
        start[:, -1:],
        np.zeros((len(seeds), 1)),
    )
    free = [torch.tensor(each, dtype=torch.float32, requires_grad=True) for each in initial]
    used = np.isfinite(targets)
    x, y, share = (
        torch.tensor(a, dtype=torch.float32)
        for a in (lags, np.nan_to_num(targets), used / used.sum(axis=1, keepdims=True))
    )
    optimiser = torch.optim.Adam(free, LEARNING_RATE, fused=True)
    for step in range(STEPS + 1):
        weights = tuple(each * mask for each, mask in zip(free, masks, strict=True))
        error = ((_forward(weights, x) - y) ** 2 * share).sum(dim=1)
        if step < STEPS:
            optimiser.zero_grad()
            (error.sum() + L2 / 2 * ((weights[0] ** 2).sum() + (weights[2] ** 2).sum())).backward()
            optimiser.step()
    return Networks(tuple(each.detach() for each in weights), error.detach().double().numpy())
