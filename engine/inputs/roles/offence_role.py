"""How well a column would serve as the offence."""

import re

import numpy as np

from engine.inputs.cells.calendar_words import plain
from engine.inputs.roles.area_role import AREA_RANKS
from engine.inputs.roles.profile import Profile
from engine.inputs.roles.vocabulary import unknown_words, words
from engine.inputs.roles.words import OFFENCE_VALUE


def _offence_by_name(profile: Profile, named: float, crimes: float) -> float:
    """For codes, kinds of call, and crimes in words that the reader does not know."""
    about = {"offence", "incident", "category", "description", "code", "called", "response"}
    if profile.variety == 1 or not profile.words - {"end", "start", "form", "former"} <= about:
        return 0
    if not _names_offence(profile) and crimes <= 0.02:
        of_something_else = unknown_words(profile.header) or "name" in words(profile.header)
        if of_something_else:
            return 0
    named += 0.5 * profile.says("incident", "called") * (named > 0 or not profile.is_numeric)
    worded = profile.share(re.compile(r"[a-z]{4}"))
    # Two or three kinds are more often ways of calling, or grades, than offences.
    varied = 1 if profile.variety > 4 else 0.7
    latest = 0.8 if profile.says("former") else 1
    return 0.5 * named * (0.4 + 0.6 * worded + 3 * crimes) * profile.filled * varied * latest


def _names_offence(profile: Profile) -> bool:
    kind_of_crime = profile.says("category") and OFFENCE_VALUE.search(plain(profile.header))
    return profile.says("offence") or bool(kind_of_crime)


def offence_score(profile: Profile) -> float:
    """Names of crimes in the cells count most, and a short list of them beats a long one."""
    if profile.says("person", "place", "location", "address", "weapon", "count", *AREA_RANKS):
        return 0
    if profile.says("background") and not profile.says("offence"):
        return 0
    if profile.says("edited", "created") or (profile.says("id") and profile.is_numeric):
        return 0
    # A column that is mostly blank holds a remark, or one reason among several.
    if profile.filled < (0.9 if profile.variety == 1 else 0.2):
        return 0
    named = _names_offence(profile) + 0.5 * profile.says("category", "description")
    crimes = profile.share(OFFENCE_VALUE)
    narrative = profile.variety > 0.6 * len(profile.values) and (
        len(profile.values) >= 50 or np.median(list(map(len, profile.texts))) > 100
    )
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
        # "Larceny type" divides one offence, and says nothing of the others.
        - 1.5 * (_names_offence(profile) and not profile.says("offence"))
        - 0.4 * profile.says("former"),
    )


def is_guessed(profile: Profile) -> bool:
    """A bare "class" or "type" whose values name no crime may be that of a vehicle or a place."""
    named = _names_offence(profile) or profile.says("incident", "called", "response")
    return not named and profile.share(OFFENCE_VALUE) < 0.15
