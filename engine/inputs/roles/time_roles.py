"""Which columns say when an incident started, ended and was reported."""

import numpy as np

from engine.errors import InputError
from engine.inputs.cells.clock import DAY_SECONDS
from engine.inputs.roles.candidates import ENOUGH, Candidate, Timeline, dawn_share
from engine.inputs.roles.choice import Roles, free
from engine.inputs.roles.doubts import Answer, Doubt, UndecidedError
from engine.inputs.roles.end_role import find_end
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.stages import AS_START, HANDLING, name_score, topic

NAME_IT = "Choose it under Columns, or pass --column start=HEADER."
CLOSE, EVEN = 2.0, 0.2
_NEVER_FIRST = ("born", "edited")


def find_time_roles(
    profiles: list[Profile], roles: Roles, day_first: bool | None, doubts: list[Doubt]
) -> None:
    """Fill in whichever of the start, end and report roles are still open."""
    timeline = Timeline(profiles, day_first)
    for role in ("start_time", "end_time", "reported_time"):
        if role in roles:
            roles[role] = timeline.completed(roles[role])
    if "start" not in roles:
        _find_start(timeline, roles, doubts)
    start = _settle("start", timeline, roles)
    find_end(start, timeline, roles, doubts)
    if "reported" not in roles and (report := _report(start, _open(timeline, roles))):
        roles["reported"] = report.dates
    elif "reported" not in roles and start.stage not in HANDLING:
        _doubt_no_report(start, _open(timeline, roles), doubts)
    for role in ("end", "reported"):
        if roles.get(role) and roles[role] != roles["start"]:
            _settle(role, timeline, roles)


def _settle(role: str, timeline: Timeline, roles: Roles) -> Candidate:
    """Give a role's date its time column, unless that is decided or has another role."""
    found = timeline.candidate(roles[role], roles.get(f"{role}_time"))
    taken = {header for headers in roles.values() for header in headers}
    if f"{role}_time" not in roles and found.times and found.times[0] not in taken:
        roles[f"{role}_time"] = found.times
    return found


def _open(timeline: Timeline, roles: Roles) -> list[Candidate]:
    taken = {header for headers in roles.values() for header in headers}
    return [c for c in timeline.candidates if taken.isdisjoint(c.dates)]


def _find_start(timeline: Timeline, roles: Roles, doubts: list[Doubt]) -> None:
    candidates = _open(timeline, roles)
    if not candidates:
        roles["start"] = (_named_as_date(list(timeline.profiles.values()), roles),)
        return
    # A month that only repeats a date's says nothing new.
    candidates = [
        c
        for c in candidates
        if not c.moments.by_month
        or not any(not o.moments.by_month and o.filled > 0.5 and c.same_as(o) for o in candidates)
    ]
    scores = {candidate: _start_score(candidate, candidates) for candidate in candidates}
    ranked = sorted(candidates, key=scores.__getitem__, reverse=True)
    leader = ranked[0]
    twins = [c for c in ranked if c is leader or _is_twin(c, leader)]
    best = max(twins, key=lambda twin: _clarity(twin, twins) + 0.01 * scores[twin])
    roles["start"] = best.dates
    rival = next((c for c in ranked if c not in twins and not c.same_as(best)), None)
    if rival is None:
        return
    margin = scores[leader] - scores[rival]
    doubt = Doubt("start", _answer(best), _answer(rival), _difference(best, rival))
    gaps = best.after(rival)
    if margin < EVEN and (not len(gaps) or np.mean(gaps != 0) > 0.5):
        raise UndecidedError(
            f'The start of an incident could be "{best.dates[0]}" or "{rival.dates[0]}". {NAME_IT}',
            doubt,
        )
    passed_over = [
        c for c in ranked if c not in twins and name_score(c.name) > name_score(leader.name) + 1
    ]
    if margin < CLOSE or leader.stage == rival.stage == "plain":
        doubts.append(doubt)
    elif passed_over and passed_over[0].filled > 0.05:
        other = passed_over[0]
        doubts.append(Doubt("start", _answer(best), _answer(other), _difference(best, other)))


def _named_as_date(profiles: list[Profile], roles: Roles) -> str:
    """Reading a column that is named as a date shows the user which cell is at fault."""
    for profile in free(roles, profiles):
        if profile.says("date") and len(profile.values):
            return profile.header
    headers = ", ".join(profile.header[:60] for profile in profiles[:80])
    raise InputError(f"No date column was found among: {headers}. Export one, or: {NAME_IT}")


def _start_score(candidate: Candidate, candidates: list[Candidate]) -> float:
    """The name, and then the values: a start is rarely blank, comes first and is remembered."""
    score = name_score(candidate.name) - 10 * (1 - candidate.filled)
    score += 0.7 * candidate.remembered + 0.3 * bool(candidate.moments.timed.any())
    if candidate.moments.by_month:
        return score - 4
    if _is_batch(candidate, candidates):
        score -= 6
    leads = [
        other.filled * _lateness(candidate, other)
        for other in candidates
        if other is not candidate and _could_lead(other, candidate, candidates)
    ]
    return score - 4 * max([0, *leads])


def _is_batch(candidate: Candidate, candidates: list[Candidate]) -> bool:
    """Whether it has so few days that it must date a load, a week or a period, not an incident."""
    most = max((other.days for other in candidates if other.stage != "born"), default=0)
    return (
        candidate.known.sum() >= ENOUGH
        and most >= 7
        and candidate.days * 5 <= most
        and (
            AS_START[candidate.stage] < 6
            or candidate.days == 1
            or not candidate.moments.timed.any()
        )
    )


def _could_lead(other: Candidate, candidate: Candidate, candidates: list[Candidate]) -> bool:
    if other.stage in _NEVER_FIRST or other.moments.by_month or _is_batch(other, candidates):
        return False
    gaps = candidate.after(other)
    return bool(
        len(gaps) > 0 and np.median(gaps) < 366 * DAY_SECONDS and not other.zone_apart(candidate)
    )


def _lateness(candidate: Candidate, other: Candidate) -> float:
    """From -1, always before the other, to 1. A few rows, or few that differ, show little."""
    order = np.sign(candidate.after(other))
    if len(order) < ENOUGH / 2:
        return 0
    return float(order.sum() / (np.abs(order).sum() + 3 + 0.02 * len(order)))


def _is_twin(candidate: Candidate, leader: Candidate) -> bool:
    """Whether it is the same moment again, and could stand in for it."""
    alike = candidate.stage == leader.stage or "plain" in (candidate.stage, leader.stage)
    possible = AS_START[candidate.stage] > 2 and candidate.known.sum() >= ENOUGH
    return (
        (alike or possible) and candidate.filled > 0.5 * leader.filled and candidate.same_as(leader)
    )


def _clarity(twin: Candidate, twins: list[Candidate]) -> float:
    """Of one moment's spellings, the best is local, fine, always there and in few columns."""
    moments = twin.moments
    shifted = [other for other in twins if other.moments.timed.any() and twin.zone_apart(other)]
    foreign = any(
        twin.in_utc
        if twin.in_utc != other.in_utc
        else dawn_share(moments.seconds) > dawn_share(other.moments.seconds)
        for other in shifted
    )
    fineness = np.mean(moments.timed * (1 - 0.2 * moments.bare_hour))
    return float(
        4 * twin.filled
        + 3 * fineness
        - 2 * foreign
        - 0.05 * len(twin.dates + twin.times)
        + 0.1 * (twin.stage == "start")
    )


def _answer(candidate: Candidate) -> Answer:
    return Answer({"start": candidate.dates, "start_time": candidate.times})


def _difference(chosen: Candidate, other: Candidate) -> str:
    if other.moments.by_month:
        return "The runner-up gives only the month."
    if other.filled < chosen.filled - 0.1:
        return f"The runner-up is blank on {1 - other.filled:.0%} of rows."
    gaps = other.after(chosen)
    later, earlier = (np.sum(way * gaps > 0) / max(len(gaps), 1) for way in (1, -1))
    return f"The runner-up is later on {later:.0%} of rows, and earlier on {earlier:.0%}."


def _report(start: Candidate, candidates: list[Candidate]) -> Candidate | None:
    """A report's moment, which does not come before the incident."""

    def is_report(candidate: Candidate) -> bool:
        order = np.sign(candidate.after(start))
        if candidate.moments.by_month or (len(order) >= ENOUGH and np.mean(order < 0) > 0.5):
            return False
        # Beside "when it happened", a later bare "start" is that of the case.
        opened = topic(candidate.name) - {"case"} == {"start"} and "occurred" in topic(start.name)
        return candidate.stage == "report" or (opened and bool(np.sum(order) > 0.2 * len(order)))

    return max(
        filter(is_report, candidates),
        key=lambda c: (
            4 * c.filled
            + np.mean(c.moments.timed)
            - 0.5 * len(topic(c.name))
            - 0.1 * len(c.dates + c.times)
        ),
        default=None,
    )


def _doubt_no_report(start: Candidate, candidates: list[Candidate], doubts: list[Doubt]) -> None:
    """A date that follows the start within days, under a name that does not say what it is."""
    for other in candidates:
        gaps = other.after(start)
        if (
            other.stage == "plain"
            and other.filled > 0.9
            and len(gaps) >= ENOUGH
            and np.mean(gaps < 0) < 0.1
            and np.mean(gaps > 0) > 0.2
            and np.median(gaps) < 14 * DAY_SECONDS
            and not other.same_as(start)
        ):
            reason = "That column follows the start as a report would, but is not named like one."
            doubts.append(Doubt.between("reported", None, other.dates[0], reason))
            return
