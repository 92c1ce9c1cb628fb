"""Which columns hold an incident's id, area, offence, state and kind of place."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import IntArray
from engine.inputs.cells.values import is_missing
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles, assign
from engine.inputs.roles.measures import state_share
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.vocabulary import OFFENCE_VALUE

AREA_RANKS = {"beat": 4, "precinct": 3, "district": 2, "neighbourhood": 1}
ROWS_CHECKED = 200_000
NOT_AN_ID = (*AREA_RANKS, "person", "code", "category", "address", "location", "place", "state")


def find_detail_roles(table: Table, profiles: list[Profile], roles: Roles) -> None:
    """Fill in whichever of the roles that are not about time are still open."""
    profiles = [p for p in profiles if len(p.values) and not p.is_date and not p.is_time]
    start = table.columns[roles["start"][-1]]
    assign(roles, "id", profiles, lambda p: _id_score(p, table.columns[p.header], start))
    assign(roles, "area", profiles, _area_score)
    assign(roles, "state", profiles, _state_score)
    assign(roles, "place", profiles, _place_score)
    assign(roles, "offence", profiles, _offence_score)


def id_codes(column: pa.Array) -> IntArray:
    """The same number for rows with the same id; -1 where the id is blank or a row of zeros."""
    codes = pc.ascii_upper(column).dictionary_encode().indices.to_numpy().astype(np.int64)
    zeros = pc.binary_length(pc.ascii_trim(column, "0.-")).to_numpy() == 0
    return np.where(is_missing(column) | zeros, -1, codes)


def _id_score(profile: Profile, column: pa.Array, start: pa.Array) -> float:
    """An id of the incident beats one of its offences, which beats one of the row."""
    words = profile.words
    named = "id" in words or words in ({"case"}, {"incident"}, {"report"})
    if (
        not named
        or profile.says(*NOT_AN_ID)
        or not mostly(np.array([_has_digit(t) for t in profile.texts]))
    ):
        return 0
    about_incident = profile.says("incident", "case", "report")
    if profile.variety < 0.5 * len(profile.values) and not (about_incident or words == {"id"}):
        return 0
    # A wrong id would merge different incidents, so repeats must mostly agree on the date.
    if profile.variety < len(profile.values) or len(column) > len(profile.values):
        column, start = column[:ROWS_CHECKED], start[:ROWS_CHECKED]
        codes = id_codes(column)
        rows = np.flatnonzero((codes >= 0) & (np.bincount(codes + 1)[codes + 1] > 1))
        rows = rows[np.argsort(codes[rows], kind="stable")]
        repeat = np.flatnonzero(np.diff(codes[rows]) == 0)
        agree = pc.equal(start.take(rows[repeat]), start.take(rows[repeat + 1]))
        if len(repeat) > 0.1 * len(column) and not mostly(agree.to_numpy(zero_copy_only=False)):
            return 0
    return 3 + 3 * about_incident + profile.says("offence") - 2 * profile.says("row", "response")


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)


def _area_score(profile: Profile) -> float:
    if profile.says("civic"):
        return 0
    rank = max((rank for word, rank in AREA_RANKS.items() if word in profile.words), default=0)
    return rank and rank / (1 if profile.variety > 1 else 10) - 0.01 * len(profile.words)


def _state_score(profile: Profile) -> float:
    share = state_share(profile)
    return (share > 0.6) * (1 + share) + profile.says("state") * max(
        0.1, 2 - 0.5 * len(profile.words)
    )


def _place_score(profile: Profile) -> float:
    if profile.is_numeric or profile.says("address", "offence"):
        return 0
    typed = profile.says("category", "description")
    few = profile.variety <= min(100, len(profile.values) / 5)
    if profile.says("place"):
        return 2 + typed + few - 2 * ("property" in profile.header.casefold())
    return profile.says("location") * (typed + few) * 1.25


def _offence_score(profile: Profile) -> float:
    """Names of crimes in the cells count most, and a short list of them beats a long one."""
    if profile.says("person", "clerical", "response", "place", "location", "id"):
        return 0
    crimes = float(np.mean([bool(OFFENCE_VALUE.search(text)) for text in profile.texts]))
    named = profile.says("offence") + 0.5 * profile.says("category", "description")
    if crimes < 0.15:
        plain = profile.words <= {"offence", "incident", "category", "description", "code"}
        return 0.5 * named * plain * (profile.variety > 1) / (1 + profile.is_numeric)
    return max(0.1, 3 + crimes + named - 0.5 * np.log10(profile.variety) - 0.1 * len(profile.words))
