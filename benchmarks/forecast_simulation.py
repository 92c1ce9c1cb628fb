"""Tian's simulation (section 4.5), and the network's cost on data the size of Dallas's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, print_ratio, timed
from benchmarks.patrol_weeks import WEEKS
from engine.forecast import ForecastSettings, NetworkSettings, forecast_week, train_network
from engine.forecast.simulate import simulate_trends
from engine.parallel import spread
from engine.patrol import simulate_incidents

SEEDS, MEAN_RATE = 5, 35


def relative_error(week: str, model: str, seed: int) -> float:
    """The mean absolute error of the two series' hours, each as a share of its true intensity."""
    incidents, truth = simulate_trends(WEEKS[week] / WEEKS[week].mean() * MEAN_RATE, seed=seed)
    network = (
        train_network(incidents, NetworkSettings(architecture=model), seed)
        if model in ("extended", "paper")
        else None
    )
    forecast = forecast_week(
        incidents, ForecastSettings(None, "deep" if network else model, network), seed
    )
    return float(np.abs(forecast.mean[:-1] / truth - 1).mean())


def speed() -> None:
    incidents = simulate_incidents(WEEKS["noon and night"], 18_000, weeks=13)
    beats = pd.Categorical(np.random.default_rng(0).integers(33, size=len(incidents)))
    incidents = replace(incidents, details=pd.DataFrame({"area": beats}))
    network, seconds = timed(lambda: train_network(incidents))
    structured = timed(lambda: forecast_week(incidents, ForecastSettings(model="structured")))[1]
    print_ratio(
        "33 beats, structured",
        structured,
        f"training the network ({len(network.curve)} rounds)",
        seconds,
    )
    stored = ForecastSettings(None, "deep", network)
    print(
        "Forecast from the stored network: "
        f"{timed(lambda: forecast_week(incidents, stored))[1]:.1f} s"
    )
    print(f"Peak memory of this process: {peak_megabytes()}")


def main() -> None:
    speed()
    for model in ("structured", "extended", "paper", "aoristic", "ets", "arima"):
        errors = np.reshape(
            spread(
                relative_error, [(week, model, seed) for week in WEEKS for seed in range(SEEDS)]
            ),
            (len(WEEKS), SEEDS),
        )
        print(
            model,
            *(
                f"{week}: {row.mean():.1%} (worst {row.max():.1%})"
                for week, row in zip(WEEKS, errors, strict=True)
            ),
            sep="; ",
            flush=True,
        )
