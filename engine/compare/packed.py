"""The networks of one origin, trained together without PyTorch.

They all see the same rows, so their hidden nodes go side by side in one matrix. That is several
times quicker than `networks.train`, which is the reference: starts, loss and optimiser are its own.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray

WIDEST = 10
STEPS, LEARNING_RATE, L2 = 200, 0.06, 1e-4
MOMENTUM, MEMORY, SMALL = 0.9, 0.999, 1e-8


@dataclass(frozen=True, eq=False)
class Packed:
    """`first` is (nodes, inputs + 1), the bias last. `second` (networks, nodes) is zero except for
    a network's own nodes. `error` is each network's mean squared error."""

    first: FloatArray
    second: FloatArray
    bias: FloatArray
    error: FloatArray

    def predict(self, lags: FloatArray) -> FloatArray:
        """From (rows, inputs), latest residual first, to (networks, rows)."""
        hidden = np.tanh(self.first[:, :-1] @ lags.T + self.first[:, -1:])
        return 1 / (1 + np.exp(-(self.second @ hidden + self.bias[:, None]).astype(float)))


def starting_weights(seed: int) -> FloatArray:
    """(inputs + 1, nodes): each node's weights from the inputs, then its weight in the output."""
    return np.random.default_rng(seed).normal(0, 0.5, (WIDEST + 1, WIDEST))


def train_packed(
    lags: FloatArray, targets: FloatArray, inputs: IntArray, hidden: IntArray, seeds: IntArray
) -> Packed:
    """`lags` is (rows, inputs), and the last three have an entry for each network."""
    rows, width = lags.shape
    owner = np.repeat(np.arange(len(hidden)), hidden)
    nodes = np.arange(len(owner))
    distinct, which = np.unique(seeds, return_inverse=True)
    starts = np.array([starting_weights(seed) for seed in distinct])
    start = starts[which[owner], :, nodes - (hidden.cumsum() - hidden)[owner]]
    links = np.arange(width) < inputs[owner, None]
    linked = start[:, :width] * links
    parts = np.c_[linked, -0.5 * linked.sum(axis=1)], start[:, -1], np.zeros(len(hidden))

    def flat(*arrays: np.ndarray) -> FloatArray:
        return np.concatenate([each.ravel() for each in arrays], dtype=np.float32)

    def views(whole: np.ndarray) -> list[FloatArray]:
        pieces = np.split(whole, np.cumsum([part.size for part in parts])[:-1])
        return [piece.reshape(part.shape) for piece, part in zip(pieces, parts, strict=True)]

    weights = flat(*parts)
    free = flat(np.c_[links, nodes >= 0], nodes >= 0, hidden >= 0)
    decay = flat(L2 * np.c_[links, nodes < 0], L2 * (nodes >= 0), 0 * hidden)
    gradient, mean, square = np.zeros((3, len(weights)), np.float32)
    (first, outer, bias), (d_first, d_outer, d_bias) = views(weights), views(gradient)
    x, y = np.c_[lags, np.ones(rows)].astype(np.float32), targets.astype(np.float32)
    turned, ones = np.ascontiguousarray(x.T), np.ones(rows, np.float32)
    second: np.ndarray = np.zeros((len(hidden), len(owner)), np.float32)
    own = owner * len(owner) + nodes
    with np.errstate(over="ignore"):
        for step in range(1, STEPS + 2):
            second.put(own, outer)
            active = np.tanh(first @ turned)
            output = 1 / (1 + np.exp(-(second @ active + bias[:, None])))
            miss = output - y
            if step > STEPS:
                break
            pull = miss * output * (1 - output) * (2 / rows)
            np.dot(pull, ones, out=d_bias)
            pulled = pull.take(owner, axis=0)
            through = pulled * active
            np.dot(through, ones, out=d_outer)
            through *= active
            pulled -= through
            np.multiply(pulled @ x, outer[:, None], out=d_first)
            whole = gradient * free + decay * weights
            mean += (1 - MOMENTUM) * (whole - mean)
            square += (1 - MEMORY) * (whole * whole - square)
            settled = (1 - MEMORY**step) ** 0.5
            pace = LEARNING_RATE * settled / (1 - MOMENTUM**step)
            weights -= pace * mean / (np.sqrt(square) + SMALL * settled)
    return Packed(first, second, bias, (miss**2).mean(axis=1, dtype=float))
