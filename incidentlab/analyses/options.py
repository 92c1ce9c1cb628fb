"""An option is declared once, for its flag, its control and remembered value, and the command
that a page prints. Nothing heavy may be imported here or by any `options.py`: `--help` reads them.
"""

from collections.abc import Sequence
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar


@dataclass(frozen=True)
class Option:
    """`flag` defaults to the field's name; None keeps the option off the command line.

    Either of `label` (by default, the help) and `kept` (by default, the name in words) gives it a
    control. Its value is remembered under `kept`, which must never change, and starts from
    `on_page` where that differs from the command's default.
    """

    help: str = ""
    metavar: str | None = None
    flag: str | None = ""
    low: float | None = None
    high: float | None = None
    label: str = ""
    kept: str = ""
    on_page: Any = None


def option(default: Any, help: str = "", metavar: str | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(help, metavar, **more)})


def flag_of(declared: Field) -> str | None:
    flag = declared.metadata["option"].flag
    return "--" + declared.name.replace("_", "-") if flag == "" else flag


def kept_as(declared: Field) -> str:
    about = declared.metadata["option"]
    return about.kept or (declared.name.replace("_", " ") if about.label else "")


@dataclass(frozen=True, kw_only=True)
class Options:
    """A command's options. The subclass's docstring is its help.

    `kinds` are the kinds of data that the command takes, if fewer than its page does.
    """

    command: ClassVar[str]
    kinds: ClassVar[tuple[str, ...]] = ()

    def flags(self) -> tuple[str, ...]:
        """The command-line words for whatever differs from the defaults."""
        words: list[str] = []
        for declared in fields(self):
            value, flag = getattr(self, declared.name), flag_of(declared)
            if not flag or value in (declared.default, None, []):
                continue
            if isinstance(value, tuple):
                value = ",".join(map(str, value))
            for each in value if isinstance(value, list) else [value]:
                words += [flag] if each is True else [flag, str(each)]
        return tuple(words)

    def narrowed(self, kind: type["Options"]) -> Any:
        """These options as one of the classes that they inherit from."""
        return kind(**{each.name: getattr(self, each.name) for each in fields(kind)})


def listed(names: str | Sequence[str] | None) -> tuple[str, ...] | None:
    """The names in a comma-separated option, or as a page chose them; None if not given."""
    if isinstance(names, str):
        return tuple(filter(None, map(str.strip, names.split(","))))
    return None if names is None else tuple(names)


@dataclass(frozen=True, kw_only=True)
class ByArea(Options):
    by: str | None = option(None, "The column of areas.", "COLUMN")


@dataclass(frozen=True, kw_only=True)
class PatrolHours(Options):
    hours: int = option(
        112, "Patrol hours a week.", low=1, high=168, kept="patrol hours", on_page=40
    )


@dataclass(frozen=True, kw_only=True)
class ShiftSize(Options):
    shift_hours: int = option(8, "A shift's length.", low=1, high=24, label="Shift length (hours)")
    shifts: int = option(14, "Shifts a week.", low=1, kept="shifts")


@dataclass(frozen=True, kw_only=True)
class AverageWeek(Options):
    groups: str = option(
        "auto", "Day groups: auto, weekend, a number, or like Mon-Thu/Fri/Sat,Sun."
    )
    hard_groups: bool = option(False, "Make the days in a group identical.", kept="hard groups")
    criterion: str = option(
        "evidence", "What to tune on.", "evidence|aic", label="Tune the smoothing by"
    )


@dataclass(frozen=True, kw_only=True)
class NextWeek(ByArea):
    origin: str | None = option(None, "[default: the midnight after the data]", "DATETIME")
    model: str = option(
        "auto",
        "auto, structured, deep, aoristic, pooled, flat, ets or arima.",
        "NAME",
        label="Model",
        kept="forecast model",
    )
    architecture: str = option(
        "extended", "The deep model's form.", "extended|paper", label="Architecture"
    )
    holidays: str = option(
        "auto",
        "Whose public holidays to try: auto, none, or a code such as US or GB-SCT.",
        "COUNTRY",
        label="Public holidays",
        kept="holiday calendar",
    )
    carry_on: bool = option(
        False, "Train on from an earlier export's network.", flag="--continue", kept="continue"
    )


@dataclass(frozen=True, kw_only=True)
class LargeIncident(Options):
    size: str | None = option(
        None,
        "The column of sizes, such as the number killed. [default: by its name]",
        "COLUMN",
        label="Size",
        kept="size column",
    )
    at_least: float | None = option(
        None,
        "The size to give the chance of. [default: the largest seen]",
        "N",
        label="At least",
        kept="size at least",
    )
