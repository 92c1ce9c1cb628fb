from dataclasses import dataclass

from incidentlab.analyses.options import AverageWeek, ByArea, PatrolHours, option


@dataclass(frozen=True, kw_only=True)
class PatrolOptions(ByArea, AverageWeek, PatrolHours):
    """Estimate when in the week incidents happen, and which patrol hours cover the most."""

    command = "patrol"
    shown: tuple[str, ...] = option((), flag=None)


COMMANDS = (PatrolOptions,)
