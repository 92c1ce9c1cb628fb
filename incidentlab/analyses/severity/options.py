from dataclasses import dataclass

from incidentlab.analyses.options import LargeIncident, option


@dataclass(frozen=True, kw_only=True)
class SeverityOptions(LargeIncident):
    """Give the chance of a large incident in the years ahead, and how often one comes."""

    command = "severity"
    years: float | None = option(
        None,
        "Years from the end of the data. [default: 10, or 1 for a record under 5 years]",
        "Y",
        label="Within (years)",
        kept="severity years",
    )
    threshold: float | None = option(
        None,
        "The least size that counts. [default: the data's own]",
        "N",
        label="Least size that counts",
        kept="size threshold",
    )


COMMANDS = (SeverityOptions,)
