"""Which columns hold an incident's area, offence, state, kind of place and street address."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.values import is_missing
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.doubts import Doubt
from engine.inputs.roles.id_role import find_id
from engine.inputs.roles.measures import state_share
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.stages import likeness
from engine.inputs.roles.vocabulary import unknown_words, words
from engine.inputs.roles.words import OFFENCE_VALUE, STREET_VALUE
from engine.limits import MOST_AREAS

AREA_RANKS = {"beat": 4, "precinct": 3, "district": 2, "neighbourhood": 1, "town": 0.4}
YES = frozenset({"y", "yes", "true", "t", "1", "1.0", "x", "si", "sim", "oui", "ja", "unfounded"})
_NO = frozenset({"n", "no", "false", "f", "0", "0.0", "nao", "non", "nein", "nee", "u"})
_NUMBERED = re.compile(r"^\d[\dx]*[a-z]? .*[a-z]|[a-z],? \d+$")
_HOUSE_NUMBER = re.compile(r"^\d[\dx]{0,5}(\.0|[a-z]|-\d+)?( block| blk)?$")
CLOSE = 0.3


def find_detail_roles(
    table: Table, profiles: list[Profile], roles: Roles, doubts: list[Doubt]
) -> None:
    """Fill in whichever of the roles that are not about time or coordinates are still open."""
    profiles = [p for p in profiles if len(p.values) and not (p.is_date or p.is_month or p.is_time)]
    _find_withdrawals(table, profiles, roles)
    find_id(table, profiles, roles, doubts)
    labels = [p for p in profiles if not _is_flag(p)]
    _choose(roles, "area", labels, _area_score, doubts)
    assign(roles, "state", profiles, _state_score)
    _find_address(labels, roles)
    assign(roles, "place", labels, _place_score)
    _choose(roles, "offence", labels, _offence_score, doubts)


def _choose(
    roles: Roles,
    role: str,
    profiles: list[Profile],
    score: Callable[[Profile], float],
    doubts: list[Doubt],
) -> None:
    """Assign a role, and doubt it if a close rival groups the rows in another way."""
    if role in roles:
        return
    scores = {profile: score(profile) for profile in free(roles, profiles)}
    ranked = sorted((p for p in scores if scores[p] > 0), key=scores.__getitem__, reverse=True)
    if not ranked:
        return
    roles[role] = (ranked[0].header,)
    for rival in ranked[1:]:
        if scores[ranked[0]] - scores[rival] < CLOSE and not _nested(ranked[0], rival):
            reason = "Both are named alike, and they group the rows differently."
            doubts.append(Doubt.between(role, ranked[0].header, rival.header, reason))
            return


def _nested(first: Profile, second: Profile) -> bool:
    """Whether one column's value nearly always settles the other's, as a beat does its district."""
    both = ~(is_missing(first.cells) | is_missing(second.cells))
    cells = pd.DataFrame(
        {i: p.cells.filter(both).to_pandas() for i, p in enumerate((first, second))}
    )
    pairs = cells.value_counts()
    return any(pairs.groupby(level=i).max().sum() >= 0.85 * both.sum() for i in (0, 1))


def _is_flag(profile: Profile) -> bool:
    values = {plain(text) for text in set(profile.texts)} if profile.variety <= 6 else {""}
    return values <= YES | _NO and not (profile.is_numeric and profile.says(*AREA_RANKS))


def _share(profile: Profile, pattern: re.Pattern[str]) -> float:
    texts = profile.texts[:: len(profile.texts) // 400 + 1]
    return float(np.mean([bool(pattern.search(plain(text[:200]))) for text in texts]))


def _find_withdrawals(table: Table, profiles: list[Profile], roles: Roles) -> None:
    """A count that is 1 or -1, and a flag that says unfounded."""
    if "withdrawn" in roles:
        return
    counts = [
        p.header
        for p in free(roles, profiles)
        if p.says("count")
        and mostly(p.numbers == 1)
        and any(table.columns[p.header].index(text).as_py() >= 0 for text in ("-1", "-1.0"))
    ]
    flags = [p.header for p in free(roles, profiles) if p.says("unfounded") and _is_flag(p)]
    if counts or flags:
        roles["withdrawn"] = (*counts[:1], *flags[:1])


def _area_score(profile: Profile) -> float:
    """The police's own areas, finest first; named before numbered, and filled before patchy."""
    manner = (
        0.02 * (not profile.is_numeric)
        + 0.01 * profile.filled
        - 0.005 * len(profile.words - {"description"} | unknown_words(profile.header))
        - 0.1 * profile.says("former")
    )
    return _area_rank(profile) * (1 + manner) * min(1, profile.filled + 0.1) ** 2


def _area_rank(profile: Profile) -> float:
    rank = max((rank for word, rank in AREA_RANKS.items() if word in profile.words), default=0)
    if not rank or profile.says("person", "coordinate", "count", "time", "duration"):
        return 0
    if profile.is_numeric and mostly(profile.numbers % 1 > 0):
        return 0
    uses = pd.Series(profile.texts).value_counts(normalize=True)
    # Areas of a few blocks each are too many to plan by.
    countless = len(uses) > 0.4 * MOST_AREAS and uses[uses == uses.min()].sum() > 0.1
    if profile.says("civic") or rank == AREA_RANKS["town"]:
        drawn = "computed" not in profile.header and not countless and uses.max() < 0.9
        return drawn * (0.3 if profile.says("civic") else rank)
    if profile.says("category") or _share(profile, STREET_VALUE) > 0.6:
        return 0.2
    if countless or len(uses) == 1:
        return rank / (5 if countless else 20)
    return min(rank, 0.9) if profile.says("report") else rank


def _state_score(profile: Profile) -> float:
    share = state_share(profile)
    return (share > 0.6) * (1 + share) + profile.says("state") * max(
        0.1, 2 - 0.5 * len(profile.words)
    )


def _find_address(profiles: list[Profile], roles: Roles) -> None:
    """The street, followed by the column of its numbers if it has none of its own."""
    assign(roles, "address", profiles, _address_score)
    street = next((p for p in profiles if (p.header,) == roles.get("address")), None)
    if not street or _share(street, _NUMBERED) > 0.3:
        return
    numbers = [
        p
        for p in free(roles, profiles)
        if (p.says("address") or (p.words == {"id"} and p.variety < 0.9 * len(p.values)))
        and not p.says("postcode", "civic", "person", "code", "category")
        and not {"group", "id"} & set(words(p.header))
        and _share(p, _HOUSE_NUMBER) > 0.8
    ]
    if numbers:
        roles["address"] += (max(numbers, key=lambda p: likeness(p.header, street.header)).header,)


def _address_score(profile: Profile) -> float:
    """Street text; best with its house or block number."""
    if profile.is_numeric or profile.says("person", "category", "postcode", "town", "state"):
        return 0
    streets = _share(profile, STREET_VALUE)
    varied = profile.variety > min(20, len(profile.values) / 10)
    if not (profile.says("address") and (varied or streets > 0.5)) and not (
        profile.says("location", "place") and streets > 0.4
    ):
        return 0
    worded = _share(profile, re.compile(r"[a-z]{3}"))
    numbered = _share(profile, _NUMBERED)
    return (
        (worded > 0.6) * (1 + streets + numbered + 0.5 * profile.says("address")) * profile.filled
    )


def _place_score(profile: Profile) -> float:
    if profile.is_numeric or profile.says("address", "offence", "town", "postcode", "state"):
        return 0
    typed = profile.says("category", "description")
    few = profile.variety <= min(100, len(profile.values) / 5)
    if profile.says("place"):
        return 2 + typed + few - 2 * ("property" in profile.header.casefold())
    return profile.says("location") * (typed + few) * 1.25


def _offence_by_name(profile: Profile, named: float, crimes: float) -> float:
    """For codes, kinds of call, and crimes in words that the reader does not know."""
    about = {"offence", "incident", "category", "description", "code", "called", "response"}
    if profile.variety == 1 or not profile.words - {"end", "start", "form"} <= about:
        return 0
    if not _names_offence(profile) and crimes <= 0.02:
        of_something_else = unknown_words(profile.header) or "name" in words(profile.header)
        if of_something_else:
            return 0
    named += 0.5 * profile.says("incident", "called") * (named > 0 or not profile.is_numeric)
    worded = _share(profile, re.compile(r"[a-z]{4}"))
    return 0.5 * named * (0.4 + 0.6 * worded + 3 * crimes) * profile.filled


def _names_offence(profile: Profile) -> bool:
    kind_of_crime = profile.says("category") and OFFENCE_VALUE.search(plain(profile.header))
    return profile.says("offence") or bool(kind_of_crime)


def _offence_score(profile: Profile) -> float:
    """Names of crimes in the cells count most, and a short list of them beats a long one."""
    if profile.says("person", "place", "location", "address", "weapon", "count", *AREA_RANKS):
        return 0
    if profile.says("edited", "created") or (profile.says("id") and profile.is_numeric):
        return 0
    named = _names_offence(profile) + 0.5 * profile.says("category", "description")
    crimes = _share(profile, OFFENCE_VALUE)
    narrative = len(profile.values) >= 50 and profile.variety > 0.6 * len(profile.values)
    if narrative and (crimes < 0.15 or not profile.says("offence", "category")):
        return 0
    if crimes < 0.15:
        return _offence_by_name(profile, named, crimes)
    return max(
        0.1,
        3
        + crimes
        + named
        - 0.5 * np.log10(profile.variety)
        - 0.1 * len(profile.words)
        - 3 * (1 - profile.filled)
        - 1.5 * (profile.variety <= 3 and crimes < 0.9)
        - profile.says("closed")
        - 0.4 * profile.says("former"),
    )
