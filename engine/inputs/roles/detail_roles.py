"""Which columns hold an incident's area, offence, state, kind of place and street address."""

import re
from collections.abc import Callable
from functools import partial

import pandas as pd

from engine.inputs.cells.calendar_words import plain
from engine.inputs.cells.values import is_missing
from engine.inputs.files.table import Table
from engine.inputs.roles.area_role import AREA_RANKS, compact_area, placed_area_score, ranked_places
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.doubts import Doubt
from engine.inputs.roles.id_role import find_id
from engine.inputs.roles.measures import state_share
from engine.inputs.roles.offence_role import is_guessed, offence_score
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.stages import likeness
from engine.inputs.roles.vocabulary import words
from engine.inputs.roles.words import STREET_VALUE

YES = frozenset({"y", "yes", "true", "t", "1", "1.0", "x", "si", "sim", "oui", "ja", "unfounded"})
_NO = frozenset({"n", "no", "false", "f", "0", "0.0", "nao", "non", "nein", "nee", "u"})
_NUMBERED = re.compile(r"^\d[\dx]*[a-z]? .*[a-z]|[a-z],? \d+$")
_HOUSE_NUMBER = re.compile(r"^\d[\dx]{0,5}(\.0|[a-z]|-\d+)?( block| blk)?$")
CLOSE = 0.3


def find_detail_roles(
    table: Table, profiles: list[Profile], roles: Roles, doubts: list[Doubt]
) -> None:
    """Fill in whichever of the roles that are not about time or coordinates are still open."""
    pair = {*roles.get("longitude", roles.get("x", ())), *roles.get("latitude", roles.get("y", ()))}
    places = ranked_places([profile for profile in profiles if profile.header in pair])
    profiles = [p for p in profiles if len(p.values) and not (p.is_date or p.is_month or p.is_time)]
    _find_withdrawals(table, profiles, roles)
    find_id(table, profiles, roles, doubts)
    labels = [p for p in profiles if not _is_flag(p)]
    _choose(roles, "area", labels, partial(placed_area_score, places=places), doubts)
    assign(roles, "state", profiles, _state_score)
    _find_address(labels, roles)
    assign(roles, "place", labels, _place_score)
    _find_offence(labels, roles, doubts)
    if "area" not in roles and (area := compact_area(free(roles, labels), places)):
        roles["area"] = (area.header,)
        reason = "Its name does not say so, but incidents that share its value lie close together."
        doubts.append(Doubt.between("area", area.header, None, reason))


def _find_offence(profiles: list[Profile], roles: Roles, doubts: list[Doubt]) -> None:
    if "offence" in roles:
        return
    before = len(doubts)
    _choose(roles, "offence", profiles, offence_score, doubts)
    chosen = next((p for p in profiles if (p.header,) == roles.get("offence")), None)
    if chosen and len(doubts) == before and is_guessed(chosen):
        reason = "Neither its name nor its values say that it holds offences."
        doubts.append(Doubt.between("offence", chosen.header, None, reason))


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
    return values - {"not applicable"} <= YES | _NO and not (
        profile.is_numeric and profile.says(*AREA_RANKS)
    )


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


def _state_score(profile: Profile) -> float:
    share = state_share(profile)
    return (share > 0.6) * (1 + share) + profile.says("state") * max(
        0.1, 2 - 0.5 * len(profile.words)
    )


def _find_address(profiles: list[Profile], roles: Roles) -> None:
    """The street, followed by the column of its numbers if it has none of its own."""
    assign(roles, "address", profiles, _address_score)
    street = next((p for p in profiles if (p.header,) == roles.get("address")), None)
    if not street or street.share(_NUMBERED) > 0.3:
        return
    numbers = [
        p
        for p in free(roles, profiles)
        if (p.says("address") or (p.words == {"id"} and p.variety < 0.9 * len(p.values)))
        and not p.says("postcode", "civic", "person", "code", "category")
        and not {"group", "id"} & set(words(p.header))
        and p.share(_HOUSE_NUMBER) > 0.8
    ]
    if numbers:
        roles["address"] += (max(numbers, key=lambda p: likeness(p.header, street.header)).header,)


def _address_score(profile: Profile) -> float:
    """Street text; best with its house or block number."""
    if profile.is_numeric or profile.says("person", "category", "postcode", "town", "state"):
        return 0
    streets = profile.share(STREET_VALUE)
    varied = profile.variety > min(20, len(profile.values) / 10)
    if not (profile.says("address") and (varied or streets > 0.5)) and not (
        profile.says("location", "place") and streets > 0.4
    ):
        return 0
    worded = profile.share(re.compile(r"[a-z]{3}"))
    numbered = profile.share(_NUMBERED)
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
