"""How well a column would serve as the area."""

import pandas as pd

from engine.inputs.cells.values import numbers
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.vocabulary import unknown_words, words
from engine.inputs.roles.words import AREA_VALUE, SETTING_VALUE, STREET_VALUE
from engine.limits import MOST_AREAS

AREA_RANKS = {"beat": 4, "precinct": 3, "district": 2, "neighbourhood": 1, "town": 0.4}


def area_score(profile: Profile) -> float:
    """The police's own areas, finest first; named before numbered, and filled before patchy."""
    manner = (
        0.02 * (not profile.is_numeric)
        + 0.01 * profile.filled
        - 0.005 * len(profile.words - {"description"} | unknown_words(profile.header))
        - 0.1 * profile.says("former")
        + 0.05 * profile.says("occurred")
        - 0.1 * profile.says("closed", "response")
    )
    return _area_rank(profile) * (1 + manner) * min(1, profile.filled + 0.1) ** 2


def _area_rank(profile: Profile) -> float:
    rank = max((rank for word, rank in AREA_RANKS.items() if word in profile.words), default=0)
    named = set(words(profile.header))
    if named == {"police"}:
        rank = AREA_RANKS["district"]
    # A patrol section or a patrol borough is larger than a beat.
    rank -= 0.5 * ("patrol" in named and "beat" not in named)
    if not rank and not profile.is_numeric and profile.share(AREA_VALUE) > 0.6:
        rank = AREA_RANKS["neighbourhood"] / 2
    if not rank or profile.says("person", "coordinate", "count", "time", "duration"):
        return 0
    if mostly(profile.numbers % 1 > 0) or profile.share(SETTING_VALUE) > 0.6:
        return 0
    uses = pd.Series(profile.texts).value_counts(normalize=True)
    # Areas of a few blocks each are too many to plan by.
    countless = len(uses) > 0.4 * MOST_AREAS and uses[uses == uses.min()].sum() > 0.1
    if profile.says("civic") or rank == AREA_RANKS["town"]:
        drawn = "computed" not in profile.header and not countless and uses.max() < 0.9
        return drawn * (0.3 if profile.says("civic") else rank)
    if profile.says("category") or profile.share(STREET_VALUE) > 0.6:
        return 0.2
    if countless or len(uses) == 1:
        return rank / (5 if countless else 20)
    return min(rank, 0.9) if profile.says("report") else rank


def ranked_places(axes: list[Profile]) -> pd.DataFrame | None:
    """The sampled points as ranks, which are blind to units and to a few wild points."""
    if len(axes) != 2:
        return None
    places = pd.DataFrame({axis.header: numbers(axis.cells) for axis in axes})
    return places.where(places != 0).rank()


def placed_area_score(profile: Profile, places: pd.DataFrame | None) -> float:
    """Of the station that took a report and the one whose ground it was, the second is compact."""
    score = area_score(profile)
    return score and score * (1 + 0.05 * (_explained(profile, places) > 0.9))


def compact_area(profiles: list[Profile], places: pd.DataFrame | None) -> Profile | None:
    """The unnamed column whose values each keep to their own part of the map, if there is one."""
    shares = {
        profile: _explained(profile, places)
        for profile in profiles
        if profile.words <= {"id", "code", "description"}
        and profile.filled >= 0.8
        and 3 <= profile.variety <= min(150, len(profile.values) / 10)
    }
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] > 0.75 else None


def _explained(profile: Profile, places: pd.DataFrame | None) -> float:
    """The share of the points' spread that lies between a column's values."""
    if places is None:
        return 0
    within = places - places.groupby(profile.cells.to_pandas()).transform("mean")
    return 1 - within.var().sum() / total if (total := places.var().sum()) else 0
