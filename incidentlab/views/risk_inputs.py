"""From a reading to what the state models need, the same way for the page and the command."""

from collections.abc import Callable
from typing import Any

from engine.datasets import RegionPanel, as_counts
from engine.inputs import Reading, Source, join_covariates, panel_of
from engine.risk import National, NationalSettings, forecast_national
from engine.samples.catalogue import national_history


def panel_for(reading: Reading, covariates: Source | None) -> tuple[RegionPanel, tuple[str, ...]]:
    """The panel, and warnings about how it was made."""
    panel, warnings = (
        (reading.data, ()) if reading.report.kind == "panel" else panel_of(reading.data)
    )
    if covariates:
        panel, more = join_covariates(panel, covariates)
        warnings += more
    return panel, warnings


def national_for(
    reading: Reading,
    panel: RegionPanel,
    year: int | None,
    years: int,
    typed: float | None,
    fitted: Callable[..., Any],
) -> National:
    year = int(panel.years[-1]) + 1 if year is None else year
    if typed is not None:
        return National.typed(typed, year, years)
    return fitted(
        forecast_national,
        national_history(reading) or as_counts(panel),
        NationalSettings(year, years),
    )
