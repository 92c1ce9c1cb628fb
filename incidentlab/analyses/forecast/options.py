from dataclasses import dataclass

from incidentlab.analyses.options import NextWeek, PatrolHours, option


@dataclass(frozen=True, kw_only=True)
class ForecastOptions(PatrolHours, NextWeek):
    """Forecast the next 168 hours, for all incidents or for each area."""

    command = "forecast"
    backtest: int = option(
        0,
        "Also test every model on past weeks.",
        "WEEKS",
        low=0,
        high=104,
        label="Past weeks to test",
        kept="backtest weeks",
        on_page=8,
    )
    test_deep: bool | None = option(
        None, flag=None, label="Also test DeepCensored", kept="backtest deep", on_page=False
    )
    area: str | None = option(None, flag=None, label="Show", kept="area shown")
    rank_by: str = option("Expected", flag=None, label="Rank by")


COMMANDS = (ForecastOptions,)
