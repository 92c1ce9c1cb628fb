"""The paper's comparison across seeds, the speed of packed networks, and interval coverage."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import print_ratio, timed
from engine.compare import (
    FORECASTERS,
    Backtest,
    ComparisonSettings,
    compare_forecasters,
)
from engine.compare.hybrid import lagged
from engine.compare.packed import train_packed
from engine.compare.registry import PAPER_MODELS
from engine.datasets import Counts
from engine.inputs import read
from engine.samples import open_sample
from engine.threads import one_thread

SEEDS, NETWORKS = 5, 55


def covered(seeds: int, models: tuple[str, ...] = tuple(FORECASTERS)) -> float:
    """The share of five later Poisson counts that the recommended intervals hold."""
    inside = []
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        counts = rng.poisson(rng.uniform(2, 30) * np.exp(rng.uniform(-0.02, 0.03) * np.arange(45)))
        result = compare_forecasters(
            Counts.of(counts[:40], "1980-01-01"), ComparisonSettings(models)
        )
        interval = result.forecasts[result.recommended][-1].interval
        inside.append((interval.lower <= counts[40:]) & (counts[40:] <= interval.upper))
    return float(np.mean(inside))


def network_speed() -> None:
    from engine.compare.networks import train

    lags, targets = lagged(np.random.default_rng(0).random(70), 10)
    sizes = np.full(NETWORKS, 10), np.arange(NETWORKS) % 11, np.arange(NETWORKS) // 11
    batch = np.tile(lags, (NETWORKS, 1, 1)), np.tile(targets, (NETWORKS, 1))
    with one_thread():
        train(*batch, *sizes)
        print_ratio(
            f"One origin's {NETWORKS} networks, packed",
            timed(lambda: train_packed(lags, targets, *sizes))[1],
            "as a PyTorch batch",
            timed(lambda: train(*batch, *sizes))[1],
        )


def _seeded(seed: int, fit: Callable[..., Backtest], *given: object) -> Backtest:
    return fit(*given, seed)


def main() -> None:
    annual = read(open_sample("violence-project-annual")).data
    paper = ComparisonSettings(PAPER_MODELS, "paper")
    seconds = timed(lambda: compare_forecasters(annual, paper))[1]
    print(f"The paper's table, 12 origins and 6 models: {seconds:.1f} s")
    network_speed()
    runs = [
        compare_forecasters(
            annual, ComparisonSettings(design="paper"), partial(_seeded, seed)
        ).scores
        for seed in range(SEEDS)
    ]
    print(f"| Model | Training RMSE | Test RMSE | CRPS | Coverage |  (ranges over {SEEDS} seeds)")
    for model in runs[0]:
        table = np.array(
            [
                (s.training_rmse, s.test.rmse, s.crps.mean(), s.coverage)
                for s in (run[model] for run in runs)
            ]
        )
        print(
            "|",
            model,
            "|",
            " | ".join(f"{column.min():.2f}–{column.max():.2f}" for column in table.T),
            "|",
        )
    print(f"Recommended intervals on 12 simulated Poisson trends cover {covered(12):.0%}")
