"""A header as words, and what they suggest."""

import re
from difflib import get_close_matches
from functools import lru_cache

from engine.inputs.cells.calendar_words import plain
from engine.inputs.roles.words import MEANINGS

_MEANS: dict[str, set[str]] = {}
for _meaning, _words in MEANINGS.items():
    for _word in _words.split():
        _MEANS.setdefault(_word, set()).add(_meaning)

# Short words that count only when they stand alone, since others are full of them by chance.
_SHORT = (
    "de del do da di du des der la le el am im or is ate art van tot fin dal alle ora mes dia tag "
    "dag ano ao bo cr mod age rua rue fall fine seen cod nom fec ort x y"
)
_ALONE = frozenset(_SHORT.split())
# "Forward" and "capacity" name no area.
_CHANCE_ENDS = frozenset({"city", "ward", "town", "hood", "late", "till", "kind", "station"})
_LONGEST = 40


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """A header's words. "DateTimeFrom" and "datetimefrom" give the same answer."""
    if re.fullmatch(r"(?i)(col(umn)?|field|var|v|unnamed:)[ _]?\d+", header):
        return ()
    text = plain(re.sub(r" \(\d+\)$", "", header).replace("#", " no ").replace("ß", "ss"))
    text = re.sub(r"\bn[°o]\b|\bn°", " no ", text).replace("_as_of", "_asof")
    humps = re.findall(r"[a-z]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))
    found: list[str] = []
    for piece in re.findall(r"[a-z]+|\d+", text):
        parts = list(_split(piece))
        if not parts and piece not in humps:
            inner = [hump for hump in humps if hump in piece]
            parts = [word for hump in inner for word in _split(hump) or _within(hump)]
        found += parts or _within(piece)
    return tuple(word for word in found if _MEANS.get(word) != {"filler"})


@lru_cache(maxsize=4096)
def meanings(header: str) -> frozenset[str]:
    """What a header's words suggest."""
    return frozenset(meaning for word in words(header) for meaning in _MEANS.get(word, ()))


def unknown_words(header: str) -> frozenset[str]:
    return frozenset(word for word in words(header) if word not in _MEANS and word[1:].isalpha())


@lru_cache(maxsize=4096)
def _split(piece: str, inner: bool = False) -> tuple[str, ...]:
    """The known words that a run of letters consists of entirely, longest first."""
    if piece in _MEANS and not (inner and piece in _ALONE):
        return (piece,)
    if len(piece) <= _LONGEST:
        for cut in range(len(piece) - 2, 1, -1):
            first = piece[:cut]
            if first in _MEANS and first not in _ALONE and (rest := _split(piece[cut:], True)):
                return (first, *rest)
    return ()


def _within(piece: str) -> list[str]:
    """A known word cut short or misspelt, or known words at either end, too long for chance."""
    if len(piece) >= 6 and (whole := [word for word in _MEANS if word.startswith(piece)]):
        return [min(whole, key=len)]
    if 8 <= len(piece) <= _LONGEST and (misspelt := get_close_matches(piece, _MEANS, 1, 0.92)):
        return misspelt
    for cut in range(1, min(len(piece), _LONGEST) - 3):
        for part, rest in ((piece[cut:], piece[:cut]), (piece[:-cut], piece[-cut:])):
            found = _split(part, True)
            if found and part not in _CHANCE_ENDS and max(map(len, found)) >= (4 if cut > 1 else 6):
                return [*found, *(_within(rest) if len(rest) > 4 else _split(rest, True) or [rest])]
    return [piece[:-3], piece[-3:]] if piece[3:].endswith(("nbr", "num")) else [piece]
