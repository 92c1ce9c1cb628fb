from dataclasses import dataclass

from incidentlab.analyses.options import ByArea, ShiftSize


@dataclass(frozen=True, kw_only=True)
class BriefOptions(ShiftSize, ByArea):
    """Write the weekly brief, as brief.html and brief.xlsx in --out (by default, ./brief)."""

    command = "brief"


COMMANDS = (BriefOptions,)
