"""One forecaster, run from each of several origins and then from the end of the data."""

from dataclasses import dataclass

from engine.arrays import Progress, silent
from engine.compare.forecast import Forecast, Request, season_length
from engine.compare.registry import FORECASTERS
from engine.datasets import Counts
from engine.errors import check_choice


@dataclass(frozen=True)
class BacktestSettings:
    """Each of `origins` is a number of periods to train on."""

    model: str
    origins: tuple[int, ...] = ()
    horizon: int = 5
    order: tuple[int, ...] | None = None


@dataclass(frozen=True, eq=False)
class Backtest:
    """A forecast for each origin, and last one from all the data; or the `reason` for none."""

    TITLE = "Forecast test"
    VERSION = 2

    forecasts: tuple[Forecast, ...]
    reason: str | None = None


def run_backtest(
    counts: Counts, settings: BacktestSettings, seed: int = 0, progress: Progress = silent
) -> Backtest:
    check_choice(settings.model, FORECASTERS, "forecaster")
    forecaster = FORECASTERS[settings.model]
    histories = [counts.part(slice(size)) for size in (*settings.origins, len(counts))]
    fewest = max(forecaster.fewest, forecaster.years * (season_length(counts) + 3))
    if forecaster.years and counts.period == "year":
        return Backtest((), "years have no seasons")
    if len(histories[0]) < fewest:
        return Backtest(
            (), f"it needs {fewest} periods to train on, and the first test has {len(histories[0])}"
        )
    request = Request(settings.horizon, seed, settings.order)
    try:
        return Backtest(
            tuple(
                forecaster.run(
                    histories,
                    request,
                    lambda done, step: progress(done, f"{step}: {forecaster.title}"),
                )
            )
        )
    except (ValueError, ArithmeticError, IndexError) as error:
        return Backtest((), f"it could not be fitted ({str(error).rstrip('.')[:150]})")
