"""The store's home, and its three shelves."""

import os
from dataclasses import asdict
from pathlib import Path

from platformdirs import user_data_path

from engine.inputs import Source
from engine.portals import Origin
from engine.store.datasets import DatasetShelf
from engine.store.fits import FitShelf
from engine.store.settings import SettingsShelf


class Store:
    """The store in `home`, or in INCIDENTLAB_HOME, or in the user's data folder."""

    def __init__(self, home: str | Path | None = None) -> None:
        chosen = home or os.environ.get("INCIDENTLAB_HOME")
        self.home = Path(chosen) if chosen else user_data_path("IncidentLab", appauthor=False)
        self.datasets = DatasetShelf(self.home / "datasets")
        self.fits = FitShelf(self.home / "fits")
        self.settings = SettingsShelf(self.home / "settings")

    def keep_download(self, source: Source, origin: Origin) -> str:
        """Store a dataset with where it came from, so that it can be refreshed."""
        self.settings.put(f"origin {source.sha256}", asdict(origin))
        return self.datasets.add(source)

    def origin(self, dataset_id: str) -> Origin | None:
        record = self.settings.get(f"origin {dataset_id}")
        return Origin(**record) if record else None
