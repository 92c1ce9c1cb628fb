from dataclasses import dataclass

from incidentlab.analyses.options import Options


@dataclass(frozen=True, kw_only=True)
class CheckOptions(Options):
    """Say how a file is read: its columns, its period, and what became of every row."""

    command = "check"


COMMANDS = (CheckOptions,)
