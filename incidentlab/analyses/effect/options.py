from dataclasses import dataclass

from incidentlab.analyses.options import Options, option


@dataclass(frozen=True, kw_only=True)
class EffectOptions(Options):
    """Say whether an intervention changed the number of incidents, or plan how to tell."""

    command = "effect"
    start: str | None = option(None, "Its first day, as 2024-03-01, 2024-03 or 2024.", "DATE")
    end: str | None = option(None, "Its last day. [default: the end of the data]", "DATE")
    treated: list[str] | None = option(None, "What was treated; repeatable.", "COLUMN=VALUE")
    spots: str | None = option(None, "Or a saved list of hot spots.", "NAME")
    polygons: str | None = option(None, "Or a file of treated polygons.", "FILE")
    everywhere: bool = option(False, "Or the whole file, as one series.")
    by: str | None = option(None, "The column that names the units.", "COLUMN")
    controls: list[str] | None = option(
        None, "Control units, or a single series' control columns. [default: found]", "COLUMN=VALUE"
    )
    nearby: list[str] | None = option(None, "The surroundings, for displacement.", "COLUMN=VALUE")
    buffer: int = option(
        250,
        "Or the ground this near to what was treated.",
        "METRES",
        low=0,
        high=5000,
        label="Surroundings (metres)",
        kept="effect buffer",
    )
    cell: int | None = option(
        None,
        "Compare grid squares this wide.",
        "METRES",
        low=50,
        high=10_000,
        label="Grid squares (metres)",
        kept="effect cell",
    )
    method: str | None = option(
        None,
        "[default: chosen to suit the data]",
        "regression|synthetic|series",
        label="Method",
        kept="effect method",
    )
    zeros_are_real: bool = option(
        False, "Take no run of zeros for a gap.", label="Zeros are real", kept="effect zeros"
    )
    plan: bool = option(False, "Before starting: say how long it would take to see a fall.")
    fall: int = option(
        20,
        "The fall to plan for.",
        "PERCENT",
        low=1,
        high=99,
        label="Fall to look for (%)",
        kept="effect fall",
    )


COMMANDS = (EffectOptions,)
