"""A spot's name, from the file's own words. It names streets, never a house."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
SECOND_STREET_SHARE = 0.15
_TYPES = r"st|street|ave?|avenue|rd|road|pl|place|blvd|dr|ter|ct|ln|way|mile"
_CROSSING = re.compile(r"\s*(?:/|&|@|\\|\band\b|\bat\b)\s*", re.I)
_NOT_THE_STREET = [
    re.compile(pattern, re.I)
    for pattern in (
        r"(,|#|\(|\b(apt|apartment|unit|suite|ste|room|rm|lot|floor|fl|bldg)\b).*",
        r"^(on or near|near|the area of)\s+",
        r"^.*\b(block|blk)\b( of)?\s*(?=\S)",
        rf"^(\d[\dx*]*[a-z]?(\s*-\s*\d+[a-z]?)?\s+(?!({_TYPES})\b\.?( [nsew]{{1,2}})?$))",
        r"^\d+[a-z]?\s+(?=st\.? \w{3})",
    )
]
_LAST_NUMBER = re.compile(r"\s+\d+\s?[a-z]?(-\d+)?$", re.I)
_NUMBERED_ROAD = re.compile(r"\b(highway|hwy|route|rte?|interstate|i|us|sr|fm|loop) \d+$", re.I)


def streets_in(address: str) -> list[str]:
    """The one or two streets in an address, without the house or the flat."""
    address = re.sub(
        r"\b1/2\b", "", re.sub(r"^(flat|apt|unit)\b[^,]*,|(?<=\d),", "", address, flags=re.I)
    )
    found = []
    for part in _CROSSING.split(address.split(",")[0].split("\n")[0]):
        part = " ".join(part.split())
        for pattern in _NOT_THE_STREET:
            part = pattern.sub("", part).strip()
        if not _NUMBERED_ROAD.search(part):
            part = _LAST_NUMBER.sub("", part)
        if re.search(r"[^\W\d_]{2}", part) and not re.match(r"unk|redacted|withheld", part, re.I):
            found.append(readable(part))
    return found


def readable(text: str) -> str:
    """Capitals become a title, except for compass points and codes."""
    if not text.isupper():
        return text
    return " ".join(
        word if re.fullmatch(r"[NS][EW]|[A-Z]+-?\d+\w*|\d+[A-Z]", word) else word.capitalize()
        for word in text.split()
    )


def street_name(addresses: Iterable[tuple[str, int]]) -> str:
    """The commonest street, and the next if it is common too. Each address comes with its count."""
    streets: Counter[str] = Counter()
    for address, count in addresses:
        for street in streets_in(address):
            streets[street] += count
    top = streets.most_common(2)
    return " & ".join(name for name, count in top if count >= SECOND_STREET_SHARE * top[0][1])


def crossed_by(shape: Any, lines: Any, names: Sequence[str]) -> str:
    """The two named streets that run farthest through a shape. `lines` is a shapely STRtree."""
    rows = lines.query(shape, predicate="intersects")
    lengths = (round(shape.intersection(line).length) for line in lines.geometries[rows])
    return street_name(zip((names[row] for row in rows), lengths, strict=True))


def area_name(area: str, word: str) -> str:
    return (
        f"{word} {area}"
        if len(area) <= 2 or re.fullmatch(r"\w{0,2}\d+\w?", area)
        else readable(area)
    )


class Namer:
    """Names groups of incidents. `details` has a row for each of the points `x` and `y`."""

    def __init__(self, details: pd.DataFrame, x: np.ndarray, y: np.ndarray, word: str) -> None:
        self._details, self._word = details, word
        self._points = pd.DataFrame({"x": x, "y": y}, index=details.index)
        self._middle = self._points.median().to_numpy()
        if "area" in details:
            by_area = self._points.groupby(details["area"], observed=True)
            middles, spreads = by_area.median(), by_area.std().fillna(np.inf)
            self._areas = {
                str(name): (middle, np.hypot(*spread))
                for name, middle, spread in zip(
                    middles.index, middles.to_numpy(), spreads.to_numpy(), strict=True
                )
            }

    def name(self, rows: np.ndarray, centre: Sequence[float]) -> tuple[str, str]:
        """The name of the place at `centre` that holds the incidents `rows`, and its area."""
        area = next((name for name, _ in commonest(self._details, "area", rows)), "")
        where = area_name(area, self._word) if area else ""
        if street := street_name(commonest(self._details, "address", rows)[:50]):
            return street, where
        if area:
            middle, spread = self._areas[area]
            offset = np.subtract(centre, middle)
            central = np.hypot(*offset) < 0.4 * spread
            return f"{where}, {'centre' if central else _bearing(offset)}", where
        offset = np.subtract(centre, self._middle)
        return f"{np.hypot(*offset) / 1000:.1f} km {_bearing(offset)} of the middle", ""


def commonest(details: pd.DataFrame, column: str, rows: np.ndarray) -> list[tuple[str, int]]:
    """A column's values among some rows, with their counts, commonest first."""
    if column not in details:
        return []
    return Counter(map(str, details[column].array.take(rows).dropna())).most_common()


def told_apart(names: Sequence[str]) -> list[str]:
    """A name's second use gets (2), and so on."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def _bearing(offset: np.ndarray) -> str:
    return COMPASS[round(np.arctan2(offset[1], offset[0]) / (np.pi / 4)) % 8]
