"""Downloads in the store, with where they came from, so that they can be refreshed."""

from dataclasses import asdict, replace
from itertools import count
from pathlib import Path

from engine.inputs import Source
from engine.portals.download import PRESETS, Origin
from engine.store import Store


def keep_download(store: Store, source: Source, origin: Origin) -> Source:
    """Gives the source under the name that it was stored by."""
    source = replace(source, name=_own_name(store, source.name, origin))
    store.settings.put(f"origin {source.sha256}", asdict(origin))
    store.datasets.add(source)
    return source


def origin_of(store: Store, dataset_id: str) -> Origin | None:
    record = store.settings.get(f"origin {dataset_id}")
    return Origin(**record) if record else None


def unfinished_in(store: Store) -> Path:
    return store.home / "unfinished"


def _own_name(store: Store, wanted: str, origin: Origin) -> str:
    """A name means its newest dataset, so only downloads from one address may share it."""
    newest: dict[str, Origin | None] = {}
    for entry in store.datasets.entries():
        if entry.name not in newest:
            newest[entry.name] = origin_of(store, entry.id)
    for name, other in newest.items():
        if other and _address(other) == _address(origin):
            return name
    names = (wanted if number == 1 else f"{wanted} ({number})" for number in count(1))
    return next(name for name in names if name not in newest)


def _address(origin: Origin) -> str:
    return PRESETS.get(origin.address, ("", origin.address.strip()))[1]
