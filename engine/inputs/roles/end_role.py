"""Which column closes an incident's window, as against its call, its case or its record."""

import numpy as np

from engine.inputs.cells.clock import DAY_SECONDS, HOUR_SECONDS
from engine.inputs.roles.candidates import ENOUGH, Candidate, Timeline
from engine.inputs.roles.choice import Roles
from engine.inputs.roles.doubts import Doubt
from engine.inputs.roles.stages import HANDLING, likeness, stage
from engine.inputs.roles.vocabulary import meanings


def find_end(start: Candidate, timeline: Timeline, roles: Roles, doubts: list[Doubt]) -> None:
    """Fill in the end's date, or its time alone, if the file has a window."""
    if "end" in roles or roles.get("end_time") == () or start.moments.by_month:
        return
    taken = {header for headers in roles.values() for header in headers}
    others = [
        c for c in timeline.candidates if taken.isdisjoint(c.dates) and not c.moments.by_month
    ]
    ends = sorted(
        (c for c in others if c.stage == "end" and not _precedes(c, start)),
        key=lambda c: _merit(c, start),
        reverse=True,
    )
    if ends:
        if _closes_window(ends[0], start, timeline, doubts):
            roles["end"] = ends[0].dates
            rival = next((c for c in ends[1:] if not c.same_as(ends[0]) and c.filled), None)
            if rival and _merit(ends[0], start) - _merit(rival, start) < 1:
                reason = "Both are named like an end, and follow the start."
                doubts.append(Doubt.between("end", ends[0].dates[0], rival.dates[0], reason))
    elif len(start.dates) == 1 and timeline.holds_windows(start.dates[0], dated=True):
        roles["end"] = start.dates
        if "end_time" not in roles:
            _find_end_time(start, timeline, roles)
    elif "end_time" not in roles and not _find_end_time(start, timeline, roles):
        _find_unnamed(start, others, roles, doubts)


def _precedes(end: Candidate, start: Candidate) -> bool:
    gaps = end.after(start)
    return bool(len(gaps) >= ENOUGH and np.mean(gaps < 0) > 0.5)


def _merit(end: Candidate, start: Candidate) -> float:
    return (
        likeness(end.name, start.name)
        + end.filled
        + np.mean(end.moments.timed)
        + end.remembered
        - end.stamped
        - 2 * (end.in_utc != start.in_utc)
        - 0.1 * len(end.dates + end.times)
    )


def _closes_window(
    end: Candidate, start: Candidate, timeline: Timeline, doubts: list[Doubt]
) -> bool:
    """A window's end is remembered, like its start. A call's or a record's is stamped later."""
    gaps = end.after(start)
    if "occurred" in meanings(end.name) or (end.remembered and start.stage not in HANDLING):
        return True
    if start.stage in HANDLING and start.stage != "report" and not end.remembered:
        return False
    if len(gaps) < ENOUGH:
        return True
    always_later = end.filled > 0.9 and np.mean(gaps > 0) > 0.95
    of_calls = any("response" in profile.words for profile in timeline.profiles.values())
    attended = any(
        other.stage in ("sent", "arrived")
        and len(after := end.after(other)) >= ENOUGH
        and np.mean(after >= 0) > 0.95
        for other in timeline.candidates
    )
    if always_later and (attended or (of_calls and end.stamped and start.stamped)):
        reason = "That column seems to say when the call was closed."
    elif end.stamped and not start.stamped:
        reason = "That column has seconds where the start has none, as a machine's stamp would."
    elif np.median(gaps) > 60 * DAY_SECONDS:
        reason = "That column is typically months after the start, like the end of a case."
    else:
        if np.median(gaps) > 30 * DAY_SECONDS or start.stage in HANDLING:
            reason = f"It is typically {np.median(gaps) / HOUR_SECONDS:,.0f} hours after the start."
            doubts.append(Doubt.between("end", end.dates[0], None, reason))
        return True
    doubts.append(Doubt.between("end", None, end.dates[0], reason))
    return False


def _find_end_time(start: Candidate, timeline: Timeline, roles: Roles) -> bool:
    """An end that has no date of its own. True if the file has a column named like one."""
    if start.times and timeline.holds_windows(start.times[0], dated=False):
        roles["end_time"] = start.times[:1]
        return True
    taken = {header for headers in roles.values() for header in headers}
    named = [p.header for p in timeline.times if stage(p.header) == "end" and p.header not in taken]
    if not named:
        return False
    times = timeline.completed((max(named, key=lambda header: likeness(header, start.name)),))
    end = timeline.candidate(start.dates, times)
    if start.stage not in HANDLING or end.remembered:
        roles["end_time"] = times
    return True


def _find_unnamed(
    start: Candidate, others: list[Candidate], roles: Roles, doubts: list[Doubt]
) -> None:
    """An end known only by its values: remembered like the start, and mostly hours after it."""
    for other in others:
        gaps = other.after(start)
        if (
            other.stage in ("plain", "start")
            and not other.times
            and start.remembered
            and other.remembered
            and len(gaps) >= ENOUGH
            and np.mean(gaps < 0) < 0.05
            and np.mean(gaps > 0) > 0.2
            and np.median(gaps) < 2 * DAY_SECONDS
            and not other.same_as(start)
        ):
            roles["end"] = other.dates
            reason = "Its name does not say so, but its times are rounded and follow the start."
            doubts.append(Doubt.between("end", other.dates[0], None, reason))
            return
