"""The simulated city's streets and beats, and where on them its incidents fall."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import FloatArray

ZONES, BEATS_IN_A_ZONE, BLOCKS = 3, 4, 11
SOUTH_WEST, BEAT_DEGREES = np.array([-98.05, 38.97]), np.array([0.025, 0.02])
AVENUES = (
    "Acacia Alder Ash Aspen Beech Birch Cedar Cherry Chestnut Cypress Dogwood Elm Fir Hawthorn "
    "Hazel Hickory Holly Juniper Larch Laurel Linden Locust Magnolia Maple Myrtle Oak Olive Pine "
    "Poplar Rowan Spruce Walnut Willow"
)
NEAR_REPEATS, REPEAT_DAYS = 0.15, 7


@dataclass(frozen=True)
class Magnet:
    """A place, in blocks from the south-west, that draws `pull` of its beat's incidents.

    It draws twice as hard in `hours`, and only in the part of the year between `months`.
    """

    east: float
    north: float
    pull: float
    offences: tuple[str, ...] = ()
    hours: tuple[int, ...] = ()
    months: tuple[int, int] = (1, 12)


_CARS, _NIGHT = ("Theft from vehicle", "Auto theft"), (22, 23, 0, 1, 2)
MAGNETS = (
    Magnet(18.5, 18.5, 0.28, ("Robbery", *_CARS), _NIGHT),
    Magnet(26.5, 15.5, 0.3, _CARS, tuple(range(12, 20))),
    Magnet(37.5, 27.5, 0.3, _CARS, tuple(range(16, 22))),
    Magnet(5.5, 6.5, 0.35, ("Burglary",)),
    Magnet(15.5, 28.5, 0.2),
    Magnet(3.5, 19.5, 0.22, months=(9, 12)),
    Magnet(6.5, 25.5, 0.4, months=(1, 8)),
    Magnet(39.5, 17.5, 0.18, hours=_NIGHT),
)
# Reports made at the station's desk are recorded at its door.
STATION, AT_THE_DESK = (24.0, 19.5), 0.12


def _segments() -> pd.DataFrame:
    """Block-long pieces of street from (`east`, `north`), less those that a river cuts."""
    east, north, upward = (
        axis.ravel() for axis in np.mgrid[: BEATS_IN_A_ZONE * BLOCKS, : ZONES * BLOCKS, :2]
    )
    endings = {1: "st", 2: "nd", 3: "rd"}
    numbered = [f"{n}{endings.get(n % 10 * (n // 10 != 1), 'th')} Street" for n in east + 1]
    name = np.where(upward, numbered, np.char.add(np.array(AVENUES.split())[north], " Avenue"))
    x, y = east + 0.5 + (1 - upward) / 2, north + 0.5 + upward / 2
    dry = (np.abs(y - 10 - 2.5 * np.sin(x / 5)) > 0.9) | ((upward == 1) & (east % 8 == 2))
    inside = (x < BEATS_IN_A_ZONE * BLOCKS) & (y < ZONES * BLOCKS)
    columns = {"east": east + 0.5, "north": north + 0.5, "up": upward, "x": x, "y": y, "name": name}
    return pd.DataFrame(columns)[dry & inside].reset_index(drop=True)


def _degrees(blocks: FloatArray | list) -> FloatArray:
    return (SOUTH_WEST + np.asarray(blocks) / BLOCKS * BEAT_DEGREES).round(5)


def place(city: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """An address, a latitude and a longitude in each incident's beat."""
    streets = _segments()
    # A piece that crosses into the next beat would put some of its incidents there.
    streets = streets[(streets["x"] % BLOCKS > 0) & (streets["y"] % BLOCKS > 0)]
    east, north, up, x, y = (streets[name].to_numpy() for name in ("east", "north", "up", "x", "y"))
    beat = y // BLOCKS * BEATS_IN_A_ZONE + x // BLOCKS
    busy = rng.gamma(1.2, size=len(streets))
    piece = np.zeros(len(city), np.int64)
    for code, incidents in city.groupby("beat"):
        rows, within = incidents.index.to_numpy(), np.flatnonzero(beat == code)
        piece[rows] = rng.choice(within, len(rows), p=busy[within] / busy[within].sum())
        burglaries = rows[incidents["offence"] == "Burglary"]
        days = (city["start"].to_numpy()[burglaries] - np.datetime64(0, "D")) / np.timedelta64(
            1, "D"
        )
        for turn in np.flatnonzero(rng.random(len(burglaries)) < NEAR_REPEATS):
            if (first := np.searchsorted(days, days[turn] - REPEAT_DAYS)) < turn:
                earlier = piece[burglaries[rng.integers(first, turn)]]
                gap = np.hypot(x[within] - x[earlier], y[within] - y[earlier])
                piece[burglaries[turn]] = rng.choice(within[gap < 0.8])
        for magnet in MAGNETS:
            if len(
                near := within[np.hypot(x[within] - magnet.east, y[within] - magnet.north) < 0.6]
            ):
                when = incidents["start"].dt
                pull = (
                    magnet.pull
                    * (1 + when.hour.isin(magnet.hours))
                    * when.month.between(*magnet.months)
                )
                pull *= incidents["offence"].isin(magnet.offences) | (not magnet.offences)
                drawn = rows[rng.random(len(rows)) < pull]
                piece[drawn] = rng.choice(near, len(drawn))

    along = rng.uniform(0.05, 0.95, len(city))
    own_beat = STATION[1] // BLOCKS * BEATS_IN_A_ZONE + STATION[0] // BLOCKS
    desk = (city["beat"] == own_beat).to_numpy() & (rng.random(len(city)) < AT_THE_DESK)
    piece[desk], along[desk] = np.hypot(x - STATION[0], y - STATION[1]).argmin(), 0.5
    up = up[piece]
    points = _degrees(np.column_stack([east[piece] + along * (1 - up), north[piece] + along * up]))
    number = 100 * np.ceil(np.where(up, north[piece], east[piece])).astype(int)
    address = [
        f"{n} block of {name}"
        for n, name in zip(number, streets["name"].to_numpy()[piece], strict=True)
    ]
    return pd.DataFrame({"Address": address, "Latitude": points[:, 1], "Longitude": points[:, 0]})


def streets_export() -> bytes:
    def pieces(street: pd.DataFrame) -> list:
        start, up = street[["east", "north"]].to_numpy(), street[["up"]].to_numpy()
        return _degrees(np.stack([start, start + np.c_[1 - up, up]], axis=1)).tolist()

    by_name = _segments().groupby("name")
    return _geojson("name", "MultiLineString", {str(name): pieces(rows) for name, rows in by_name})


def beats_export() -> bytes:
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
    rings = {
        f"{row + 1}0{column + 1}": [_degrees(BLOCKS * (square + np.array([column, row]))).tolist()]
        for row in range(ZONES)
        for column in range(BEATS_IN_A_ZONE)
    }
    return _geojson("Beat", "Polygon", rings)


def _geojson(column: str, kind: str, shapes: dict[str, list]) -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": {column: name},
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        for name, coordinates in shapes.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
