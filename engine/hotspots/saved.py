"""Lists of spots that the user kept, so that their effect can be judged later."""

from dataclasses import dataclass
from datetime import date

from engine.errors import InputError
from engine.geography import Features
from engine.hotspots.result import Hotspots
from engine.store import Store

RECORD = "saved hot spots"


@dataclass(frozen=True, eq=False)
class SavedSpots:
    """`made` is the first day that the spots were for, and `dataset` the id of their data.

    `features` has the columns rank and name.
    """

    name: str
    made: date
    dataset: str
    features: Features


def save_spots(store: Store, name: str, hotspots: Hotspots, dataset: str, top: int = 0) -> None:
    """Keep the `top` spots, or all. A list of the same name is replaced."""
    if not (name := " ".join(name.split())):
        raise InputError("Give the list of spots a name to save it under.")
    spots = [
        {"name": spot.name, "wkb": shape.wkb_hex}
        for spot, shape in zip(hotspots.spots, hotspots.in_degrees(), strict=True)
    ]
    entry = {
        "made": hotspots.first_day.isoformat(),
        "dataset": dataset,
        "spots": spots[: top or None],
    }
    store.settings.put(RECORD, store.settings.get(RECORD) | {name: entry})


def saved_spots(store: Store) -> list[SavedSpots]:
    """Every saved list, whatever its dataset, since the data to judge it by come later."""
    found = []
    for name, entry in store.settings.get(RECORD).items():
        spots = entry["spots"]
        columns = {
            "rank": tuple(str(rank + 1) for rank in range(len(spots))),
            "name": tuple(spot["name"] for spot in spots),
        }
        features = Features(name, tuple(bytes.fromhex(spot["wkb"]) for spot in spots), columns)
        found.append(
            SavedSpots(name, date.fromisoformat(entry["made"]), entry["dataset"], features)
        )
    return sorted(found, key=lambda saved: saved.made, reverse=True)


def forget_spots(store: Store, name: str) -> None:
    kept = {other: entry for other, entry in store.settings.get(RECORD).items() if other != name}
    store.settings.put(RECORD, kept)
