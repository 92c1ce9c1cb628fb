"""Warnings that the hours, as read, may not be those at which incidents happened."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.inputs.cells.clock import HOUR_SECONDS
from engine.inputs.cells.moments import Moments
from engine.inputs.roles.choice import Roles, free
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.stages import HANDLING, stage
from engine.inputs.roles.vocabulary import words

FEWEST_FOR_A_CYCLE = 300
FEWEST_FOR_HALVES = 60
MISNAMED = {"end": "the end of a window", "born": "a date of birth"}


def clock_warnings(
    start: Moments, rows: IntArray, roles: Roles, profiles: list[Profile], timezone: str | None
) -> Iterator[str]:
    header = roles["start"][0]
    clock = roles.get("start_time", (header,))[0]
    if (utc := int(start.utc[rows].sum())) and not timezone:
        yield (
            f'{utc:,} stamps in "{header}" are marked as UTC and were used as written. Some '
            "portals mean UTC and some mean local time. If these are UTC, every hour is off: "
            "choose the time zone on the Data page, or pass --timezone."
        )
    if timezone and np.isnan(start.ahead).all() and not start.dummy_clock:
        yield f'Times in "{header}" carry no UTC mark or offset, so {timezone} changed nothing.'
    named = next((name for name in (header, clock) if stage(name) in HANDLING), None)
    if named:
        yield (
            f'"{named}" is used as the start, but seems to say when incidents were reported or '
            "handled, which can be long after they happened."
        )
    elif (what := MISNAMED.get(stage(header))) and "stop" not in words(header):
        yield f'"{header}" is used as the start, but is named like {what}.'

    seconds = start.seconds[rows]
    hours = seconds[~np.isnan(seconds)] / HOUR_SECONDS
    if not len(hours):
        yield from _without_hours(start, header, roles, profiles)
    elif _lacks_halves(hours):
        yield (
            f'Every time in "{clock}" is from 1:00 to 12:59, so a.m. and p.m. seem to be lost and '
            "afternoons are read as mornings. Export the times on a 24-hour clock."
        )
    elif clock == header and np.isnan(start.ahead).all() and (quiet := _quiet_by_day(hours)):
        yield (
            f'Times in "{clock}" are fewest around {quiet}:00 and many before dawn, as in UTC. If '
            "they are UTC, every hour is off: say so in the reading rules, and choose a time zone."
        )


def _without_hours(
    start: Moments, header: str, roles: Roles, profiles: list[Profile]
) -> Iterator[str]:
    if start.by_month:
        yield (
            f'"{header}" gives only the month. Monthly trends and maps can use these incidents; '
            "nothing can be said about days or hours."
        )
        return
    if start.dummy_clock:
        yield (
            f'Every time in "{header}" is midnight, written in another time zone, so only the '
            "dates are used."
        )
    for profile in free(roles, profiles):
        timed = profile.is_time or (profile.is_date and profile.dates.has_clock)
        if (timed or profile.says("time", "hour")) and stage(profile.header) in ("start", "plain"):
            yield (
                f'"{header}" has no time of day, and "{profile.header}" was not taken for one. If '
                "it says when incidents happened, choose it as the start's time."
            )
            return


def _lacks_halves(hours: FloatArray) -> bool:
    varied = len(hours) >= FEWEST_FOR_HALVES and len(np.unique(hours[:5000] // 1)) >= 11
    return bool(varied and np.mean((hours < 1) | (hours >= 13)) < 0.005)


def _quiet_by_day(hours: FloatArray) -> int:
    """The quietest hour, if it is in the working day while the hours before dawn are busy."""
    counts = np.bincount(hours.astype(np.int64) % 24, minlength=24)
    around = counts + np.roll(counts, 1) + np.roll(counts, -1)
    quiet, dawn = int(around.argmin()), around[5]
    clear = dawn > max(1.6 * around[quiet], 0.8 * around.mean()) and dawn - around[
        quiet
    ] > 4 * np.sqrt(dawn)
    return quiet if len(hours) >= FEWEST_FOR_A_CYCLE and 8 <= quiet <= 14 and clear else 0
