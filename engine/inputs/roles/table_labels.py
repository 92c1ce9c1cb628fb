"""Which columns label the rows of a table of counts, and which of those are areas and offences."""

import re

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.inputs.cells.calendar_words import plain
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.measures import is_whole, labels_rows, says, state_share, words_of
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.words import OFFENCE_VALUE

AREAS = ("beat", "precinct", "district", "neighbourhood", "town")
# Tables are also published for larger places than any that an incident's row names.
_PLACE = re.compile(
    r"\b(command|station|agency|force|state|provin[a-z]+|regi[a-z]{1,4}|geo|geography|csp|campus|"
    r"country|place|location|block|tract|municip[a-z]+|entidad|estado|uf|departa?e?ment[a-z]*|"
    r"behoe?rde|[a-z]*kreis|bundesland|kanton|territorio)s?\b"
)
_OFFENCE = re.compile(r"offen[cs]e|crime|delit|deli[ck]t|straftat|misdrij|iccs")
_CODE = re.compile(r"\b(code|cd|id|key|cod[a-z]*|clave|cve[a-z]*|no|number|fips)\b")


def label_columns(profiles: list[Profile], roles: Roles) -> list[Profile]:
    """The columns that name what a row counts, as opposed to measuring or numbering it."""
    named = {role: roles[role] for role in roles if role not in ("area", "offence")}
    chosen = {header for role in ("area", "offence") for header in roles.get(role, ())}
    return [p for p in free(named, profiles) if p.header in chosen or _is_label(p)]


def _is_label(profile: Profile) -> bool:
    if not profile.is_numeric:
        # Sentences are notes on a row, and do not say what it counts.
        notes = profile.filled < 0.5 and mostly(np.array([len(t) > 80 for t in profile.texts]))
        return bool(len(profile.values)) and not notes
    if profile.header.lower() in ("column 1", "index", "unnamed: 0") or (
        profile.variety == len(profile.values)
        and (profile.says("row") or (profile.says("id") and profile.variety > 200))
    ):
        return False
    bare = len(words_of(profile)) <= 2 and not says(profile, "count")
    named = labels_rows(profile) or (bare and _names_place(profile))
    return is_whole(profile) and (named or (bare and _comes_round(profile)))


def _comes_round(profile: Profile) -> bool:
    """Codes under any name recur equally often, as counts never do."""
    uses = pd.Series(profile.texts).value_counts()
    even = uses.min() >= max(4, 0.5 * uses.max())
    return bool(
        even and len(uses) > 1 and (profile.numbers > 0).all() and not says(profile, "value")
    )


def _spaced(profile: Profile) -> str:
    return re.sub(r"[\W_]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", profile.header)))


def _names_place(profile: Profile) -> bool:
    return profile.says(*AREAS) or bool(_PLACE.search(_spaced(profile)))


def row_keys(table: Table, headers: list[str], first: IntArray | None = None) -> IntArray:
    """The same number for rows that agree in all these columns, and in `first`."""
    keys = np.zeros(len(table), np.int64) if first is None else pd.factorize(first)[0]
    for header in headers:
        codes = table.columns[header].dictionary_encode().indices.to_numpy()
        keys = pd.factorize(keys * (int(codes.max()) + 1) + codes)[0]
    return keys


def find_labels(profiles: list[Profile], roles: Roles) -> None:
    labels = [p for p in label_columns(profiles, roles) if not p.is_date]
    assign(roles, "offence", labels, _offence_score)
    assign(roles, "area", labels, _area_score)


def _offence_score(profile: Profile) -> float:
    """The shortest list of crimes that tells any apart."""
    name = _spaced(profile)
    crimes = float(
        np.mean([bool(OFFENCE_VALUE.search(plain(text))) for text in set(profile.texts)])
    )
    evidence = 2 * bool(profile.says("offence") or _OFFENCE.search(name)) + 2 * (crimes > 0.2)
    if not evidence and (
        _names_place(profile)
        or profile.says("person")
        or not (profile.says("category") or name == "series")
    ):
        return 0
    coded = profile.is_numeric or bool(_CODE.search(name))
    return (evidence + 1) / (1 + 3 * coded + 9 * (profile.variety == 1)) + 0.5 / profile.variety


def _area_score(profile: Profile) -> float:
    """The finest places, by name rather than by code."""
    name = _spaced(profile)
    if not (_names_place(profile) or state_share(profile) > 0.6) or re.search("type|tipo", name):
        return 0
    coded = profile.is_numeric or bool(_CODE.search(name))
    return np.log(1 + min(profile.variety, 600)) * (1 - 0.3 * coded) - 0.01 * (
        profile.variety > 600
    )
