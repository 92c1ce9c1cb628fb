from dataclasses import dataclass

from incidentlab.analyses.options import Options, option

COUNTED = ("incidents", "counts", "panel")


@dataclass(frozen=True, kw_only=True)
class _PerPerson(Options):
    population: str | None = option(None, "A table of year and population: test rates.", "FILE")


@dataclass(frozen=True, kw_only=True)
class _Sampled(_PerPerson):
    kinds = COUNTED
    backend: str = option("native", "What samples the posterior.", "native|stan")
    horizon: int = option(5, "Periods to forecast.", low=1, high=60, kept="trend horizon")


@dataclass(frozen=True, kw_only=True)
class TrendOptions(_Sampled):
    """Estimate the long-run trend, by regression and by a Gaussian process."""

    command = "trend"
    prior: str = option("strong", "The timescale prior.", "strong|weak")
    population_growth: float | None = option(
        None, "Growth to compare with.", "PERCENT", label="Population growth over the record (%)"
    )
    ratio: str | None = option(None, "Compare two periods.", "LATER,EARLIER")


@dataclass(frozen=True, kw_only=True)
class ChangeOptions(_Sampled):
    """Tell a steady rate, a drift, a trend and a sudden change apart, and forecast."""

    command = "changepoints"
    priors: str = option("default", "Scaled to the data, or Lei's.", "default|paper")
    at_least: int | None = option(
        None, "Give the chance of this many or more.", low=0, label="Chance of at least this many"
    )
    model: str | None = option(None, flag=None, label="Model", kept="change model")


@dataclass(frozen=True, kw_only=True)
class JoinpointOptions(_PerPerson):
    """Find where a trend bends, in counts, rates or polls, with the percent change between."""

    command = "joinpoint"
    most: int | None = option(
        None,
        "The most joinpoints. [default: up to 4]",
        "K",
        flag="--max",
        label="Most joinpoints",
        kept="joinpoints",
    )
    step: int | None = option(
        None, "Days (polls) or periods between candidates.", "N", label="Step between candidates"
    )
    event: list[str] | None = option(None, "Mark an event.", "'DATE NAME'")


@dataclass(frozen=True, kw_only=True)
class AllMethods(ChangeOptions, TrendOptions, JoinpointOptions):
    """The page sets the three commands' reports side by side."""


COMMANDS = (TrendOptions, ChangeOptions, JoinpointOptions)
