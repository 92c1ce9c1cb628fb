"""A trained DeepCensored network, as plain arrays. Only training and forecasting load torch."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from engine.arrays import FloatArray, Progress, silent
from engine.datasets import Incidents
from engine.errors import check_choice
from engine.forecast.history import History, checked_origin, history_at
from engine.forecast.week import Prediction
from engine.libraries.deferred import require

ARCHITECTURES = ("extended", "paper")


@dataclass(frozen=True, eq=False)
class Network:
    """`curve` has each round's loss per incident on the training weeks and on the held-out one."""

    TITLE = "DeepCensored network"
    VERSION = 1

    architecture: str
    names: tuple[str, ...]
    origin: str
    weights: dict[str, np.ndarray]
    curve: FloatArray
    continued_from: str | None = None


@dataclass(frozen=True, eq=False)
class NetworkSettings:
    """The "paper" architecture has no weekly inputs and no embeddings. `start` is trained on."""

    origin: datetime | None = None
    architecture: str = "extended"
    start: Network | None = None

    def __post_init__(self) -> None:
        check_choice(self.architecture, ARCHITECTURES, "architecture")


def train_network(
    incidents: Incidents,
    settings: NetworkSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Network:
    settings = settings or NetworkSettings()
    return train_on(
        history_at(incidents, checked_origin(incidents, settings.origin)), settings, seed, progress
    )


def train_on(
    history: History, settings: NetworkSettings, seed: int, progress: Progress = silent
) -> Network:
    require("networks")
    from engine.forecast import training

    network = training.build(
        history.names, settings.architecture == "extended", seed, settings.start
    )
    weights, curve = training.train(history, network, seed, progress)
    return Network(
        settings.architecture,
        history.names,
        str(history.origin),
        weights,
        curve,
        settings.start.origin if settings.start else None,
    )


def predict_deep(history: History, trained: Network, seed: int) -> Prediction:
    require("networks")
    from engine.forecast import training

    return training.predict(
        history,
        training.build(history.names, trained.architecture == "extended", seed, trained),
        seed,
    )
