from dataclasses import dataclass

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class HotspotOptions(Options):
    """Choose the few places that will hold the most incidents, and when to visit each.

    The forecast starts the day after the data end, or after --to.
    """

    command = "hotspots"
    offence: list[str] | None = option(None, "Target this; the rest stay as evidence.", "VALUE")
    cover: float | None = option(
        None, "Area to cover. [default: 1% of the land with incidents]", "KM2", label="Cover (km²)"
    )
    horizon: int = option(
        91, "Days ahead.", "DAYS", low=1, high=730, label="Days ahead", kept="hot spot horizon"
    )
    width: int = option(
        150, "The narrowest spot.", "METRES", low=30, high=5000, label="Spot width (m)"
    )
    leave_out_stacked: bool = option(
        False, "Leave out points stacked on one address.", label="Leave out stacked addresses"
    )
    visits: int = option(21, "Visits a week.", low=1, high=672, kept="visits")
    visit_minutes: int = option(15, "A visit's length.", low=1, high=240, label="Minutes a visit")
    visit_hours: str | None = option(
        None, "Visit only between these hours, such as 18-2.", "FROM-TO", label="Between the hours"
    )
    sheets: int = option(
        20, "Write a sheet for this many spots; 0 for all.", low=0, label="Spots with a sheet"
    )
    save: str | None = option(None, "Keep the spots, to judge their effect later.", "NAME")
    hours: int = option(40, flag=None, low=1, high=168, label="Busiest hours", kept="map hours")
    cell: int = option(500, flag=None, label="Cell width")


COMMANDS = (HotspotOptions,)
