"""What the user can choose about the weekly model."""

import re
from dataclasses import dataclass

from engine.errors import InputError
from engine.patrol.hours import DAY_NAMES
from engine.patrol.penalties import Groups

WEEKDAYS_AND_WEEKEND: Groups = ((0, 1, 2, 3, 4), (5, 6))
CRITERIA = ("evidence", "aic")


@dataclass(frozen=True)
class PatrolSettings:
    """`groups` is None to search for day groups, a number of groups, or the groups themselves.

    Days in a soft group are drawn towards each other; in a hard group they are identical.
    `criterion` tunes the model: the Bayesian "evidence", or the paper's "aic".
    """

    groups: int | Groups | None = None
    hard_groups: bool = False
    criterion: str = "evidence"

    def __post_init__(self) -> None:
        if self.criterion not in CRITERIA:
            raise InputError(f'"{self.criterion}" is no criterion. Choose evidence or aic.')
        if isinstance(self.groups, int):
            if not 1 <= self.groups <= 7:
                raise InputError(f"Seven days cannot make {self.groups} groups. Choose 1 to 7.")
        elif self.groups is not None:
            if sorted(day for group in self.groups for day in group) != list(range(7)):
                raise InputError(
                    "Every day must be in exactly one group, as in Mon-Thu/Fri/Sat,Sun."
                )
            ordered = tuple(sorted(tuple(sorted(group)) for group in self.groups if group))
            object.__setattr__(self, "groups", ordered)


def parse_groups(text: str) -> int | Groups | None:
    """Read "auto", a number, "weekend", or groups such as "Mon-Thu/Fri/Sat,Sun"."""
    text = text.strip().lower()
    if text in ("auto", "weekend"):
        return None if text == "auto" else WEEKDAYS_AND_WEEKEND
    if text.isdecimal():
        return int(text)
    return tuple(
        tuple(day for part in group.split(",") for day in days_named(part))
        for group in re.split(r"[/;|]", text)
    )


def days_named(text: str) -> list[int]:
    """The days in a lower-case name or range, such as "fri-mon"."""
    ends = []
    for word in (word.strip() for word in re.split(r"[-–]", text)):
        matching = [i for i, name in enumerate(DAY_NAMES) if name.lower().startswith(word)]
        if len(matching) != 1:
            raise InputError(
                f'"{word}" is not a day. Write days as Mon-Thu or Sat,Sun. '
                "Day groups are auto, weekend, a number, or like Mon-Thu/Fri/Sat,Sun."
            )
        ends += matching
    return [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
