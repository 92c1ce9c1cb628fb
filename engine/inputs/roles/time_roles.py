"""Which columns say when an incident started, ended and was reported."""

import numpy as np

from engine.errors import InputError
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.vocabulary import meanings

FORM_WORDS = frozenset({"date", "time", "hour", "minute", "year", "month", "day"})
NAME_IT = "Choose it under Columns, or pass --column start=HEADER."


def find_time_roles(profiles: list[Profile], roles: Roles) -> None:
    """Fill in whichever of the start, end and report roles are still open."""
    dates = [profile for profile in profiles if profile.is_date]
    if "start" not in roles:
        _find_start(profiles, dates, roles)
    assign(
        roles, "end", dates, lambda p: _moment(p.words) == "end" and _likeness(p, roles["start"])
    )
    assign(roles, "reported", dates, lambda p: _moment(p.words) == "report" and 9 - len(p.words))

    for role in ("start", "end", "reported"):
        _find_time(role, profiles, roles)


def _moment(words: frozenset[str]) -> str:
    """Which moment in a case's life a header is about."""
    if "clerical" in words:
        return "clerical"
    if "report" in words and "occurred" not in words:
        return "report"
    if "response" in words:
        return "response"
    return "end" if "end" in words and "start" not in words else "start"


def _likeness(profile: Profile, headers: tuple[str, ...]) -> float:
    """Above zero, and higher the more two headers share apart from words such as "date"."""
    ours = profile.words - FORM_WORDS
    theirs = frozenset().union(*map(meanings, headers)) - FORM_WORDS
    return 10 + len(ours & theirs) - 0.5 * len(ours ^ theirs)


def _start_score(profile: Profile) -> float:
    base = {"start": 10, "report": 5, "response": 4, "end": 2, "clerical": 1}[
        _moment(profile.words)
    ]
    return (
        base
        + 2 * profile.says("start")
        + 2 * profile.says("occurred")
        + profile.says("incident", "offence")
        + 0.5 * (profile.header.casefold() in ("date", "datetime"))
        - 6 * profile.says("person", "week", "month", "year")
    )


def _find_start(profiles: list[Profile], dates: list[Profile], roles: Roles) -> None:
    candidates = free(roles, dates)
    best = max(map(_start_score, candidates), default=-np.inf)
    if best < 10 and (parts := _date_parts(profiles, reports_too=not candidates)):
        roles["start"] = parts
        return
    # Reading a column that is named as a date shows the user which cell is at fault.
    candidates = (
        candidates or [p for p in free(roles, profiles) if p.says("date") and len(p.values)][:1]
    )
    best = max(map(_start_score, candidates), default=best)
    if not candidates:
        headers = ", ".join(profile.header[:60] for profile in profiles[:80])
        raise InputError(f"No date column was found among: {headers}. Export one, or: {NAME_IT}")
    tied = [profile for profile in candidates if _start_score(profile) == best]
    # "Incident Date" and "Incident Datetime" are one moment twice; other ties need the user.
    if (
        len(
            {
                profile.dates.days(False)[:200].tobytes() + profile.dates.days(True)[:200].tobytes()
                for profile in tied
            }
        )
        > 1
    ):
        names = " or ".join(f'"{profile.header}"' for profile in tied)
        raise InputError(f"The start of an incident could be {names}. {NAME_IT}")
    roles["start"] = (max(tied, key=lambda profile: profile.dates.has_clock).header,)


def _date_parts(profiles: list[Profile], reports_too: bool) -> tuple[str, ...]:
    """Separate year, month and day columns, if the file has all three."""
    for moment in ("start", "report") if reports_too else ("start",):
        parts = []
        for part in ("year", "month", "day"):
            matching = [
                p.header
                for p in profiles
                if part in p.words
                and p.words & {"year", "week", "hour"} <= {part}
                and _moment(p.words) == moment
                and (p.is_numeric or part == "month")
            ]
            parts += matching[:1]
        if len(set(parts)) == 3:
            return tuple(parts)
    return ()


def _find_time(role: str, profiles: list[Profile], roles: Roles) -> None:
    headers = roles.get(role, ())
    if f"{role}_time" in roles or (not headers and (role != "end" or role in roles)):
        return
    column = next((p for p in profiles if (p.header,) == headers), None)
    # Local midnight, written in UTC, is one or two dummy times of day.
    if column and column.dates.has_clock and not _is_shifted_midnight(column):
        return
    moment = _moment(meanings(headers[0])) if headers else "end"
    times = [p for p in profiles if _moment(p.words) == moment and p.is_time]
    if not times and role == "start" and moment != "start":
        times = [p for p in profiles if p.words <= FORM_WORDS and p.is_time]
    like = headers or roles["start"]
    assign(roles, f"{role}_time", times, lambda p: _likeness(p, like) - 0.1 * p.says("hour"))

    found = roles.get(f"{role}_time")
    if found and "hour" in meanings(found[0]):
        twin = meanings(found[0]) - {"hour"} | {"minute"}
        minutes = [p.header for p in profiles if p.words == twin and p.is_numeric]
        roles[f"{role}_time"] = (*found, *minutes[:1])


def _is_shifted_midnight(column: Profile) -> bool:
    dates = column.dates
    return bool((dates.offset == 0).any()) and len(set(dates.seconds[dates.offset == 0])) <= 2
