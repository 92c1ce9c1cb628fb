from dataclasses import dataclass

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class CompareOptions(Options):
    """Test forecasters on past periods, rank them, and recommend a forecast."""

    command = "compare"
    horizon: int | None = option(
        None,
        "Periods to test and forecast. [default: test 1, forecast 5]",
        low=1,
        high=60,
        label="Periods ahead to test",
        kept="compare horizon",
    )
    design: str = option("rolling", "Where the tests start.", "rolling|paper", label="Test on")
    models: str | None = option(None, "Only these, with commas between.", "NAMES")
    order: str | None = option(
        None, "Set arima_auto's order by hand.", "P,D,Q", label="ARIMA order"
    )
    what_if: int | None = option(
        None,
        "Suppose the next period has this many.",
        low=0,
        label="What if the next period has this many?",
    )
    past_model: str | None = option(None, flag=None, label="Model", kept="origin model")
    past_origin: int | None = option(None, flag=None, label="Trained up to", kept="origin")


COMMANDS = (CompareOptions,)
