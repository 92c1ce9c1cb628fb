from dataclasses import dataclass

from incidentlab.analyses.options import LargeIncident, option


@dataclass(frozen=True, kw_only=True)
class StateOptions(LargeIncident):
    """Share a national forecast among the US states and kinds of place."""

    command = "states"
    model: str = option(
        "pooled",
        "How states share the risk.",
        "population|zip|pooled",
        label="Model",
        kept="state model",
    )
    year: int | None = option(
        None, "[default: the one after the data]", label="Year", kept="risk year"
    )
    years: int = option(
        1,
        "How many years, from that one.",
        low=1,
        high=10,
        label="Number of years",
        kept="risk years",
    )
    zero: str | None = option(None, "Covariates of the zero part.", "COLUMNS")
    count: str | None = option(None, "Covariates of the count part.", "COLUMNS")
    national: float | None = option(
        None, "Incidents a year, in place of the forecast.", label="National incidents a year"
    )
    covariates: str | None = option(None, "More columns by state and year.", "FILE")
    state: str | None = option(None, "[default: the one with the most]")
    own_places: bool = option(
        False,
        "Take the shares of kinds of place from the data.",
        label="Use the shares in my data",
        on_page=True,
    )
    measure: str = option("chance", flag=None, label="The map shows", kept="measure shown")
    minus: str = option("population", flag=None, label="Minus", kept="other model")
    site: tuple | None = option(None, flag=None)


COMMANDS = (StateOptions,)
