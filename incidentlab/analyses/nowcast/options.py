from dataclasses import dataclass

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class NowcastOptions(Options):
    """Estimate a slow monthly series' unpublished months from faster indicators."""

    command = "nowcast"
    target: str | None = option(None, "[default: the series that ends first]", "COLUMN")
    use: str | None = option(None, "The indicators.", "COLUMNS")
    as_of: str | None = option(None, "Use only what was published by then.", "MONTH")
    series: list[str] | None = option(
        None, "Set lag, delay, yearly, seasonal, detrend or unfinished.", "NAME:KEY=VALUE"
    )
    select: bool = option(False, "Choose indicators and lags by forward selection.", kept="select")
    order: int = option(
        2, "The order of the autoregressions.", label="Months of memory", kept="ar order"
    )
    horizon: int = option(
        3, "Months to forecast past the last.", label="Months to forecast", kept="months ahead"
    )
    since: str | None = option(None, "Say what moved the estimate since then.", "MONTH")
    backtest: int = option(
        0,
        "Test on past vintages.",
        "YEARS",
        low=0,
        high=50,
        label="Years of monthly vintages",
        kept="vintage years",
        on_page=5,
    )


COMMANDS = (NowcastOptions,)
