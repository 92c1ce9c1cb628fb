from dataclasses import dataclass

from incidentlab.analyses.options import AverageWeek, NextWeek, ShiftSize, option


@dataclass(frozen=True, kw_only=True)
class PlanOptions(AverageWeek, NextWeek, ShiftSize):
    """Choose the shift start times that cover the most incidents.

    With --next-week, --by, --origin and --model set the forecast. Without it, the options of
    `patrol` set the average week.
    """

    command = "plan"
    starts: str | None = option(None, "Allowed start hours, such as 6,14,22.", "HOURS")
    most_a_day: int | None = option(
        None, "The most shifts that start on a day.", low=0, label="Most a day"
    )
    fewest_a_day: int = option(0, "The fewest.", low=0, label="Fewest a day")
    same_start: str | None = option(
        None, "Days with the same starts: auto, weekend, or like Mon-Thu/Fri/Sat,Sun.", "GROUPS"
    )
    minimum_on_duty: int | None = option(
        None, "Staff round the clock, with at least this many.", low=0, label="Minimum on duty"
    )
    present: str | None = option(
        None,
        "Compare with, say, 'Mon-Fri 08-16; Sat 20-04'.",
        "SCHEDULE",
        label="Present schedule, to compare with",
    )
    next_week: bool = option(False, "Plan for the forecast, not the average week.")


COMMANDS = (PlanOptions,)
