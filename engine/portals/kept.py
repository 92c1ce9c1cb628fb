"""Downloads in the store, with where they came from, so that they can be refreshed."""

from dataclasses import asdict

from engine.inputs import Source
from engine.portals.download import Origin
from engine.store import Store


def keep_download(store: Store, source: Source, origin: Origin) -> str:
    store.settings.put(f"origin {source.sha256}", asdict(origin))
    return store.datasets.add(source)


def origin_of(store: Store, dataset_id: str) -> Origin | None:
    record = store.settings.get(f"origin {dataset_id}")
    return Origin(**record) if record else None
