from dataclasses import dataclass

from incidentlab.analyses.options import ByArea, option


@dataclass(frozen=True, kw_only=True)
class OverviewOptions(ByArea):
    """Say what is going on: the latest figures, and the few things most worth knowing."""

    command = "overview"
    beside: list[str] | None = option(
        None, "Give twice, to set two parts side by side.", "COLUMN=VALUE|FIRST..LAST"
    )


COMMANDS = (OverviewOptions,)
