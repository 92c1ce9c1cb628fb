"""Which columns hold an incident's coordinates."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray
from engine.inputs.cells.coordinates import axis_values, pair_values
from engine.inputs.options import ReadOptions
from engine.inputs.points.plausible import inhabited
from engine.inputs.roles.choice import Roles, assign, free
from engine.inputs.roles.profile import Profile, mostly

ROLES = ("latitude", "longitude", "x", "y")
_AROUND = "(?:geo|gps|map|point|pt|coord[a-z]*|koord[a-z]*|cord|utm|wgs|pos|loc|cent[er]*|sp|gis)*"
_AXES = {
    "latitude": r"[a-z]*latt?itu[a-z]*|[a-z]*breitengrad|breite|breedte(graad)?|~lati?~",
    "longitude": r"[a-z]*longt?i?tu[a-z]*|[a-z]*la?e?ngengrad|la?e?nge|lengte(graad)?|~(lo?ng?i?)~",
    "x": r"~x~|[a-z]*eastings?|rechtswert|ostwert|~(east|este|leste)~",
    "y": r"~y~|[a-z]*northings?|hochwert|nordwert|~(north|norte)~",
}
_AXIS = {axis: re.compile(words.replace("~", _AROUND)) for axis, words in _AXES.items()}
_OF_SOMETHING_ELSE = re.compile(
    r"victim|suspect|offender|home|resid|station|arrest|recover|city|county|zip|centroid|beat|hood"
)


@dataclass(frozen=True)
class _Pair:
    """Two columns, or one twice, that could be coordinates. A higher `merit` is likelier."""

    east: str
    north: str
    degrees: bool
    merit: float


def find_coordinate_roles(profiles: list[Profile], roles: Roles, options: ReadOptions) -> None:
    """Fill in the coordinates, around whatever the user has chosen."""
    _complete(profiles, roles, "longitude", "latitude", options)
    _complete(profiles, roles, "x", "y", options)
    pairs = _pairs([p for p in free(roles, profiles) if len(p.values)], options)
    globe, grid = (
        max((p for p in pairs if p.degrees == degrees), key=_merit, default=None)
        for degrees in (True, False)
    )
    turned_off = () in (roles.get("latitude"), roles.get("longitude"))
    if globe and not turned_off and not roles.get("x") and "latitude" not in roles:
        roles["longitude"], roles["latitude"] = (globe.east,), (globe.north,)
    wanted = options.crs or not (roles.get("latitude") or turned_off) or options.units
    if grid and wanted and not {"x", "y"} & set(roles):
        roles["x"], roles["y"] = (grid.east,), (grid.north,)


def _merit(pair: _Pair) -> float:
    return pair.merit


def _complete(
    profiles: list[Profile], roles: Roles, east: str, north: str, options: ReadOptions
) -> None:
    """Where the user named one axis, find the other."""
    for given, other in ((east, north), (north, east)):
        if roles.get(given) and other not in roles:
            for pair in sorted(_pairs([p for p in profiles if len(p.values)], options), key=_merit):
                both = (pair.east, pair.north)
                if roles[given][0] in both:
                    roles[other] = (both[both[0] == roles[given][0]],)
            assign(roles, other, profiles, lambda p, axis=other: _axis(p.header)[0] == axis)  # type: ignore[misc]


def _words(header: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", header.replace("ß", "ss")).encode("ascii", "ignore")
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain.decode()).lower())


def _axis(header: str) -> tuple[str, str]:
    """The axis that a header names, if any, and the rest of its words."""
    words = _words(header)
    named = [
        (axis, word) for axis, form in _AXIS.items() for word in words if form.fullmatch(word[:40])
    ]
    if not named:
        return "", ""
    return named[0][0], " ".join(word for word in words if word != named[0][1])


def _pairs(profiles: list[Profile], options: ReadOptions) -> list[_Pair]:
    axes = {p.header: _axis(p.header) for p in profiles}
    found = []
    for east_axis, north_axis in (("longitude", "latitude"), ("x", "y")):
        easts, norths = (
            [p for p in profiles if axes[p.header][0] == axis][:8]
            for axis in (east_axis, north_axis)
        )
        for east in easts:
            for north in norths:
                if pair := _judge_columns(east, north, east_axis == "longitude", options):
                    alike = axes[east.header][1] == axes[north.header][1]
                    if alike or len(easts) == len(norths) == 1 or east_axis == "longitude":
                        merit = pair.merit + 2 * alike - 0.01 * len(axes[east.header][1].split())
                        found.append(_Pair(pair.east, pair.north, pair.degrees, merit))
    for profile in profiles:
        if not profile.is_numeric and mostly(np.isfinite(pair_values(profile.values[:40])[0])):
            x, y = pair_values(profile.values)
            degrees = _are_degrees(x, y)
            merit = _worth(profile, x) + 1.9
            if degrees or mostly(np.abs(x) > 1000):
                found.append(_Pair(profile.header, profile.header, degrees, merit))
    return found


def _judge_columns(
    east: Profile, north: Profile, named_as_degrees: bool, options: ReadOptions
) -> _Pair | None:
    x, y = (axis_values(p.values, degrees=True) for p in (east, north))
    degrees = _are_degrees(x, y)
    if degrees and not named_as_degrees:
        # Small numbers under X and Y may be kilometres, a drawing's units, or not places at all.
        x, y = _real(x), _real(y)
        if not len(x) or not len(y):
            return None
        across, up = float(np.median(x)), float(np.median(y))
        degrees = bool(
            not options.units
            and mostly(x != np.round(x))
            and (inhabited(across, up) or inhabited(up, across) or np.std(x) < 0.5)
        )
    if not degrees:
        x, y = east.numbers, north.numbers
        if not (mostly(np.isfinite(x)) and mostly(np.isfinite(y))):
            return None
    merit = _worth(east, x) + 0.1 * named_as_degrees
    return _Pair(east.header, north.header, degrees, merit)


def _real(values: FloatArray) -> FloatArray:
    """Distinct numbers, so that a filler counts once, and without the usual fillers."""
    return np.unique(values[np.isfinite(values) & ~np.isin(values, (0, 1, -1))])


def _are_degrees(x: FloatArray, y: FloatArray) -> bool:
    return all(
        np.isfinite(axis).any() and (not len(_real(axis)) or mostly(np.abs(_real(axis)) <= 180))
        for axis in (x, y)
    )


def _worth(profile: Profile, values: FloatArray) -> float:
    """More distinct places are better: the middles of districts have few."""
    elsewhere = _OF_SOMETHING_ELSE.search(profile.header.lower())
    return float(np.log(1 + len(_real(values)))) - 1.5 * bool(elsewhere)
