"""Everything about a reading that the user can decide."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from zoneinfo import ZoneInfo

from engine.errors import InputError, check_choice

METRES_IN = {"m": 1.0, "ft": 0.3048, "km": 1000.0}


@dataclass(frozen=True)
class Rule:
    """A situation in a file, and what may be done about it. The first choice is the default."""

    situation: str
    choices: dict[str, str]


RULES = {
    "no-end": Rule(
        "No end, or end equal to start", {"exact": "Exact, at the start", "set-aside": "Set aside"}
    ),
    "end-time-only": Rule(
        "An end time with no end date",
        {"same-day": "The same day, or the next if before the start", "ignore": "Ignore the end"},
    ),
    "end-date-only": Rule(
        "An end date with no end time",
        {"end-of-day": "The end of that day", "ignore": "Ignore the end"},
    ),
    "date-only": Rule(
        "A start date with no time", {"whole-day": "That whole day", "set-aside": "Set aside"}
    ),
    "bare-hours": Rule(
        "Hours with no minutes",
        {"whole-hours": "Start of the first hour to end of the last", "exact": "On the hour"},
    ),
    "withheld-times": Rule(
        "An offence whose times are all 00:00, 00:01, 12:00 or 23:59",
        {"unknown": "Treated as unknown", "keep": "Used as written"},
    ),
    "unmarked-stamps": Rule(
        "Stamps with no mark of their time zone",
        {"local": "Local time", "utc": "UTC, converted to the chosen zone"},
    ),
    "end-before-start": Rule(
        "End before start",
        {"set-aside": "Set aside", "swap": "Swap them", "keep-start": "Keep the start alone"},
    ),
    "impossible-end": Rule(
        "An end that is impossible, or years after the file's period",
        {"set-aside": "Set aside", "keep-start": "Keep the start alone"},
    ),
    "over-a-week": Rule(
        "A window longer than a week",
        {"keep": "Kept; wraps round the week", "set-aside": "Set aside"},
    ),
    "repeated-id": Rule(
        "An incident id on several rows", {"merge": "One incident", "keep": "One incident a row"}
    ),
    "reused-id": Rule(
        "An id that comes round again at another time",
        {"separate": "Another incident", "merge": "The same incident"},
    ),
    "withdrawn": Rule(
        "A count of -1, or an unfounded flag",
        {"cancel": "Cancels its incident", "keep": "Counted like any row"},
    ),
    "identical-rows": Rule(
        "Identical rows with no id column", {"keep": "Kept", "merge": "One incident"}
    ),
    "strays": Rule(
        "Stray dates outside the file's period", {"set-aside": "Set aside", "keep": "Kept"}
    ),
    "heaped": Rule(
        "Times heaped on 00:00, 00:01, 12:00 or the 1st",
        {
            "excess": "The excess over nearby times is unknown",
            "keep": "Used as written",
            "unknown": "All treated as unknown",
        },
    ),
    "late-reports": Rule(
        "Recent incidents, whose days are not fully reported yet",
        {"adjust": "Allow for the missing reports", "ignore": "Count the days in full"},
    ),
    "gaps": Rule(
        "Days missing from the file, an area or an offence",
        {"adjust": "Not observed", "ignore": "Days with no incidents"},
    ),
    "part-days": Rule(
        "A day that is only partly in the file",
        {"adjust": "Part of a day", "ignore": "A whole day"},
    ),
    "bulk-entries": Rule(
        "Far too many incidents on one date",
        {"adjust": "Counted, but kept out of rates", "ignore": "An ordinary day"},
    ),
    "renamed": Rule(
        "An area or offence that was renamed or merged",
        {"adjust": "Counted as one", "ignore": "Each name as written"},
    ),
    "new-names": Rule(
        "An area or offence that is new",
        {"adjust": "Not compared with the time before", "ignore": "It had no incidents before"},
    ),
    "unassigned": Rule(
        "A changing share with no area or offence",
        {"adjust": "Allow for those left blank", "ignore": "Count as written"},
    ),
    "row-limit": Rule(
        "A file that stops at a round number of rows",
        {"adjust": "What was cut off is not observed", "ignore": "The file is whole"},
    ),
}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader's guesses and defaults. Anything left out is found or defaulted.

    `columns` maps a role to a header, or to several (year, month, day); none turns it off.
    `where` holds filters such as "offence=Burglary". `date_from` and `date_to` are inclusive.
    `rules` maps a name in `RULES` to one of its choices. `header_row` counts from 1.
    `kind` names the kind of data; `prefer` only settles a table that could be of several kinds.
    `crs` is the coordinate system of the x and y columns; `units` (m, ft or km) is enough where
    only distances are needed.
    """

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    where: tuple[str, ...] = ()
    date_from: date | None = None
    date_to: date | None = None
    timezone: str | None = None
    day_first: bool | None = None
    rules: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    kind: str | None = None
    prefer: tuple[str, ...] = ()
    crs: str | None = None
    units: str | None = None

    def __post_init__(self) -> None:
        for name, choice in self.rules.items():
            if name not in RULES:
                raise InputError(f'There is no rule "{name}". The rules are: {", ".join(RULES)}.')
            if choice not in RULES[name].choices:
                choices = ", ".join(RULES[name].choices)
                raise InputError(f'"{choice}" is no choice for {name}. Choose from: {choices}.')
        if self.date_from and self.date_to and self.date_from > self.date_to:
            raise InputError(
                f"The period starts ({self.date_from}) after it ends ({self.date_to}). Swap them."
            )
        if self.units is not None:
            check_choice(self.units, METRES_IN, "unit of distance")
        if self.timezone is not None:
            try:
                ZoneInfo(self.timezone)
            except (KeyError, ValueError, OSError) as error:
                raise InputError(
                    f'"{self.timezone}" is not a time zone. Use a name such as America/New_York.'
                ) from error

    def rule(self, name: str) -> str:
        """The choice in force for a rule."""
        return self.rules.get(name, next(iter(RULES[name].choices)))
