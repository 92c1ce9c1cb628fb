"""Which column names the incident, as against its row, its report or its offence."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from engine.arrays import IntArray
from engine.inputs.cells.ids import id_codes, row_codes
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles, free
from engine.inputs.roles.doubts import Doubt
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.vocabulary import unknown_words

ROWS_CHECKED = 50_000
CLOSE = 1.5
LONGEST_ID, MOST_ROWS_AN_ID = 80, 12
_OTHER_THINGS = (
    *("beat", "precinct", "district", "neighbourhood", "town", "civic", "state", "postcode"),
    *("person", "category", "address", "location", "place", "coordinate", "count", "weapon"),
)


@dataclass(frozen=True)
class _Evidence:
    """`merged` counts the rows that repeat both an id and its start."""

    header: str
    score: float
    merged: int
    named: bool


def find_id(table: Table, profiles: list[Profile], roles: Roles, doubts: list[Doubt]) -> None:
    if "id" in roles:
        return
    headers = (*roles["start"], *roles.get("start_time", ()))
    moment = row_codes([table.columns[header][:ROWS_CHECKED] for header in headers])
    weighed = (_weigh(p, table.columns[p.header], moment) for p in free(roles, profiles))
    ranked = sorted((e for e in weighed if e), key=lambda e: e.score, reverse=True)
    if not ranked:
        return
    best = ranked[0]
    roles["id"] = (best.header,)
    matters = max(2, 0.01 * len(moment))
    rival = next((e for e in ranked[1:] if abs(e.merged - best.merged) > matters), None)
    if rival and (best.score - rival.score < CLOSE or rival.merged > best.merged):
        way = "more" if rival.merged < best.merged else "fewer"
        share = abs(rival.merged - best.merged) / (len(moment) - best.merged)
        reason = f"The runner-up would give {share:.0%} {way} incidents."
        doubts.append(Doubt.between("id", best.header, rival.header, reason))
    elif not best.named and best.merged > matters:
        reason = "Its name does not say so, but rows that share its value share their start."
        doubts.append(Doubt.between("id", best.header, None, reason))


def _name_score(profile: Profile) -> float:
    """An id of the incident beats one of its offences or its call, which beats one of the row."""
    about_incident = profile.says("incident", "case", "report")
    if not profile.says("id"):
        bare = profile.words <= {"incident", "case", "report", "occurred", "code"}
        return 5 if about_incident and bare else 0
    return (
        3
        + 3 * about_incident
        + (profile.says("offence") and not about_incident)
        - 2 * profile.says("row")
        - 1.5 * (profile.says("response") and about_incident)
        - 2 * profile.says("former", "clerical")
    )


def _weigh(profile: Profile, column: pa.Array, moment: IntArray) -> _Evidence | None:
    score = _name_score(profile)
    texts, filled = profile.texts[:200], len(profile.values)
    if (
        profile.says(*_OTHER_THINGS)
        or (profile.says("code") and not profile.says("incident", "case"))
        or (
            profile.says("code")
            and unknown_words(profile.header)
            and profile.variety < 0.9 * filled
        )
        or not mostly(np.array([bool(re.search(r"\d", text)) for text in texts]))
        or not mostly(np.array([len(text) <= LONGEST_ID and text.count(" ") < 4 for text in texts]))
        or (not score and not _looks_like_id(profile))
    ):
        return None
    codes = id_codes(column[:ROWS_CHECKED])
    known = codes >= 0
    uses = np.bincount(codes[known], minlength=1)
    repeats = int(known.sum() - (uses > 0).sum())
    merged = int(known.sum()) - len(np.unique((codes * len(moment) + moment)[known]))
    # In a file of one or two months without days, any two rows share their start.
    telling = np.square(np.bincount(moment) / len(moment)).sum() < 0.25 or len(moment) < 50
    agree = merged >= 0.6 * repeats and (telling or score >= 5 or repeats <= 0.1 * len(codes))
    # An id that repeats between stations or years is still rare; a code for a kind of thing is not.
    common = (uses * (uses - 1.0)).sum() > (0.02 if score >= 5 else 0.002) * known.sum() ** 2
    if not known.any() or (repeats > 0.1 * len(codes) and not agree and common):
        return None
    # A count or a code has few values, and in a busy file its rows share their starts by chance.
    ids = int((uses > 0).sum())
    if known.sum() > max(50, MOST_ROWS_AN_ID * ids):
        return None
    # With no word for an incident, an id whose rows start apart is that of something else.
    apart = repeats - merged > 0.1 * (known.sum() - merged)
    if score < 5 and (apart or (not agree and unknown_words(profile.header))):
        return None
    if not score:
        # A number that only spells the start again would merge all that share a time.
        respelt = profile.is_numeric and len(np.unique(moment[known])) == known.sum() - repeats
        if merged < max(5, 0.9 * repeats) or not telling or respelt or common:
            return None
    shared = merged / len(codes)
    evidence = 2 * agree * min(1, shared / 0.01) - 2 * (not agree) * min(
        1, repeats / len(codes) / 0.1
    )
    return _Evidence(profile.header, score + evidence - 5 * (1 - known.mean()), merged, score > 0)


def _looks_like_id(profile: Profile) -> bool:
    """Short codes of one length, nearly all different, under a name that says nothing else."""
    lengths = np.array([len(text) for text in profile.texts[:200]])
    return (
        bool(unknown_words(profile.header))
        and profile.words <= {"offence", "occurred", "called", "response"}
        and profile.variety > 0.3 * len(profile.values)
        and 5 <= np.median(lengths) <= 24
        and mostly(lengths == np.median(lengths))
        and not any(re.search(r"\.\d*[1-9]| .* ", text) for text in profile.texts[:200])
    )
